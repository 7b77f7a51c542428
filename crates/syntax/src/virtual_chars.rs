//! The mapping between a text's logical characters and the source bytes that spell them.
//!
//! An *index* is a byte offset in the logical text. An *offset* is a byte offset in the host's text.

use std::sync::Arc;

use rowan::GreenToken;
use text_size::{TextLen, TextRange, TextSize};

use crate::lexer::runs::{blanks, each_newline};

/// Stands for text that is unknown until run time, such as an interpolation.
///
/// It is a noncharacter, which Unicode reserves for a program's internal use.
pub const HOLE: char = '\u{FDD0}';

/// A character and where it is spelled, relative to the start of its literal.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct GreenChar {
    char: char,
    /// The offset in the upper 28 bits. The lower 4 hold the width less one, as 16 is a width and 0 is not.
    packed: u32,
}

impl GreenChar {
    fn new(char: char, range: TextRange) -> GreenChar {
        GreenChar { char, packed: u32::from(range.start()) << 4 | (u32::from(range.len()).clamp(1, 16) - 1) }
    }

    pub fn char(self) -> char {
        self.char
    }

    pub fn offset(self) -> TextSize {
        TextSize::new(self.packed >> 4)
    }

    pub fn width(self) -> TextSize {
        TextSize::new((self.packed & 0xF) + 1)
    }
}

/// A character with its place in the host's text.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct VirtualChar {
    green: GreenChar,
    literal_start: TextSize,
}

impl VirtualChar {
    pub fn green(self) -> GreenChar {
        self.green
    }

    pub fn char(self) -> char {
        self.green.char
    }

    /// Of a hole that is wider than 16 bytes, the first 16: [`VirtualChars::source_range`] gives all of it.
    pub fn range(self) -> TextRange {
        TextRange::at(self.literal_start + self.green.offset(), self.green.width())
    }
}

/// A stretch of logical text with one rule for finding its source.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
struct Run {
    index: TextSize,
    source: TextRange,
    /// Byte for byte what the source says. Otherwise the run is spelled by `source` as a whole.
    verbatim: bool,
}

#[derive(Debug, Default, PartialEq, Eq)]
struct Table {
    text: String,
    runs: Vec<Run>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
enum Storage {
    Empty,
    /// Text that stands in the source as it is, at the given offset.
    Token(GreenToken, TextSize),
    Table(Arc<Table>),
}

/// A sequence of characters, each of which knows its source. Cloning and slicing copy nothing.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct VirtualChars {
    storage: Storage,
    /// The part of the stored text that this sequence is.
    window: TextRange,
    literal_start: TextSize,
}

impl VirtualChars {
    /// No characters, at `offset`.
    pub fn empty(offset: TextSize) -> VirtualChars {
        VirtualChars { storage: Storage::Empty, window: TextRange::default(), literal_start: offset }
    }

    /// The text of a token that starts at `offset`. Allocates nothing.
    pub fn of_token(token: GreenToken, offset: TextSize) -> VirtualChars {
        let window = TextRange::up_to(token.text_len());
        VirtualChars { storage: Storage::Token(token, offset), window, literal_start: 0.into() }
    }

    /// A copy of `text`, which stands in the host at `offset`.
    pub fn verbatim(text: &str, offset: TextSize) -> VirtualChars {
        VirtualChars::of_token(GreenToken::new(rowan::SyntaxKind(0), text), offset)
    }

    /// `text`, which stands in the host at `offset`, without up to `indentation` spaces and tabs before each line.
    pub(crate) fn unindented(text: &str, offset: TextSize, indentation: usize) -> VirtualChars {
        let bytes = text.as_bytes();
        let runs = Vec::with_capacity(memchr::memchr_iter(b'\n', bytes).count());
        let mut builder = VirtualCharsBuilder(Table { text: String::with_capacity(text.len()), runs });
        let margin_at = |line: usize| blanks(&bytes[line..]).min(indentation);
        let mut start = margin_at(0);
        each_newline(bytes, |newline| {
            let line = newline + 1;
            let margin = margin_at(line);
            if margin > 0 {
                builder.push_verbatim(&text[start..line], offset + TextSize::new(start as u32));
                start = line + margin;
            }
        });
        builder.push_verbatim(&text[start..], offset + TextSize::new(start as u32));
        builder.finish(offset)
    }

    /// The same sequence in a host where its literal starts `by` bytes later.
    pub fn shifted(mut self, by: TextSize) -> VirtualChars {
        self.literal_start += by;
        self
    }

    /// The logical text.
    pub fn text(&self) -> &str {
        match &self.storage {
            Storage::Empty => "",
            Storage::Token(token, _) => &token.text()[self.window],
            Storage::Table(table) => &table.text[self.window],
        }
    }

    pub fn slice(&self, indices: TextRange) -> VirtualChars {
        assert!(indices.end() <= self.window.len(), "the slice reaches past the sequence");
        VirtualChars { window: indices + self.window.start(), ..self.clone() }
    }

    /// The character that starts at `index`.
    pub fn get(&self, index: TextSize) -> Option<VirtualChar> {
        let char = self.text().get(usize::from(index)..)?.chars().next()?;
        let range = self.source_range(TextRange::at(index, char.text_len())) - self.literal_start;
        Some(VirtualChar { green: GreenChar::new(char, range), literal_start: self.literal_start })
    }

    pub fn iter(&self) -> impl Iterator<Item = VirtualChar> + '_ {
        self.text().char_indices().filter_map(|(index, _)| self.get(TextSize::new(index as u32)))
    }

    /// The source of a range of indices, gaps included. An empty range lands behind the character before it.
    pub fn source_range(&self, indices: TextRange) -> TextRange {
        if indices.is_empty() {
            return TextRange::empty(self.edge(indices.start(), indices.start() > 0.into()));
        }
        TextRange::empty(self.edge(indices.start(), false)).cover_offset(self.edge(indices.end(), true))
    }

    /// The source of the whole sequence.
    pub fn extent(&self) -> TextRange {
        self.source_range(TextRange::up_to(self.window.len()))
    }

    /// Calls `each` with the stretches of source that spell `indices`, leaving out gaps and holes.
    pub fn source_pieces(&self, indices: TextRange, mut each: impl FnMut(TextRange)) {
        let Storage::Table(table) = &self.storage else {
            if !indices.is_empty() {
                each(self.source_range(indices));
            }
            return;
        };
        let wanted = indices + self.window.start();
        let mut pending: Option<TextRange> = None;
        for at in table.run_at(wanted.start())..table.runs.len() {
            let (run, held) = (table.runs[at], table.indices(at));
            if run.index >= wanted.end() {
                break;
            }
            let piece = match held.intersect(wanted) {
                Some(part) if run.verbatim => part - run.index + run.source.start(),
                Some(_) if !table.text[held].starts_with(HOLE) => run.source,
                _ => continue,
            } + self.literal_start;
            match &mut pending {
                _ if piece.is_empty() => {}
                Some(open) if open.end() >= piece.start() => *open = open.cover(piece),
                _ => pending.replace(piece).into_iter().for_each(&mut each),
            }
        }
        pending.into_iter().for_each(each);
    }

    /// The index of the character whose spelling covers the byte at `offset`; none in a gap or outside.
    pub fn index_at(&self, offset: TextSize) -> Option<TextSize> {
        let index = self.index_from(offset);
        let char = self.text()[usize::from(index)..].chars().next()?;
        self.source_range(TextRange::at(index, char.text_len())).contains(offset).then_some(index)
    }

    /// The index of a caret at `offset`; none inside a hole, inside an escape, or away from every character.
    pub fn caret_at(&self, offset: TextSize) -> Option<TextSize> {
        let index = self.index_from(offset);
        let (before, after) = self.text().split_at(index.into());
        if (!after.is_empty() || before.is_empty()) && self.edge(index, false) == offset {
            return Some(index);
        }
        // Text that the source does not spell sits at the same offset: the caret belongs before it.
        let spelled = |index| self.edge(index, false) < offset;
        let mut behind =
            before.char_indices().rev().map(|(at, char)| TextRange::at((at as u32).into(), char.text_len()));
        let last = behind.find(|char| spelled(char.start()))?;
        (self.edge(last.end(), true) == offset).then_some(last.end())
    }

    /// The index of the first character whose spelling ends after `offset`, found by binary search.
    pub fn index_from(&self, offset: TextSize) -> TextSize {
        let offset = offset.checked_sub(self.literal_start);
        let stored = match (&self.storage, offset) {
            (Storage::Empty, _) | (_, None) => 0.into(),
            (Storage::Token(_, start), Some(offset)) => offset.checked_sub(*start).unwrap_or_default(),
            (Storage::Table(table), Some(offset)) => {
                match table.runs.get(table.runs.partition_point(|run| run.source.end() <= offset)) {
                    Some(run) if run.verbatim => {
                        run.index + offset.checked_sub(run.source.start()).unwrap_or_default()
                    }
                    Some(run) => run.index,
                    None => table.text.text_len(),
                }
            }
        };
        let index = stored.clamp(self.window.start(), self.window.end()) - self.window.start();
        TextSize::new(self.text().floor_char_boundary(index.into()) as u32)
    }

    /// This sequence, whose source is the text of `outer`, mapped to the source of `outer`.
    pub fn through(&self, outer: &VirtualChars) -> VirtualChars {
        let mut composed = VirtualCharsBuilder::default();
        for (index, char) in self.text().char_indices() {
            let spelling = self.source_range(TextRange::at((index as u32).into(), char.text_len()));
            composed.push_char(char, outer.source_range(spelling));
        }
        composed.finish(outer.source_range(self.extent()).start())
    }

    /// Where the character at `index` starts in the source, or where the one before it ends.
    fn edge(&self, index: TextSize, end_of_previous: bool) -> TextSize {
        let index = index.min(self.window.len()) + self.window.start();
        let relative = match &self.storage {
            Storage::Empty => 0.into(),
            Storage::Token(_, start) => start + index,
            Storage::Table(table) => {
                let at = table.run_at(if end_of_previous { index - TextSize::new(1) } else { index });
                let run = table.runs[at];
                match run.verbatim {
                    true => run.source.start() + (index - run.index),
                    false if end_of_previous || index == table.text.text_len() => run.source.end(),
                    false => run.source.start(),
                }
            }
        };
        self.literal_start + relative
    }
}

impl Table {
    fn run_at(&self, index: TextSize) -> usize {
        self.runs.partition_point(|run| run.index <= index).saturating_sub(1)
    }

    fn indices(&self, at: usize) -> TextRange {
        TextRange::new(
            self.runs[at].index,
            self.runs.get(at + 1).map_or(self.text.text_len(), |next| next.index),
        )
    }
}

/// Builds a sequence from pieces that are pushed in the order of their source.
#[derive(Debug, Default)]
pub struct VirtualCharsBuilder(Table);

impl VirtualCharsBuilder {
    /// Text that stands in the source as it is, at `offset`.
    #[inline(always)]
    pub fn push_verbatim(&mut self, text: &str, offset: TextSize) {
        let source = TextRange::at(offset, text.text_len());
        match self.0.runs.last_mut() {
            _ if text.is_empty() => return,
            Some(last) if last.verbatim && last.source.end() == offset => {
                last.source = last.source.cover(source)
            }
            _ => self.0.runs.push(Run { index: self.0.text.text_len(), source, verbatim: true }),
        }
        self.0.text.push_str(text);
    }

    /// A character that `source` spells in some other way, or a [`HOLE`].
    pub fn push_char(&mut self, char: char, source: TextRange) {
        self.0.runs.push(Run { index: self.0.text.text_len(), source, verbatim: false });
        self.0.text.push(char);
    }

    /// Text that the source does not hold, such as the glue between the tags of a block.
    /// It maps to the empty range at `offset`.
    pub fn push_synthetic(&mut self, text: &str, offset: TextSize) {
        if !text.is_empty() {
            self.0.runs.push(Run {
                index: self.0.text.text_len(),
                source: TextRange::empty(offset),
                verbatim: false,
            });
            self.0.text.push_str(text);
        }
    }

    /// `offset` is where the sequence stands if it is empty.
    pub fn finish(self, offset: TextSize) -> VirtualChars {
        if self.0.runs.is_empty() {
            return VirtualChars::empty(offset);
        }
        let window = TextRange::up_to(self.0.text.text_len());
        VirtualChars { storage: Storage::Table(Arc::new(self.0)), window, literal_start: 0.into() }
    }
}
