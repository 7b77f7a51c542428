//! Holds the output to be the same program as the input, with the same comments.
//!
//! `mix format` has a few faults that change a program, such as `<<a::(:b)>>` becoming `<<a:::b>>`. The output is read
//! again, and its tree is compared with the one that was printed.

use std::borrow::Cow;

use syntax::{TextRange, span, with_stack};

use super::lower::{self, Extent, Program};
use super::operator::Infix;
use super::spelling;
use super::tree::{Id, Kind, Node, Quotes, Tree};
use crate::edits;
use crate::error::{Error, ErrorKind};

/// Fails unless `output` reads as `printed`.
pub(super) fn same_program(printed: &Program<'_>, output: &str, extent: Extent) -> Result<(), Error> {
    let source = printed.tree.source();
    let refusal = |line: u32, fault: &str| {
        let message = format!(
            "`mix format` would {fault}, so the text is left as it is; write this line in another way"
        );
        Error::new(ErrorKind::ChangesProgram, range_of_line(source, line), message)
    };
    let reread = lower::read(output, extent).map_err(|error| {
        let offset = edits::offset_before_edits(source, output, error.range.start());
        let line = source[..offset.into()].matches('\n').count() as u32 + 1;
        refusal(line, "turn this into code with a syntax error")
    })?;
    let comparison = Comparison { old: &printed.tree, new: &reread.tree };
    if let Err(difference) = comparison.nodes(printed.root, reread.root, Kind::Block) {
        return Err(refusal(difference.line.unwrap_or(1), "change the meaning of this code"));
    }
    match changed_comment(printed, &reread) {
        Some(line) => Err(refusal(line, "lose or change a comment here")),
        None => Ok(()),
    }
}

/// The code on a line, which counts from 1.
fn range_of_line(source: &str, line: u32) -> TextRange {
    let start: usize = source.split_inclusive('\n').take(line as usize - 1).map(str::len).sum();
    let text = source[start..].lines().next().unwrap_or_default().trim_end();
    span(start + text.len() - text.trim_start().len(), start + text.len())
}

/// The line of a comment that one program has and the other lacks. Comments may change their order.
fn changed_comment(old: &Program<'_>, new: &Program<'_>) -> Option<u32> {
    let old_texts = old.comments.iter().map(|comment| spelling::comment(comment.text));
    let new_texts = new.comments.iter().map(|comment| Cow::Borrowed(comment.text));
    if old_texts.clone().eq(new_texts.clone()) {
        return None;
    }
    let mut old_texts: Vec<_> = old_texts.zip(old.comments.iter().map(|comment| comment.line)).collect();
    let mut new_texts: Vec<_> = new_texts.collect();
    old_texts.sort_unstable();
    new_texts.sort_unstable();
    let changed = old_texts.iter().enumerate().find(|(index, (text, _))| new_texts.get(*index) != Some(text));
    changed.map(|(_, (_, line))| *line).or((new_texts.len() > old_texts.len()).then_some(1))
}

/// Where the old tree differs from the new one.
struct Difference {
    line: Option<u32>,
}

struct Comparison<'c> {
    old: &'c Tree<'c>,
    new: &'c Tree<'c>,
}

impl Comparison<'_> {
    fn nodes(&self, old: Id, new: Id, parent: Kind) -> Result<(), Difference> {
        let (old, new) = (without_parentheses(self.old, old), without_parentheses(self.new, new));
        let outcome = if !self.are_alike(old, new, parent) {
            Err(Difference { line: None })
        } else if old.children.is_empty() {
            Ok(())
        } else {
            let mut pairs = old.children.iter().zip(new.children.iter());
            with_stack(|| {
                pairs.try_for_each(|(old_child, new_child)| self.nodes(old_child, new_child, old.kind))
            })
        };
        outcome.map_err(|difference| Difference { line: difference.line.or(old.line.map(u32::from)) })
    }

    /// Whether two nodes are the same apart from their children.
    #[inline]
    fn are_alike(&self, old: &Node, new: &Node, parent: Kind) -> bool {
        if old.children.len() != new.children.len() {
            return false;
        }
        let (old_text, new_text) = (self.old.str(old.text), self.new.str(new.text));
        match (quoted_kind(old), quoted_kind(new)) {
            (Kind::Number, Kind::Number) => {
                old_text == new_text || significant_digits(old_text).eq(significant_digits(new_text))
            }
            (Kind::Atom(old_quotes), Kind::Atom(new_quotes)) => {
                same_name(old_text, old_quotes, new_text, new_quotes)
            }
            (Kind::RemoteCall(old_quotes), Kind::RemoteCall(new_quotes)) => {
                // `map.field` and `module.function()` differ, but not after a module's name or in `&module.function/0`.
                let parentheses_matter = old.arguments().is_empty()
                    && !self.old.is_module(old.left())
                    && parent != Kind::Binary(Infix::Divide);
                same_name(old_text, old_quotes, new_text, new_quotes)
                    && !(parentheses_matter && old.closing_line.is_some() != new.closing_line.is_some())
            }
            // `()` is `nil`.
            (Kind::Block, Kind::Atom(_)) => new_text == "nil",
            (old_kind, new_kind) => old_kind == new_kind && old_text == new_text,
        }
    }
}

/// The node, or the negation in it if it is `(not a)`.
#[inline]
fn without_parentheses<'t>(tree: &'t Tree<'_>, id: Id) -> &'t Node {
    let mut node = &tree[id];
    while node.kind == Kind::Block
        && let Some(only) = node.children.only()
        && !tree.is_splice(&tree[only])
    {
        node = &tree[only];
    }
    node
}

/// One kind for all the ways to write one quoted form.
#[inline]
fn quoted_kind(node: &Node) -> Kind {
    match node.kind {
        Kind::Key(quotes) => Kind::Atom(quotes),
        Kind::InterpolatedKey => Kind::InterpolatedAtom,
        Kind::Keywords
        | Kind::SplicedKeywords
        | Kind::DoBlock
        | Kind::Clauses
        | Kind::ParenthesizedClauses => Kind::List,
        Kind::Pair => Kind::Tuple,
        kind => kind,
    }
}

fn significant_digits(number: &str) -> impl Iterator<Item = u8> {
    number.bytes().filter(|byte| *byte != b'_').map(|byte| byte.to_ascii_lowercase())
}

/// Names keep their escapes, so a backslash means the same only if both have quotes or neither has.
fn same_name(old: &str, old_quotes: Quotes, new: &str, new_quotes: Quotes) -> bool {
    old == new && ((old_quotes == Quotes::None) == (new_quotes == Quotes::None) || !old.contains('\\'))
}
