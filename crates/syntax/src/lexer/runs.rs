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

/// Calls `each` with the offset of every line feed. Lines are too short to repay a call of `memchr` for each.
#[inline(always)]
pub(crate) fn each_newline(bytes: &[u8], mut each: impl FnMut(usize)) {
    let (blocks, rest) = bytes.as_chunks::<16>();
    for (index, block) in blocks.iter().enumerate() {
        let mut marks = u128::from_le_bytes(block.map(|byte| u8::from(byte == b'\n')));
        while marks != 0 {
            each(index * 16 + marks.trailing_zeros() as usize / 8);
            marks &= marks - 1;
        }
    }
    (bytes.len() - rest.len()..bytes.len()).filter(|at| bytes[*at] == b'\n').for_each(each);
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

#[cfg(test)]
mod tests {
    #[test]
    fn line_feeds_are_found_in_whole_blocks_and_after_them() {
        let mut found = Vec::new();
        super::each_newline(b"\n\n0123456789abc\n\n0123456789abcde\n0\n", |at| found.push(at));
        assert_eq!(found, [0, 1, 15, 16, 32, 34]);
    }
}
