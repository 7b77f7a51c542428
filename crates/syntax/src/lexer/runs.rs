//! Measures runs of like bytes, sixteen at a time. A loop over single bytes would end where the processor does not
//! expect it to, once for each name and each line.

use wide::u8x16;

/// This many bytes fill a `u8x16`, which the processor compares in one step.
const BLOCK: usize = 16;

/// How many ASCII letters, digits and underscores start `bytes`.
#[inline(always)]
pub(super) fn word(bytes: &[u8]) -> usize {
    run(bytes, of_word)
}

/// As [`word`], but `@`, `:`, `?` and `!` count too, and it ends with the first block.
#[inline(always)]
pub(super) fn first_word(bytes: &[u8]) -> usize {
    let block = block_at(bytes, 0);
    let signs = equal(block, b'@') | equal(block, b':') | equal(block, b'?') | equal(block, b'!');
    (of_word(block) | signs).to_bitmask().trailing_ones() as usize
}

/// How many spaces and tabs start `bytes`.
#[inline(always)]
pub(crate) fn blanks(bytes: &[u8]) -> usize {
    run(bytes, |block| equal(block, b' ') | equal(block, b'\t'))
}

/// How many of `bytes` come before the first `closer`, backslash, `#` or line feed.
#[inline(always)]
pub(super) fn plain_text(bytes: &[u8], closer: u8) -> usize {
    run(bytes, |block| {
        !(equal(block, closer) | equal(block, b'\\') | equal(block, b'#') | equal(block, b'\n'))
    })
}

/// Whether any of the first `len` of `bytes` could start a control character that Elixir forbids.
#[inline(always)]
pub(super) fn may_have_control(bytes: &[u8], len: usize) -> bool {
    (0..len).step_by(BLOCK).any(|start| {
        let block = block_at(bytes, start);
        let suspects = within(block, 0x0B, 0x0D) | equal(block, 0xC2) | equal(block, 0xE2);
        let first = suspects.to_bitmask().trailing_zeros() as usize;
        first < BLOCK.min(len - start)
    })
}

/// Calls `each` with the offset of every line feed. Lines are too short to repay a call of `memchr` for each.
#[inline(always)]
pub fn each_newline(bytes: &[u8], mut each: impl FnMut(usize)) {
    for start in (0..bytes.len()).step_by(BLOCK) {
        let mut marks = equal(block_at(bytes, start), b'\n').to_bitmask();
        while marks != 0 {
            each(start + marks.trailing_zeros() as usize);
            marks &= marks - 1;
        }
    }
}

/// `belongs` marks the bytes of a block that may be a part of the run.
#[inline(always)]
fn run(bytes: &[u8], belongs: impl Fn(u8x16) -> u8x16) -> usize {
    let mut len = 0;
    while len < bytes.len() {
        let in_block = belongs(block_at(bytes, len)).to_bitmask().trailing_ones() as usize;
        len += in_block;
        if in_block < BLOCK {
            break;
        }
    }
    len.min(bytes.len())
}

/// The block that starts at `start`. Zeros stand for the bytes past the end.
#[inline(always)]
fn block_at(bytes: &[u8], start: usize) -> u8x16 {
    let rest = &bytes[start..];
    u8x16::from_array(rest.first_chunk().copied().unwrap_or_else(|| padded(rest)))
}

#[cold]
fn padded(bytes: &[u8]) -> [u8; BLOCK] {
    let mut block = [0; BLOCK];
    block[..bytes.len()].copy_from_slice(bytes);
    block
}

#[inline(always)]
fn of_word(block: u8x16) -> u8x16 {
    within(block | u8x16::splat(0x20), b'a', b'z') | within(block, b'0', b'9') | equal(block, b'_')
}

#[inline(always)]
fn equal(block: u8x16, byte: u8) -> u8x16 {
    block.simd_eq(u8x16::splat(byte))
}

#[inline(always)]
fn within(block: u8x16, least: u8, greatest: u8) -> u8x16 {
    let above_least = block - u8x16::splat(least);
    above_least.min(u8x16::splat(greatest - least)).simd_eq(above_least)
}

#[cfg(test)]
mod tests {
    #[test]
    fn a_run_may_end_anywhere_in_a_block_or_with_the_text() {
        for len in 0..40 {
            let name = &"aZ_09".repeat(8)[..len];
            for after in ["", "@", "[", "`{", "/", ": and sixteen more bytes", "é"] {
                assert_eq!(super::word(format!("{name}{after}").as_bytes()), len);
            }
            for after in ["", ")", "\\", "#", "\n and sixteen more bytes"] {
                assert_eq!(super::plain_text(format!("{name}{after}").as_bytes(), b')'), len);
            }
        }
    }

    #[test]
    fn only_a_control_inside_the_text_counts() {
        for at in 0..40 {
            let text = format!("{}\u{202E}", "a".repeat(at));
            assert!(super::may_have_control(text.as_bytes(), at + 1));
            assert!(!super::may_have_control(text.as_bytes(), at));
        }
    }

    #[test]
    fn line_feeds_are_found_in_whole_blocks_and_after_them() {
        let mut found = Vec::new();
        super::each_newline(b"\n\n0123456789abc\n\n0123456789abcde\n0\n", |at| found.push(at));
        assert_eq!(found, [0, 1, 15, 16, 32, 34]);
    }
}
