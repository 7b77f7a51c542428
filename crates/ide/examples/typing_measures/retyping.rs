//! How often a function that is deleted and typed again comes out as it was.

use std::collections::BTreeMap;
use std::ops::Range;

use heex::ast::{AstNode, Block};
use heex::{Dialect, Template};
use rayon::prelude::*;
use syntax::SyntaxKind::*;
use syntax::ast::Call;
use syntax::{Element, Literal, Syntax, TextRange};

use crate::editor::{Closing, Editor};
use crate::{File, Score};

const SAMPLE: usize = 2000;

/// Who types, and what counts as the same function.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Trial {
    /// Someone who relies on the assists leaves the file quoting as before.
    Relying,
    /// The same, though they do not even type the spaces past the margin of a heredoc, which no assist can know.
    RelyingWithoutSpaces,
    /// Someone who types every closer gets the same lines, but for their indentation.
    InFull,
    /// They get the same indentation too.
    InFullWithLayout,
}

pub fn measure(files: &[File], trial: Trial, closing: Closing) -> Score {
    let all: Vec<(&File, Range<usize>)> =
        files.iter().flat_map(|file| functions(file).map(move |range| (file, range))).collect();
    let count = SAMPLE.min(all.len());
    let sample: Vec<_> = (0..count).map(|index| &all[index * all.len() / count]).collect();
    let misses =
        sample.par_iter().filter_map(|(file, range)| retype(file, range.clone(), trial, closing)).collect();
    Score { trials: count, misses }
}

/// The clauses of `def` and `defp`.
fn functions(file: &File) -> impl Iterator<Item = Range<usize>> {
    let is_function = |element: &Element<'_>| {
        Call::cast(*element).is_some_and(|call| matches!(call.local_name(), Some("def" | "defp")))
    };
    Element::root(file.parse.green())
        .descendants()
        .filter(is_function)
        .map(|function| function.range().into())
}

/// Describes the result, if it differs.
fn retype(file: &File, function: Range<usize>, trial: Trial, closing: Closing) -> Option<String> {
    let original = &file.text[function.clone()];
    let mut added = Added::default();
    if matches!(trial, Trial::Relying | Trial::RelyingWithoutSpaces) {
        added.in_elixir(original, 0);
    }
    let steps =
        if trial == Trial::RelyingWithoutSpaces { BTreeMap::new() } else { steps_in_strings(original) };
    let mut editor = Editor::open(&file.text, closing);
    let wanted = editor.quote();
    editor.replace(function.clone(), "");
    let after = file.text.len() - function.end;
    let is_typed = type_out(&mut editor, original, &added, &steps, after).is_some();
    let is_same = match trial {
        Trial::Relying | Trial::RelyingWithoutSpaces => editor.quote() == wanted,
        Trial::InFull => {
            editor.source().text().lines().map(str::trim_start).eq(file.text.lines().map(str::trim_start))
        }
        Trial::InFullWithLayout => editor.source().text() == file.text,
    };
    (!is_typed || !is_same).then(|| {
        let (source, line) = (editor.source(), file.text[..function.start].matches('\n').count() + 1);
        format!(
            "{}:{line}: became\n{}\n",
            file.path.display(),
            &source.text()[function.start..source.text().len() - after]
        )
    })
}

/// Gives up where a closer that should have been added is not next. The last `after` bytes of the file are not ours.
fn type_out(
    editor: &mut Editor,
    original: &str,
    added: &Added,
    steps: &BTreeMap<usize, isize>,
    after: usize,
) -> Option<()> {
    let ahead = |editor: &Editor| {
        let source = editor.source();
        source.text().get(editor.caret..source.text().len() - after).unwrap_or_default().to_owned()
    };
    let mut at = 0;
    while let Some(char) = original[at..].chars().next() {
        let rest = &original[at..];
        if let Some(&end) = added.0.get(&at) {
            let (ahead, closer) = (ahead(editor), &original[at..end]);
            editor.caret += ahead.len() - ahead.trim_ascii_start().strip_prefix(closer)?.len();
            at = end;
        } else if let Some(ending) = ["\r\n", "\n"].into_iter().find(|ending| rest.starts_with(ending)) {
            at = original.len() - rest[ending.len()..].trim_start_matches([' ', '\t']).len();
            // A closer that waits on a line of its own is reached by moving down.
            if !(added.0.contains_key(&at) && ahead(editor).starts_with(ending)) {
                editor.press(ending);
            }
            let step = steps.get(&at).copied().unwrap_or(0);
            (0..step).for_each(|_| editor.press(" "));
            for _ in step..0 {
                editor.source().text()[..editor.caret].ends_with(' ').then_some(())?;
                editor.replace(editor.caret - 1..editor.caret, "");
            }
        } else {
            editor.press(&rest[..char.len_utf8()]);
            at += char.len_utf8();
        }
    }
    Some(())
}

/// By how many spaces each line of a string's heredoc is further in than the one before, keyed by where its text starts.
///
/// The margin itself is left to the assists, and so is the line of the closing quotes.
fn steps_in_strings(text: &str) -> BTreeMap<usize, isize> {
    let (parse, mut steps) = (syntax::parse(text), BTreeMap::new());
    for element in Element::root(parse.green()).descendants() {
        let Some(literal) = element.literal().filter(|it| it.form().is_heredoc() && dialect(*it).is_none())
        else {
            continue;
        };
        let body = literal.body() + element.range().start();
        let (mut start, mut before) = (usize::from(body.start()), literal.indentation());
        for line in text[body].split_inclusive('\n') {
            let indent = line.len() - line.trim_start_matches(' ').len();
            let is_code = element.interpolations().any(|it| {
                it.range().contains((start as u32).into()) && usize::from(it.range().start()) < start
            });
            if !line.trim_ascii().is_empty() && !is_code {
                steps.insert(
                    start + indent,
                    indent as isize - std::mem::replace(&mut before, indent) as isize,
                );
            }
            start += line.len();
        }
    }
    steps
}

fn dialect(literal: Literal<'_>) -> Option<Dialect> {
    match literal.sigil_name()? {
        "H" => Some(Dialect::Heex),
        "E" | "L" => Some(Dialect::Eex),
        _ => None,
    }
}

/// The closers that the assists should add, from their starts to their ends. They are read off the original alone.
#[derive(Default)]
struct Added(BTreeMap<usize, usize>);

impl Added {
    fn add(&mut self, range: TextRange, offset: usize) {
        self.0.insert(offset + usize::from(range.start()), offset + usize::from(range.end()));
    }

    fn in_elixir(&mut self, text: &str, offset: usize) {
        let parse = syntax::parse(text);
        for element in Element::root(parse.green()).descendants() {
            let ends_line = |token: Element<'_>| ends_line(&text[token.range().end().into()..]);
            let first_arrow = || element.child(CLAUSE).and_then(|clause| clause.child(STAB_OP));
            let closer = match element.kind() {
                DO_BLOCK | LAMBDA if element.code().next().is_some_and(ends_line) => element.child(END),
                LAMBDA if first_arrow().is_some_and(ends_line) => element.child(END),
                INTERPOLATION => element.child(INTERPOLATION_END),
                _ => None,
            };
            closer
                .into_iter()
                .filter(|closer| !closer.range().is_empty())
                .for_each(|closer| self.add(closer.range(), offset));
            let Some(literal) = element.literal() else { continue };
            let Some(dialect) = dialect(literal) else { continue };
            let body = literal.body() + element.range().start();
            self.in_template(&text[body], offset + usize::from(body.start()), dialect);
        }
    }

    fn in_template(&mut self, text: &str, offset: usize, dialect: Dialect) {
        let template = Template::parse(text, dialect);
        for node in template.root().descendants() {
            if node.kind() == heex::SyntaxKind::EndTag {
                self.add(node.text_range(), offset);
            } else if let Some(block) = Block::cast(node)
                && let (Some(head), Some(end)) = (block.tags().next(), block.end_tag())
                && ends_line(&text[head.syntax().text_range().end().into()..])
            {
                self.add(end.syntax().text_range(), offset);
            }
        }
        let code = template.injections().into_iter().filter(|it| it.language == syntax::Language::Elixir);
        for range in code.flat_map(|injection| injection.ranges) {
            self.in_elixir(&text[range], offset + usize::from(range.start()));
        }
    }
}

/// Whether nothing but a comment is left on the line.
fn ends_line(rest: &str) -> bool {
    rest.trim_start_matches([' ', '\t']).starts_with(['\r', '\n', '#'])
}
