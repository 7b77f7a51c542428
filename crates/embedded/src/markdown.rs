//! The text of docs: doctests and fenced code to inject, and prose to spell. It reads whole lines.

mod doctest;
mod prose;

use rowan::NodeOrToken;
use syntax::{Checks, Highlight, Injection, Language, NamedTree, Syntax, TextRange, VirtualCharsBuilder};

use crate::registry::Languages;
use crate::scan::run_end;
use crate::sections::Extent;
use crate::tree::{Builder, Kind, Tree, children};

pub(crate) struct Doc {
    tree: Tree,
    /// The language of each `Fenced` node, in order.
    fenced_languages: Vec<Language>,
}

impl Doc {
    pub(crate) fn len(&self) -> syntax::TextSize {
        self.tree.root.text_len()
    }
}

#[derive(Clone, Copy)]
struct Line<'a> {
    start: usize,
    indent: usize,
    /// Without the indentation and the line end.
    content: &'a str,
    /// The start of the next line.
    next: usize,
}

impl<'a> Line<'a> {
    fn at(text: &'a str, start: usize) -> Option<Line<'a>> {
        let rest = text.as_bytes().get(start..).filter(|rest| !rest.is_empty())?;
        let next = memchr::memchr(b'\n', rest).map_or(text.len(), |at| start + at + 1);
        let first = run_end(text, start, |byte| matches!(byte, b' ' | b'\t'));
        Some(Line { start, indent: first - start, content: text[first..next].trim_ascii_end(), next })
    }

    fn content_start(&self) -> usize {
        self.start + self.indent
    }

    fn content_end(&self) -> usize {
        self.content_start() + self.content.len()
    }

    /// The backticks or tildes of a fence, and the words after them.
    fn fence(&self) -> Option<(&'a str, &'a str)> {
        let mark = self.content.bytes().next().filter(|mark| b"`~".contains(mark))?;
        let (fence, info) = self.content.split_at(run_end(self.content, 0, |&byte| byte == mark));
        (fence.len() >= 3 && !info.contains('`')).then(|| (fence, info.trim_ascii_start()))
    }

    fn starts_list_item(&self) -> bool {
        let after_number = self.content.trim_start_matches(|digit: char| digit.is_ascii_digit());
        let marks: &[char] =
            if after_number.len() < self.content.len() { &['.', ')'] } else { &['*', '-', '+'] };
        after_number.strip_prefix(marks).is_some_and(|rest| rest.starts_with(' '))
    }
}

pub(crate) fn parse(text: &str, languages: &Languages, extent: Extent) -> Doc {
    let mut tree = Builder::new(text);
    let mut fenced_languages = Vec::new();
    // The column of the text of the list item that is open. Code is indented by four more.
    let mut margin = 0;
    let mut in_paragraph = false;
    let mut at = 0;
    while let Some(line) = Line::at(text, at) {
        at = line.next;
        if line.content.is_empty() {
            in_paragraph = false;
            if margin == 0 && extent.ends_after(&text.as_bytes()[..at]) {
                tree.stop_at(at);
                break;
            }
        } else if doctest::starts(&line) {
            tree.token(Kind::Text, line.start);
            (at, in_paragraph) = (doctest::parse(text, line, &mut tree), false);
        } else if let Some((fence, info)) = line.fence() {
            let id = info.split([' ', '\t', ',', '{']).next().unwrap_or(info);
            let fence = Fence { opener: line, marks: fence, language: languages.named(id, &[]) };
            (at, in_paragraph) = (fenced(text, fence, &mut tree, &mut fenced_languages), false);
        } else if !in_paragraph && (line.indent >= margin + 4 || text[line.start..].starts_with('\t')) {
            tree.token(Kind::Text, line.start);
            tree.token(Kind::Verbatim, line.next);
        } else {
            if line.starts_list_item() {
                margin = line.indent + line.content.find(' ').unwrap_or(0) + 1;
            } else if !in_paragraph && line.indent < margin {
                margin = line.indent;
            }
            in_paragraph = !line.content.starts_with('#');
        }
    }
    Doc { tree: tree.finish(), fenced_languages }
}

/// How a fenced block opens.
struct Fence<'a> {
    opener: Line<'a>,
    /// The backticks or tildes.
    marks: &'a str,
    language: Option<Language>,
}

/// Takes a fenced block, and returns the start of the line after it.
fn fenced(text: &str, fence: Fence, tree: &mut Builder, fenced_languages: &mut Vec<Language>) -> usize {
    let Fence { opener, marks, language } = fence;
    let mark = |tree: &mut Builder, line: Line, before: Kind| {
        tree.token(before, line.content_start());
        tree.token(Kind::Mark, line.content_end());
        tree.token(Kind::Whitespace, line.next);
    };
    let closes =
        |line: &Line| line.fence().is_some_and(|(found, info)| found.starts_with(marks) && info.is_empty());
    mark(tree, opener, Kind::Text);
    let mut at = opener.next;
    while let Some(line) = Line::at(text, at) {
        if closes(&line) {
            mark(tree, line, Kind::Verbatim);
            return line.next;
        } else if doctest::starts(&line) {
            tree.token(Kind::Verbatim, line.start);
            at = doctest::parse(text, line, tree);
        } else if let Some(language) = language.filter(|_| !line.content.is_empty()) {
            tree.token(Kind::Verbatim, line.start);
            tree.start_node(Kind::Fenced);
            fenced_languages.push(language);
            while let Some(line) = Line::at(text, at).filter(|line| !closes(line) && !doctest::starts(line)) {
                at = line.next;
            }
            tree.token(Kind::Code, at);
            tree.finish_node();
        } else {
            at = line.next;
        }
    }
    tree.token(Kind::Verbatim, at);
    at
}

impl Syntax for Doc {
    fn tree(&self) -> NamedTree {
        self.tree.tree()
    }

    fn highlight(&self, range: TextRange, out: &mut Vec<Highlight>) {
        self.tree.highlight(range, out);
    }

    fn injections(&self) -> Vec<Injection> {
        let mut fenced_languages = self.fenced_languages.iter().copied();
        let injection = |(kind, range, child): (Kind, TextRange, crate::tree::Element)| {
            let mut chars = VirtualCharsBuilder::default();
            for (kind, range, child) in children(child.into_node()?, range.start()) {
                if let (Kind::Code, NodeOrToken::Token(token)) = (kind, child) {
                    chars.push_verbatim(token.text(), range.start());
                }
            }
            let chars = chars.finish(range.end());
            let language = if kind == Kind::Fenced { fenced_languages.next()? } else { Language::Elixir };
            let checks = if kind == Kind::Doctest { Checks::Warnings } else { Checks::Off };
            Some(Injection { language, ranges: vec![chars.extent()], chars, checks })
        };
        children(&self.tree.root, 0.into()).filter_map(injection).collect()
    }

    fn prose(&self) -> Vec<TextRange> {
        let mut ranges = Vec::new();
        for (kind, range, child) in children(&self.tree.root, 0.into()) {
            if let (Kind::Text, NodeOrToken::Token(token)) = (kind, child) {
                prose::find(token.text(), range.start(), &mut ranges);
            }
        }
        ranges
    }
}
