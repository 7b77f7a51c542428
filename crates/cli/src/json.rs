//! Writes JSON objects field by field, straight into a buffer.

use ide::TextRange;
use serde::Serialize;

use crate::positions::Positions;

pub(crate) fn value(out: &mut Vec<u8>, value: &(impl Serialize + ?Sized)) {
    serde_json::to_writer(out, value).expect("plain data is always valid JSON");
}

/// As [`value`], but quicker for a text that needs no escape.
pub(crate) fn string(out: &mut Vec<u8>, text: &str) {
    // Without an early exit, the compiler tests many bytes at once.
    let needs_escape =
        text.bytes().fold(false, |any, byte| any | (byte < b' ') | (byte == b'"') | (byte == b'\\'));
    if needs_escape {
        return value(out, text);
    }
    out.push(b'"');
    out.extend_from_slice(text.as_bytes());
    out.push(b'"');
}

/// As [`value`], but quicker for the small numbers that most columns and lengths are.
#[inline(always)]
pub(crate) fn number(out: &mut Vec<u8>, number: u32) {
    let digit = |value: u32| b'0' + value as u8;
    match number {
        0..10 => out.push(digit(number)),
        10..100 => out.extend_from_slice(&[digit(number / 10), digit(number % 10)]),
        _ => out.extend_from_slice(itoa::Buffer::new().format(number).as_bytes()),
    }
}

/// `write` must write one JSON value for an element.
#[inline(always)]
pub(crate) fn array<T>(
    out: &mut Vec<u8>,
    elements: impl IntoIterator<Item = T>,
    mut write: impl FnMut(&mut Vec<u8>, T),
) {
    out.push(b'[');
    for element in elements {
        write(out, element);
        out.push(b',');
    }
    out.pop_if(|last| *last == b',');
    out.push(b']');
}

/// One line of output, which starts with its `file`.
#[must_use = "a row is whole only after `end`"]
pub(crate) struct Row<'a>(&'a mut Vec<u8>);

impl<'a> Row<'a> {
    pub(crate) fn new(out: &'a mut Vec<u8>, file: &str) -> Row<'a> {
        out.extend_from_slice(b"{\"file\":");
        value(out, file);
        Row(out)
    }

    /// As [`Row::new`], for one of many rows of a file. `start` is what [`Row::start`] gives for that.
    pub(crate) fn after(out: &'a mut Vec<u8>, start: &[u8]) -> Row<'a> {
        out.extend_from_slice(start);
        Row(out)
    }

    /// What every row of the file starts with.
    pub(crate) fn start(file: &str) -> Vec<u8> {
        let mut start = Vec::new();
        _ = Row::new(&mut start, file);
        start
    }

    #[inline]
    pub(crate) fn field(self, key: &'static str, content: &(impl Serialize + ?Sized)) -> Row<'a> {
        self.field_with(key, |out| value(out, content))
    }

    /// `write` must write one JSON value.
    #[inline(always)]
    pub(crate) fn field_with(self, key: &'static str, write: impl FnOnce(&mut Vec<u8>)) -> Row<'a> {
        self.0.extend_from_slice(b",\"");
        self.0.extend_from_slice(key.as_bytes());
        self.0.extend_from_slice(b"\":");
        write(self.0);
        self
    }

    pub(crate) fn range(self, range: TextRange) -> Row<'a> {
        self.field("start", &u32::from(range.start())).field("end", &u32::from(range.end()))
    }

    /// The range, and the line and column of its start.
    pub(crate) fn place(self, range: TextRange, positions: &mut Positions<'_>) -> Row<'a> {
        let (line, column) = positions.for_people(range.start());
        self.range(range).field("line", &line).field("column", &column)
    }

    pub(crate) fn end(self) {
        self.0.extend_from_slice(b"}\n");
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn written(write: impl FnOnce(&mut Vec<u8>)) -> String {
        let mut out = Vec::new();
        write(&mut out);
        String::from_utf8(out).unwrap()
    }

    #[test]
    fn the_shortcuts_write_what_serde_does() {
        for letter in ('\0'..='\u{100}').chain(['😀']) {
            let text = format!("a{letter}b");
            assert_eq!(written(|out| string(out, &text)), written(|out| value(out, &text)));
        }
        for numbers in [&[][..], &[7], &[0, 9, 10, 99, 100, u32::MAX]] {
            let quickly = written(|out| array(out, numbers.iter().copied(), number));
            assert_eq!(quickly, written(|out| value(out, numbers)));
        }
    }
}
