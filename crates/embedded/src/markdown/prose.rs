//! Finds the human language in paragraphs: all but code spans, addresses and link targets.

use syntax::{TextRange, TextSize, span};

use crate::scan::run_end;

pub(super) fn find(text: &str, offset: TextSize, out: &mut Vec<TextRange>) {
    let bytes = text.as_bytes();
    let mut push = |start: usize, end: usize| {
        if !text[start..end].trim_ascii().is_empty() {
            out.push(span(start, end) + offset);
        }
    };
    let address_end =
        |at: usize| run_end(text, at, |byte| !byte.is_ascii_whitespace() && !b")>`".contains(byte));
    let (mut done, mut at) = (0, 0);
    while let Some(found) = memchr::memchr3(b'`', b':', b']', &bytes[at..]).map(|found| at + found) {
        at = found + 1;
        let (start, end) = match bytes[found..] {
            [b'`', ..] => (found, code_span_end(text, found)),
            [b']', b'(', ..] => (at, address_end(at)),
            [b':', b'/', b'/', ..] => {
                let scheme = bytes[done..found].iter().rev().take_while(|byte| byte.is_ascii_alphanumeric());
                (found - scheme.count(), address_end(at))
            }
            _ => continue,
        };
        push(done, start);
        (done, at) = (end, end);
    }
    push(done, text.len());
}

/// A span ends at a run of as many backticks as opened it, or else with its paragraph.
fn code_span_end(text: &str, start: usize) -> usize {
    let backticks = |at: usize| run_end(text, at, |&byte| byte == b'`');
    let mut at = backticks(start);
    let length = at - start;
    while let Some(found) = memchr::memchr2(b'`', b'\n', &text.as_bytes()[at..]).map(|found| at + found) {
        at = backticks(found);
        if at - found == length {
            return at;
        } else if at == found {
            at = run_end(text, found + 1, |byte| b" \t\r".contains(byte));
            if text[at..].starts_with('\n') {
                return at;
            }
        }
    }
    text.len()
}
