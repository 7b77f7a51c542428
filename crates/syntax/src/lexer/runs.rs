//! Measures runs of like bytes, sixteen at a time. A loop over single bytes would end where the processor does not
//! expect it to, once for each name and each line.

/// How many ASCII letters, digits and underscores start `bytes`.
#[inline(always)]
pub(super) fn word(bytes: &[u8]) -> usize {
    run(bytes, |byte| {
        ((byte | 0x20).wrapping_sub(b'a') < 26) | (byte.wrapping_sub(b'0') < 10) | (byte == b'_')
    })
}

/// How many spaces and tabs start `bytes`.
#[inline(always)]
pub(crate) fn blanks(bytes: &[u8]) -> usize {
    run(bytes, |byte| (byte == b' ') | (byte == b'\t'))
}

/// The offsets of the line feeds. Lines are too short to repay a call of `memchr` for each.
#[inline(always)]
pub(crate) fn newlines(bytes: &[u8]) -> impl Iterator<Item = usize> {
    let mut start = 0;
    std::iter::from_fn(move || {
        let newline = start + run(bytes.get(start..)?, |byte| byte != b'\n');
        start = newline + 1;
        (newline < bytes.len()).then_some(newline)
    })
}

/// `belongs` must have no branches, so that the compiler can apply it to a whole block in one step.
#[inline(always)]
fn run(bytes: &[u8], belongs: impl Fn(u8) -> bool) -> usize {
    let mut len = 0;
    while let Some(block) = bytes[len..].first_chunk::<16>() {
        let stops = u128::from_le_bytes(block.map(|byte| if belongs(byte) { 0 } else { u8::MAX }));
        if stops != 0 {
            return len + stops.trailing_zeros() as usize / 8;
        }
        len += block.len();
    }
    len + bytes[len..].iter().take_while(|byte| belongs(**byte)).count()
}
