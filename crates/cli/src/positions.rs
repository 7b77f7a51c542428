//! Converts between byte offsets and lines with columns, in time that does not grow with a line's length.

use ide::{Source, TextRange, TextSize};
use rustc_hash::FxHashMap;

/// What a column counts.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Encoding {
    Utf8,
    Utf16,
    Characters,
}

impl Encoding {
    /// Each character counts at its first byte, so `bytes` may be cut anywhere.
    pub(crate) fn width(self, bytes: &[u8]) -> u32 {
        let starts = || bytes.iter().filter(|&&byte| byte & 0xC0 != 0x80).count();
        (match self {
            _ if bytes.is_ascii() => bytes.len(),
            Encoding::Utf8 => bytes.len(),
            Encoding::Utf16 => starts() + bytes.iter().filter(|&&byte| byte >= 0xF0).count(),
            Encoding::Characters => starts(),
        }) as u32
    }

    /// A place past the end of its line or of the text is that end. One inside a character is its start.
    pub(crate) fn offset(self, source: &Source, line: u32, column: u32) -> TextSize {
        let Some(range) = source.line_range(line) else { return TextSize::of(source.text()) };
        let text = &source.text()[range];
        let (mut at, mut left) = (0, column);
        for step in [STRIDE, 1] {
            for bytes in text.as_bytes()[at..].chunks(step) {
                let Some(rest) = left.checked_sub(self.width(bytes)) else { break };
                (at, left) = (at + bytes.len(), rest);
            }
        }
        range.start() + TextSize::new(text.floor_char_boundary(at) as u32)
    }
}

/// The one that the text starts with, or else nothing.
pub(crate) fn byte_order_mark(source: &Source) -> &'static str {
    if source.text().starts_with('\u{feff}') { "\u{feff}" } else { "" }
}

/// The bytes between two remembered columns of a long line. Without those, each position on a minified line would be
/// counted from its start. An ordinary line is shorter, and has nothing remembered.
const STRIDE: usize = 256;

/// Lines and columns count from 0.
pub(crate) struct Positions<'a> {
    source: &'a Source,
    encoding: Encoding,
    /// What the columns of the first line leave out: the width of a byte order mark that no editor shows.
    hidden_width: u32,
    /// The line last asked for, and its range without the ending.
    recent: Option<(u32, TextRange)>,
    /// That line's range again, if it is short and only ASCII. Its columns then need no counting.
    plain_line: Option<TextRange>,
    /// For each long line, the column after every stride so far.
    strides: FxHashMap<u32, Vec<u32>>,
}

impl<'a> Positions<'a> {
    /// For a text that an editor has sent, in which every character counts.
    pub(crate) fn new(source: &'a Source, encoding: Encoding) -> Positions<'a> {
        Positions {
            source,
            encoding,
            hidden_width: 0,
            recent: None,
            plain_line: None,
            strides: FxHashMap::default(),
        }
    }

    /// For the text of a file, whose byte order mark takes no column.
    pub(crate) fn on_disk(source: &'a Source, encoding: Encoding) -> Positions<'a> {
        Positions {
            hidden_width: encoding.width(byte_order_mark(source).as_bytes()),
            ..Positions::new(source, encoding)
        }
    }

    /// The line that holds `offset`, and its range without the ending.
    #[inline]
    pub(crate) fn line(&mut self, offset: TextSize) -> (u32, TextRange) {
        match self.recent {
            Some(recent) if recent.1.contains_inclusive(offset) => recent,
            _ => self.move_to_line(offset),
        }
    }

    fn move_to_line(&mut self, offset: TextSize) -> (u32, TextRange) {
        // Offsets mostly come in order, and the next line is found without a search.
        let next = self.recent.and_then(|(line, _)| Some((line + 1, self.source.line_range(line + 1)?)));
        let (line, range) = next.filter(|(_, range)| range.contains_inclusive(offset)).unwrap_or_else(|| {
            let line = self.source.line_at(offset);
            (line, self.source.line_range(line).unwrap_or(TextRange::empty(offset)))
        });
        let is_plain = usize::from(range.len()) < STRIDE && self.source.text()[range].is_ascii();
        self.plain_line = is_plain.then_some(range);
        *self.recent.insert((line, range))
    }

    /// How many columns the text of `range` takes.
    #[inline]
    pub(crate) fn width(&self, range: TextRange) -> u32 {
        match self.plain_line {
            Some(line) if line.contains_range(range) => range.len().into(),
            _ => self.encoding.width(self.source.text()[range].as_bytes()),
        }
    }

    /// An offset inside a line's ending counts as the end of that line.
    #[inline]
    pub(crate) fn line_and_column(&mut self, offset: TextSize) -> (u32, u32) {
        let (line, range) = self.line(offset);
        match self.plain_line {
            Some(_) => (line, (offset.min(range.end()) - range.start()).into()),
            None => (line, self.count_columns(line, range, offset)),
        }
    }

    fn count_columns(&mut self, line: u32, range: TextRange, offset: TextSize) -> u32 {
        let before = &self.source.text().as_bytes()[range.start().into()..offset.min(range.end()).into()];
        let whole = before.len() / STRIDE;
        let mut column = self.encoding.width(&before[whole * STRIDE..]);
        if whole > 0 {
            let columns = self.strides.entry(line).or_default();
            for stride in before.chunks_exact(STRIDE).skip(columns.len()) {
                columns.push(columns.last().unwrap_or(&0) + self.encoding.width(stride));
            }
            column += columns[whole - 1];
        }
        if line == 0 { column.saturating_sub(self.hidden_width) } else { column }
    }

    pub(crate) fn position(&mut self, offset: TextSize) -> lsp_types::Position {
        let (line, character) = self.line_and_column(offset);
        lsp_types::Position { line, character }
    }

    pub(crate) fn range(&mut self, range: TextRange) -> lsp_types::Range {
        lsp_types::Range { start: self.position(range.start()), end: self.position(range.end()) }
    }

    /// The line and column as people count them, from 1.
    pub(crate) fn for_people(&mut self, offset: TextSize) -> (u32, u32) {
        let (line, column) = self.line_and_column(offset);
        (line + 1, column + 1)
    }
}
