//! Writes JSON objects field by field, straight into a buffer.

use ide::TextRange;
use serde::Serialize;

use crate::positions::Positions;

pub(crate) fn value(out: &mut Vec<u8>, value: &(impl Serialize + ?Sized)) {
    serde_json::to_writer(out, value).expect("plain data is always valid JSON");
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
