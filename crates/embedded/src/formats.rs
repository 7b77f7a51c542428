//! The format strings of `Calendar.strftime` and `:io.format`. Only directives are coloured.

use syntax::{HOLE, span};

use crate::codes::INVALID_FORMAT;
use crate::scan::{char_end, run_end};
use crate::tree::{Builder, Kind, Tree};

/// `Calendar.strftime` refuses a greater width, so we report one.
const STRFTIME_MAX_WIDTH: u32 = 1024;

/// Reads what stands between a directive's mark and its letter, from an offset. Gives the letter's offset,
/// and what is wrong with the modifiers.
type Modifiers = fn(&str, usize) -> (usize, Option<&'static str>);

pub(crate) fn parse_strftime(text: &str) -> Tree {
    parse(text, '%', "%aAbBcdfHIjmMpPqsSuxXyYzZ", strftime_modifiers)
}

pub(crate) fn parse_io_format(text: &str) -> Tree {
    parse(text, '~', "~cfegswpWPBX#bx+ni", io_modifiers)
}

fn parse(text: &str, mark: char, letters: &str, modifiers: Modifiers) -> Tree {
    let mut tree = Builder::new(text);
    let mut end = 0;
    while let Some(start) = text[end..].find(mark).map(|found| end + found) {
        let (at, problem) = modifiers(text, start + 1);
        end = char_end(text, at);
        let advice = || format!("write `{mark}{mark}` for a literal `{mark}`");
        let problem = match text[at..].chars().next() {
            Some(HOLE) => None,
            Some(letter) if letters.contains(letter) => problem.map(String::from),
            Some(letter) => {
                Some(format!("unknown format directive `{mark}{}`; {}", letter.escape_debug(), advice()))
            }
            None => Some(format!("this format directive has no letter; {}", advice())),
        };
        tree.token(Kind::Text, start);
        tree.token(if problem.is_some() { Kind::InvalidEscape } else { Kind::Directive }, end);
        if let Some(problem) = problem {
            tree.report(INVALID_FORMAT.at(span(start, end), problem));
        }
    }
    tree.finish()
}

fn strftime_modifiers(text: &str, mut at: usize) -> (usize, Option<&'static str>) {
    let (mut padded, mut width) = (false, None::<u32>);
    loop {
        match text.as_bytes().get(at) {
            Some(b'-' | b'_') if !padded => padded = true,
            Some(b'0') if !padded && width.is_none() => padded = true,
            Some(digit @ b'0'..=b'9') => {
                width = Some(width.unwrap_or(0).saturating_mul(10).saturating_add(u32::from(digit - b'0')));
            }
            _ => return (at, (width > Some(STRFTIME_MAX_WIDTH)).then_some("a width must be at most 1024")),
        }
        at += 1;
    }
}

/// A directive is `~F.P.PadModC`: field width, precision, padding character, modifiers, letter.
fn io_modifiers(text: &str, start: usize) -> (usize, Option<&'static str>) {
    let is = |at: usize, byte: u8| text.as_bytes().get(at) == Some(&byte);
    let number = |at: usize| if is(at, b'*') { at + 1 } else { run_end(text, at, u8::is_ascii_digit) };
    let mut at = number(start + usize::from(is(start, b'-')));
    if is(at, b'.') {
        at = number(at + 1);
        if is(at, b'.') {
            at = char_end(text, at + 1);
        }
    }
    (run_end(text, at, |byte| b"tlkK".contains(byte)), None)
}
