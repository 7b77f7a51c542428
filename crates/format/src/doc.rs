//! A document algebra that lays text out as Elixir's `Inspect.Algebra` does. It knows no language.
//!
//! A document is text with places where a line may break. A group is printed flat if it fits, and otherwise all of its
//! own breaks become new lines. Documents live in an arena, [`Docs`], and a [`Doc`] may be used any number of times.

mod fits;
mod graphemes;
mod measure;
mod render;
#[cfg(test)]
mod tests;

use graphemes::grapheme_count;
use measure::Measure;

/// A document in a [`Docs`]. Only `Doc::EMPTY` itself equals `Doc::EMPTY`: a concatenation of empty ones does not.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Doc(u32);

impl Doc {
    pub(crate) const EMPTY: Doc = Doc(0);
    /// A new line, whatever the group does.
    pub(crate) const LINE: Doc = Doc(1);
    /// A space, or a new line if its group does not fit.
    pub(crate) const BREAK: Doc = Doc(2);
    /// Nothing, or a new line if its group does not fit.
    pub(crate) const SOFT_BREAK: Doc = Doc(3);
    /// A space, or a new line if its group does not fit and neither does what follows up to the next break.
    pub(crate) const FLEX_BREAK: Doc = Doc(4);
    /// Keeps at most two of the new lines that follow it, and no indentation between them.
    pub(crate) const COLLAPSE_LINES: Doc = Doc(5);
    /// A new line without indentation.
    pub(crate) const LINE_AT_MARGIN: Doc = Doc(6);
}

/// Printing stops soon after this many bytes. Deep indentation of many lines could otherwise fill the memory.
pub(crate) const MAX_OUTPUT: usize = 128 << 20;

/// The documents of the ASCII characters follow those above, so that punctuation costs nothing to build.
const FIRST_CHARACTER: u32 = 7;

/// How a group counts when a group around it is measured.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Fit {
    /// With all of its text.
    Normal,
    /// Up to its first break. So it breaks before the group around it does.
    Optimistic,
    /// With all of its text, also that of the optimistic groups in it.
    Pessimistic,
}

/// The indentation of the new lines in a document.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Indent {
    /// This much more than outside.
    By(u16),
    /// The column at which the document starts.
    ToCursor,
    /// None.
    Reset,
}

#[derive(Clone, Copy, Debug)]
enum Node {
    /// A range of [`Docs::texts`].
    Text {
        start: u32,
        end: u32,
    },
    Concat(Doc, Doc),
    Line,
    /// Its width when flat tells whether it is a space or nothing.
    Break,
    FlexBreak,
    CollapseLines,
    ForceUnfit(Doc),
    Group(Doc, Fit),
    Nest(Doc, Indent),
    NestIfBroken(Doc, Indent),
    NoLimit(Doc),
}

#[derive(Clone, Copy, Debug)]
struct Entry {
    node: Node,
    measure: Measure,
}

/// The arena of documents.
#[derive(Debug)]
pub(crate) struct Docs {
    entries: Vec<Entry>,
    texts: String,
    /// The length of the source, if it is known. The output is about as long.
    source_length: usize,
}

impl Docs {
    pub(crate) fn new() -> Docs {
        Docs::for_source(0)
    }

    /// An arena with room for the documents of a source text of `length` bytes.
    pub(crate) fn for_source(length: usize) -> Docs {
        let mut docs = Docs {
            entries: Vec::with_capacity(256 + length / 2),
            texts: String::with_capacity(256 + length),
            source_length: length,
        };
        docs.push(Node::Text { start: 0, end: 0 }, Measure::text(0));
        docs.push(Node::Line, Measure::LINE);
        docs.push(Node::Break, Measure::gap(1));
        docs.push(Node::Break, Measure::gap(0));
        docs.push(Node::FlexBreak, Measure::gap(1));
        docs.push(Node::CollapseLines, Measure::LINE);
        docs.push(Node::Nest(Doc::LINE, Indent::Reset), Measure::LINE);
        docs.texts.extend((0..128).map(char::from));
        let character =
            |start| Entry { node: Node::Text { start, end: start + 1 }, measure: Measure::text(1) };
        docs.entries.extend((0..128).map(character));
        docs
    }

    #[inline]
    fn push(&mut self, node: Node, measure: Measure) -> Doc {
        let doc = Doc(self.entries.len() as u32);
        self.entries.push(Entry { node, measure });
        doc
    }

    #[inline]
    fn entry(&self, doc: Doc) -> &Entry {
        &self.entries[doc.0 as usize]
    }

    #[inline]
    fn measure(&self, doc: Doc) -> Measure {
        self.entry(doc).measure
    }

    /// Text that is as wide as it has graphemes.
    #[inline]
    pub(crate) fn text(&mut self, text: &str) -> Doc {
        self.text_of_width(text, grapheme_count(text))
    }

    /// Text that is as wide as it has bytes.
    #[inline]
    pub(crate) fn bytes(&mut self, text: &str) -> Doc {
        self.text_of_width(text, text.len())
    }

    /// One text of several pieces, as wide as it has graphemes.
    #[inline]
    pub(crate) fn joined_text(&mut self, pieces: &[&str]) -> Doc {
        let start = self.texts.len();
        pieces.iter().for_each(|piece| self.texts.push_str(piece));
        let width = grapheme_count(&self.texts[start..]);
        self.push(
            Node::Text { start: start as u32, end: self.texts.len() as u32 },
            Measure::text(width as u32),
        )
    }

    #[inline]
    fn text_of_width(&mut self, text: &str, width: usize) -> Doc {
        if let [byte] = text.as_bytes() {
            return Doc(FIRST_CHARACTER + u32::from(*byte));
        }
        let start = self.texts.len() as u32;
        self.texts.push_str(text);
        self.push(Node::Text { start, end: self.texts.len() as u32 }, Measure::text(width as u32))
    }

    #[inline]
    pub(crate) fn concat(&mut self, left: Doc, right: Doc) -> Doc {
        let measure = self.measure(left).then(self.measure(right));
        self.push(Node::Concat(left, right), measure)
    }

    /// The documents one after another, or `Doc::EMPTY` if there are none.
    #[inline]
    pub(crate) fn concat_all(&mut self, docs: impl IntoIterator<Item = Doc>) -> Doc {
        let mut docs = docs.into_iter();
        let mut all = docs.next().unwrap_or(Doc::EMPTY);
        for doc in docs {
            all = self.concat(all, doc);
        }
        all
    }

    pub(crate) fn group(&mut self, doc: Doc) -> Doc {
        self.group_with(doc, Fit::Normal)
    }

    #[inline]
    pub(crate) fn group_with(&mut self, doc: Doc, fit: Fit) -> Doc {
        self.wrap(doc, Node::Group(doc, fit), self.measure(doc).grouped(fit))
    }

    /// Adds a group or an indentation around `inner`, unless that has no place to break.
    #[inline]
    fn wrap(&mut self, inner: Doc, node: Node, measure: Measure) -> Doc {
        let is_solid = measure.is_one_line() && !measure.has_break();
        if is_solid && inner != Doc::EMPTY { inner } else { self.push(node, measure) }
    }

    /// The content of `doc` if it is a group, or else `doc`.
    #[inline]
    pub(crate) fn ungrouped(&self, doc: Doc) -> Doc {
        match self.entry(doc).node {
            Node::Group(inner, _) => inner,
            _ => doc,
        }
    }

    /// `doc` and then `more`, which goes inside the group that `doc` ends with, if it ends with one.
    pub(crate) fn append_in_last_group(&mut self, doc: Doc, more: Doc) -> Doc {
        match self.entry(doc).node {
            Node::Group(inner, fit) => {
                let inner = self.concat(inner, more);
                self.group_with(inner, fit)
            }
            Node::Concat(left, right)
                if matches!(self.entry(right).node, Node::Group(..) | Node::Concat(..)) =>
            {
                let right = syntax::with_stack(|| self.append_in_last_group(right, more));
                self.concat(left, right)
            }
            _ => self.concat(doc, more),
        }
    }

    /// The first two bytes of `doc` when it is flat.
    pub(crate) fn first_bytes(&self, doc: Doc) -> [Option<u8>; 2] {
        let mut bytes = self.flat_texts(doc, |left, right| (left, right)).flat_map(str::bytes);
        [bytes.next(), bytes.next()]
    }

    /// The last byte of `doc` when it is flat, and the one before it.
    pub(crate) fn last_bytes(&self, doc: Doc) -> [Option<u8>; 2] {
        let mut bytes = self.flat_texts(doc, |left, right| (right, left)).flat_map(|text| text.bytes().rev());
        [bytes.next(), bytes.next()]
    }

    /// The texts of `doc` when it is flat. `order` says which half of a concatenation comes first.
    fn flat_texts(&self, doc: Doc, order: fn(Doc, Doc) -> (Doc, Doc)) -> impl Iterator<Item = &str> {
        let mut rest = vec![doc];
        std::iter::from_fn(move || {
            loop {
                let entry = self.entry(rest.pop()?);
                match entry.node {
                    Node::Text { start, end } => return Some(&self.texts[start as usize..end as usize]),
                    Node::Line => return Some("\n"),
                    Node::Break | Node::FlexBreak | Node::CollapseLines => {
                        return Some(&" "[..entry.measure.width as usize]);
                    }
                    Node::Concat(left, right) => {
                        let (first, second) = order(left, right);
                        rest.extend([second, first]);
                    }
                    Node::ForceUnfit(inner)
                    | Node::Group(inner, _)
                    | Node::Nest(inner, _)
                    | Node::NestIfBroken(inner, _)
                    | Node::NoLimit(inner) => rest.push(inner),
                }
            }
        })
    }

    /// Makes the groups around `doc` break, up to the nearest optimistic one.
    pub(crate) fn force_unfit(&mut self, doc: Doc) -> Doc {
        self.push(Node::ForceUnfit(doc), Measure::FORCED)
    }

    pub(crate) fn nest(&mut self, doc: Doc, indent: Indent) -> Doc {
        self.wrap(doc, Node::Nest(doc, indent), self.measure(doc))
    }

    /// Indents `doc` only if the group around it does not fit.
    pub(crate) fn nest_if_broken(&mut self, doc: Doc, indent: Indent) -> Doc {
        self.wrap(doc, Node::NestIfBroken(doc, indent), self.measure(doc))
    }

    /// Lays `doc` out as if lines had no end.
    pub(crate) fn no_limit(&mut self, doc: Doc) -> Doc {
        self.push(Node::NoLimit(doc), self.measure(doc).without_limit())
    }

    /// The text of `doc`, with lines of at most `width` columns where its breaks allow that.
    pub(crate) fn render(&self, doc: Doc, width: u32) -> String {
        render::render(self, doc, Some(width), self.source_length + self.source_length / 4)
    }

    /// The text of `doc` with every group flat.
    pub(crate) fn render_unlimited(&self, doc: Doc) -> String {
        render::render(self, doc, None, 0)
    }
}
