//! A file's text: decoding it from bytes, its lines, and patching both after an edit.

mod word_places;

use std::hash::BuildHasher;
use std::sync::OnceLock;

use rustc_hash::FxBuildHasher;
use syntax::{Diagnostic, TextLen, TextRange, TextSize, span};

use crate::codes;
use word_places::WordPlaces;

/// A larger file is not analysed, which bounds time and memory. The size is far above that of any real file, and far
/// below the 256 MiB that a `GreenChar` can address.
const MAX_FILE_BYTES: usize = 32 << 20;

/// A file's text and its lines. Lines end at LF, CRLF or a lone CR, and count from 0.
#[derive(Clone, Debug, Default)]
pub struct Source {
    text: String,
    line_starts: OnceLock<Vec<u32>>,
    content_hash: OnceLock<u64>,
    word_places: WordPlaces,
    problem: Option<Box<Diagnostic>>,
}

impl Source {
    /// The text, decoded.
    pub fn text(&self) -> &str {
        &self.text
    }

    /// At least 1. A final line break is followed by an empty line.
    pub fn line_count(&self) -> u32 {
        self.line_starts().len() as u32
    }

    /// The line that holds `offset`.
    pub fn line_at(&self, offset: TextSize) -> u32 {
        self.line_starts().partition_point(|start| *start <= offset.into()) as u32 - 1
    }

    /// Without the line's ending. None past the last line.
    pub fn line_range(&self, line: u32) -> Option<TextRange> {
        let starts = self.line_starts().get(line as usize..)?;
        let (start, end) =
            (*starts.first()? as usize, starts.get(1).map_or(self.text.len(), |next| *next as usize));
        Some(TextRange::at(
            (start as u32).into(),
            self.text[start..end].trim_end_matches(['\r', '\n']).text_len(),
        ))
    }

    fn line_starts(&self) -> &[u32] {
        self.line_starts.get_or_init(|| {
            let (bytes, mut starts) = (self.text.as_bytes(), vec![0]);
            // Most texts have no carriage return, and their lines are found faster.
            match memchr::memchr(b'\r', bytes) {
                Some(_) => starts.extend(starts_within(&self.text, 0, bytes.len())),
                None => syntax::each_newline(bytes, |newline| starts.push(newline as u32 + 1)),
            }
            starts
        })
    }

    pub(crate) fn new(text: String) -> Source {
        Source { text, ..Source::default() }
    }

    pub(crate) fn refused(problem: Diagnostic) -> Source {
        Source { problem: Some(problem.into()), ..Source::default() }
    }

    /// What Elixir would refuse is still read as the text that was meant.
    pub(crate) fn decode(bytes: Vec<u8>) -> Source {
        let start = TextRange::default();
        if bytes.len() > MAX_FILE_BYTES {
            return Source::refused(too_large());
        }
        let zeros = memchr::memchr_iter(0, &bytes).count();
        if let Some(text) = decode_utf16(&bytes, zeros) {
            let problem = codes::INVALID_ENCODING
                .at(start, "this file is in UTF-16, and Elixir reads only UTF-8; save it as UTF-8");
            return Source { problem: Some(problem.into()), ..Source::new(text) };
        }
        // A string or a comment may hold a stray zero, so valid UTF-8 is taken for binary only if zeros are many, and
        // at least one byte in twenty.
        let mostly_zeros = zeros >= 8 && zeros * 20 >= bytes.len();
        match String::from_utf8(bytes) {
            Ok(text) if !mostly_zeros => Source::new(text),
            Err(error) if zeros == 0 => {
                let (at, bytes) = (error.utf8_error().valid_up_to(), error.as_bytes());
                // One stand-in per byte keeps every offset that of the file.
                let text = bytes
                    .utf8_chunks()
                    .flat_map(|chunk| [chunk.valid(), &"___"[..chunk.invalid().len()]])
                    .collect();
                let message = format!(
                    "the byte 0x{:02X} at offset {at} is not UTF-8, and Elixir reads only UTF-8; save the file as UTF-8",
                    bytes[at]
                );
                Source {
                    problem: Some(codes::INVALID_ENCODING.at(span(at, at + 1), message).into()),
                    ..Source::new(text)
                }
            }
            _ => Source::refused(
                codes::BINARY_FILE
                    .at(start, "this file holds binary data and no text, so it is not analysed"),
            ),
        }
    }

    /// The text that the parsers get: none of a file past the limit.
    #[doc(hidden)]
    pub fn analysed_text(&self) -> &str {
        if self.text.len() > MAX_FILE_BYTES { "" } else { &self.text }
    }

    /// Tells this text from another version of the same file.
    #[doc(hidden)]
    pub fn content_hash(&self) -> u64 {
        *self.content_hash.get_or_init(|| FxBuildHasher.hash_one(&self.text))
    }

    /// The offsets of `word` in the analysed text. After an edit they are known without searching all of it again.
    ///
    /// Two places of the word must not be able to overlap.
    #[doc(hidden)]
    pub fn places_of(&self, word: &'static str) -> Vec<usize> {
        if self.analysed_text().is_empty() { Vec::new() } else { self.word_places.of(word, &self.text) }
    }

    /// What is wrong with the file as a whole.
    #[doc(hidden)]
    pub fn problem(&self) -> Option<Diagnostic> {
        self.problem.as_deref().cloned().or_else(|| (self.text.len() > MAX_FILE_BYTES).then(too_large))
    }

    /// `range` must lie on character boundaries.
    pub(crate) fn replace(&mut self, range: TextRange, new: &str) {
        let (start, old_end) = (usize::from(range.start()), usize::from(range.end()));
        self.text.replace_range(start..old_end, new);
        self.content_hash.take();
        self.word_places.follow_edit(&self.text, start..old_end, new.len());
        let Some(starts) = self.line_starts.get_mut() else { return };
        // An edit can join or split a CRLF, so the line start at its left edge is found anew too.
        let first = starts.partition_point(|line| (*line as usize) < start).max(1);
        let last = starts.partition_point(|line| *line as usize <= old_end);
        let shift = (new.len() as u32).wrapping_sub(range.len().into());
        starts[last..].iter_mut().for_each(|line| *line = line.wrapping_add(shift));
        starts.splice(first..last, starts_within(&self.text, start.saturating_sub(1), start + new.len()));
    }

    pub(crate) fn heap_size(&self) -> usize {
        self.text.capacity() + self.line_starts.get().map_or(0, |starts| starts.capacity() * size_of::<u32>())
    }
}

fn too_large() -> Diagnostic {
    codes::FILE_TOO_LARGE.at(
        TextRange::default(),
        format!("this file is larger than {} MiB, so none of it is analysed", MAX_FILE_BYTES >> 20),
    )
}

/// The starts of the lines that follow the line breaks between two offsets.
fn starts_within(text: &str, from: usize, to: usize) -> impl Iterator<Item = u32> {
    let bytes = text.as_bytes();
    let breaks = memchr::memchr2_iter(b'\n', b'\r', &bytes[from..to]).map(move |at| from + at);
    breaks.filter(|&at| !bytes[at..].starts_with(b"\r\n")).map(|at| at as u32 + 1)
}

/// UTF-16 is told by its byte order mark, or by a zero in every other byte. Only ASCII and Latin-1 have that zero, so
/// it is enough if a third of the bytes are zeros. A few characters have a zero as their other byte, so one zero in
/// twenty may stand on the wrong side.
fn decode_utf16(bytes: &[u8], zeros: usize) -> Option<String> {
    type Unit = fn([u8; 2]) -> u16;
    let zeros_from = |first: usize| bytes.iter().skip(first).step_by(2).filter(|byte| **byte == 0).count();
    let (unit, body): (Unit, &[u8]) = match bytes {
        [0xFF, 0xFE, body @ ..] => (u16::from_le_bytes, body),
        [0xFE, 0xFF, body @ ..] => (u16::from_be_bytes, body),
        _ if zeros < 2 || zeros * 3 < bytes.len() => return None,
        _ if zeros_from(1) * 20 >= zeros * 19 => (u16::from_le_bytes, bytes),
        _ if zeros_from(0) * 20 >= zeros * 19 => (u16::from_be_bytes, bytes),
        _ => return None,
    };
    let (units, rest) = body.as_chunks::<2>();
    let text: String = char::decode_utf16(units.iter().copied().map(unit)).collect::<Result<_, _>>().ok()?;
    (rest.is_empty() && !text.contains('\0')).then_some(text)
}
