//! The strings, charlists, sigils and quoted atoms of a file, in every layer of Elixir.

use layers::{Levels, Tree};
use syntax::SyntaxKind::*;
use syntax::{Element, HOLE, TextLen, VirtualCharsBuilder};

use super::chars::VirtualChars;
use super::writing::Writer;
use crate::{Analysis, Cancellable, FileId, TextRange, TextSize};

/// A string, a charlist, a sigil or a quoted atom. All its ranges are the file's.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Literal {
    /// What sort of literal it is.
    pub kind: LiteralKind,
    /// All of it, with its delimiters and a sigil's name and modifiers.
    pub range: TextRange,
    /// What lies between its delimiters. In a heredoc, the whole lines between them.
    pub body: TextRange,
    /// The letters after a sigil's `~`.
    pub sigil: Option<String>,
    /// The letters after a sigil's closing delimiter.
    pub modifiers: String,
    /// The name of the language that it is read as.
    pub language: Option<&'static str>,
    /// Its runs of text and its interpolations, in order. They cover the body.
    pub parts: Vec<LiteralPart>,
    /// Its value and the source of each character. None if it is unclosed or has an invalid escape.
    pub chars: Option<VirtualChars>,
    writer: Writer,
}

/// What sort of literal a [`Literal`] is.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum LiteralKind {
    /// `"…"`, or a heredoc in `"""`.
    String,
    /// `'…'`, or a heredoc in `'''`.
    Charlist,
    /// `~r/…/`, or any other sigil.
    Sigil,
    /// `:"…"`, the key `"…":`, or the name in `a."…"`.
    Atom,
}

/// A run of text or an interpolation in a literal.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct LiteralPart {
    /// Which of the two it is.
    pub kind: LiteralPartKind,
    /// Where the file spells it. That of an interpolation includes its `#{` and `}`.
    pub range: TextRange,
}

/// What a [`LiteralPart`] is.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum LiteralPartKind {
    /// Text, with any escapes in it.
    Text,
    /// `#{…}`.
    Interpolation,
}

impl Analysis {
    /// Every literal of the file in order, with those in its templates, doctests and other embedded Elixir.
    pub fn literals(&self, file: FileId) -> Cancellable<Vec<Literal>> {
        self.with(file, |document| {
            let mut found = Vec::new();
            document.layer().walk(document.text(), &mut |levels| {
                let elements = levels.innermost().elixir().into_iter().flat_map(Element::descendants);
                found.extend(elements.filter_map(|element| Literal::new(levels, element)));
            });
            found.sort_by_key(|literal| literal.range.start());
            found
        })
    }

    /// The innermost literal that holds the byte at `offset`, in any layer.
    pub fn literal_at(&self, file: FileId, offset: TextSize) -> Cancellable<Option<Literal>> {
        self.with(file, |document| {
            let levels = document.layer().levels_at_byte(document.text(), document.offset(offset));
            Levels(&levels).outward().find_map(|levels| {
                let level = levels.innermost();
                let path = level.elixir()?.path_to(level.offset);
                path.into_iter().rev().find_map(|element| Literal::new(levels, element))
            })
        })
    }
}

impl Literal {
    /// None if `element`, which lies in the innermost level, is no literal.
    fn new(levels: Levels<'_, '_>, element: Element<'_>) -> Option<Literal> {
        let (literal, level, start) = (element.literal()?, levels.innermost(), element.range().start());
        let embeds = level.layer.embeds(literal.body() + start);
        let own_embed = embeds.into_iter().find(|(offset, embed)| *offset == start && embed.form.is_some());
        // A literal with a language has its value memoized, but a template's is kept with its indentation.
        let memoized = own_embed.filter(|(_, embed)| !matches!(embed.layer.tree(), Tree::Template(_)));
        let chars = memoized.map(|(_, embed)| embed.injection.chars.clone()).or_else(|| literal.chars());
        let chars = chars.map(|chars| with_outer_holes(chars.shifted(start), level.text));
        Some(Literal {
            kind: match literal.kind() {
                STRING => LiteralKind::String,
                CHARLIST => LiteralKind::Charlist,
                SIGIL => LiteralKind::Sigil,
                _ => LiteralKind::Atom,
            },
            range: levels.range_in_file(element.range()),
            body: levels.range_in_file(literal.body() + start),
            sigil: literal.sigil_name().map(str::to_owned),
            modifiers: literal.modifiers().to_owned(),
            language: own_embed.map(|(_, embed)| embed.language().name()),
            parts: parts(levels, element, literal.body() + start),
            chars: chars.map(|chars| VirtualChars::inside(levels, chars)),
            writer: Writer::new(levels, literal),
        })
    }

    /// The value, with a [`HOLE`](crate::HOLE) for each interpolation. None if it has no [`chars`](Literal::chars).
    pub fn value(&self) -> Option<&str> {
        self.chars.as_ref().map(VirtualChars::text)
    }

    /// The source that spells `text` in this literal, escaped for it and for every literal and template around it.
    ///
    /// None if it cannot be spelled there, as with a final backslash in `~S(…)`.
    pub fn write(&self, text: &str) -> Option<String> {
        self.writer.write(text)
    }
}

fn parts(levels: Levels<'_, '_>, element: Element<'_>, body: TextRange) -> Vec<LiteralPart> {
    let mut parts = Vec::new();
    let mut push = |kind, start: TextSize, end: TextSize| {
        if start < end {
            parts.push(LiteralPart { kind, range: levels.range_in_file(TextRange::new(start, end)) });
        }
    };
    let mut done = body.start();
    for interpolation in element.interpolations().map(Element::range) {
        push(LiteralPartKind::Text, done, interpolation.start());
        push(LiteralPartKind::Interpolation, interpolation.start(), interpolation.end());
        done = interpolation.end();
    }
    push(LiteralPartKind::Text, done, body.end());
    parts
}

/// Elixir in a string is parsed with a name in the place of each hole. This puts the holes of `source` back.
fn with_outer_holes(chars: syntax::VirtualChars, source: &str) -> syntax::VirtualChars {
    let extent = chars.extent();
    if !source.get(std::ops::Range::from(extent)).is_some_and(|spelling| spelling.contains(HOLE)) {
        return chars;
    }
    let mut mended = VirtualCharsBuilder::default();
    for (index, char) in chars.text().char_indices() {
        let spelling = chars.source_range(syntax::span(index, index + char.len_utf8()));
        let start = source.floor_char_boundary(spelling.start().into());
        let last = source.floor_char_boundary(usize::from(spelling.end()).saturating_sub(1));
        if !source[last..].starts_with(HOLE) {
            mended.push_char(char, spelling);
        } else if start == usize::from(spelling.start()) {
            mended.push_char(HOLE, syntax::span(start, last + usize::from(HOLE.text_len())));
        }
    }
    mended.finish(extent.start())
}
