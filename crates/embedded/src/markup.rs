//! Test markup: `$$` is the caret, `[|…|]` a span and `{|Name:…|}` a named span. Spans nest.
//!
//! An opener that is never closed, and a closer that closes nothing, are ordinary text.

use syntax::{
    Checks, Highlight, Injection, Language, NamedTree, Syntax, TextLen, TextRange, TextSize,
    VirtualCharsBuilder, span,
};

use crate::scan::run_end;
use crate::tree::{Builder, Kind, Tree, children};

/// A text without its marks, and what they marked. Offsets count bytes of `text`.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Markup {
    pub text: String,
    /// The last `$$`.
    pub caret: Option<TextSize>,
    /// In the order of their openers.
    pub spans: Vec<MarkedSpan>,
}

/// What `[|…|]` or `{|Name:…|}` encloses.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct MarkedSpan {
    pub name: Option<String>,
    pub range: TextRange,
}

impl Markup {
    /// Lifts the marks out of `source`.
    pub fn parse(source: &str) -> Markup {
        let mut markup = Markup::default();
        let mut open = Vec::new();
        let mut done = 0;
        for (range, mark) in marks(source) {
            markup.text += &source[done..range.start().into()];
            done = range.end().into();
            let here = markup.text.text_len();
            match mark {
                Mark::Caret => markup.caret = Some(here),
                Mark::Open { .. } => {
                    let name = source[range][2..].strip_suffix(':').map(String::from);
                    open.push(markup.spans.len());
                    markup.spans.push(MarkedSpan { name, range: TextRange::empty(here) });
                }
                Mark::Close { .. } => {
                    if let Some(span) = open.pop().map(|index| &mut markup.spans[index]) {
                        span.range = span.range.cover_offset(here);
                    }
                }
            }
        }
        markup.text += &source[done..];
        markup
    }

    /// The ranges of all spans.
    pub fn ranges(&self) -> Vec<TextRange> {
        self.spans.iter().map(|span| span.range).collect()
    }
}

#[derive(Clone, Copy)]
enum Mark {
    Caret,
    Open { closer: Option<TextRange> },
    Close { opener: TextRange },
}

/// The marks of a text, in order and properly nested.
fn marks(text: &str) -> Vec<(TextRange, Mark)> {
    let bytes = text.as_bytes();
    let mut marks = Vec::new();
    // The indices in `marks` of the openers that wait for `|]`, and for `|}`.
    let mut open: [Vec<usize>; 2] = Default::default();
    let waiting = |closer: u8| usize::from(closer == b'}');
    let mut at = 0;
    while at < bytes.len() {
        let mut end = at + 2;
        let mark = match bytes[at..] {
            [b'$', b'$', ..] => Some(Mark::Caret),
            // In `[|[|]` the second bracket is what is marked.
            [b'[', b'|', closer @ (b']' | b'}'), ..] if !open[waiting(closer)].is_empty() => None,
            [b'[', b'|', ..] => {
                open[0].push(marks.len());
                Some(Mark::Open { closer: None })
            }
            [b'{', b'|', ..] => {
                end = run_end(text, end, |byte| byte.is_ascii_alphanumeric() || b"_/!-.".contains(byte)) + 1;
                (end > at + 3 && bytes.get(end - 1) == Some(&b':')).then(|| {
                    open[1].push(marks.len());
                    Mark::Open { closer: None }
                })
            }
            [b'|', closer @ (b']' | b'}'), ..] => open[waiting(closer)].pop().map(|index| {
                let others = &mut open[1 - waiting(closer)];
                others.truncate(others.partition_point(|&other| other < index));
                let (opener, mark): &mut (TextRange, Mark) = &mut marks[index];
                *mark = Mark::Open { closer: Some(span(at, end)) };
                Mark::Close { opener: *opener }
            }),
            _ => None,
        };
        marks.extend(mark.map(|mark| (span(at, end), mark)));
        at = if mark.is_some() { end } else { at + 1 };
    }
    marks.retain(|(_, mark)| !matches!(mark, Mark::Open { closer: None }));
    marks
}

pub(crate) struct MarkedElixir {
    tree: Tree,
    marks: Vec<(TextRange, Mark)>,
}

pub(crate) fn parse(text: &str) -> MarkedElixir {
    let (mut tree, marks) = (Builder::new(text), marks(text));
    for (range, _) in &marks {
        tree.token(Kind::Code, range.start().into());
        tree.token(Kind::Mark, range.end().into());
    }
    tree.token(Kind::Code, text.len());
    MarkedElixir { tree: tree.finish(), marks }
}

impl Syntax for MarkedElixir {
    fn tree(&self) -> NamedTree {
        self.tree.tree()
    }

    fn highlight(&self, range: TextRange, out: &mut Vec<Highlight>) {
        self.tree.highlight(range, out);
    }

    fn injections(&self) -> Vec<Injection> {
        let mut chars = VirtualCharsBuilder::default();
        for (kind, range, child) in children(&self.tree.root, 0.into()) {
            if let (Kind::Code, Some(token)) = (kind, child.as_token()) {
                chars.push_verbatim(token.text(), range.start());
            }
        }
        let ranges = vec![TextRange::up_to(self.tree.root.text_len())];
        vec![Injection {
            language: Language::Elixir,
            chars: chars.finish(0.into()),
            ranges,
            checks: Checks::Warnings,
        }]
    }

    fn partners(&self, offset: TextSize) -> Vec<TextRange> {
        match self.marks.iter().find(|(range, _)| range.contains(offset)) {
            Some(&(opener, Mark::Open { closer: Some(closer) }) | &(closer, Mark::Close { opener })) => {
                vec![opener, closer]
            }
            _ => Vec::new(),
        }
    }
}
