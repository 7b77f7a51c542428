//! Formats Elixir as `Code.format_string!` does.
//!
//! `lower` reads a text into a `tree`, `print` builds its document, and `check` reads the result again.

mod check;
mod lower;
mod migrate;
mod normalize;
mod operator;
mod print;
mod range;
mod sigil;
mod spelling;
#[cfg(test)]
mod tests;
mod tree;

use syntax::TextRange;

use crate::doc::{self, Doc, Docs, Indent};
use crate::error::{Error, ErrorKind};
use crate::options::Options;
use lower::{Extent, Program};
use operator::Infix;
pub(crate) use range::format_range;
pub(crate) use sigil::{Sigil, SigilFormatter};
use tree::Kind;

/// No larger file is analysed, and the formatter keeps the same limit, as its trees and documents grow with the text.
const MAX_INPUT: usize = 32 << 20;

/// An expression of a template.
#[derive(Debug)]
pub(crate) struct Expression {
    /// What `Code.quoted_to_algebra` gives for the expression and its comments.
    pub(crate) doc: Doc,
    pub(crate) shape: Shape,
}

/// The forms that the layout of an attribute tells apart. An expression with a comment is always `Other`.
#[derive(Debug, PartialEq, Eq)]
pub(crate) enum Shape {
    /// A string without interpolation. Its content keeps every escape but that of the closing delimiter.
    String {
        content: String,
        is_heredoc: bool,
    },
    /// A string with interpolation, a bitstring, or a `<>` operation.
    Binary,
    /// A list or a charlist without interpolation that is not empty, or clauses in parentheses.
    List,
    Other,
}

/// Formats a whole file, and refuses a result that is not the same program.
pub(crate) fn format_file(text: &str, options: &Options, sigils: SigilFormatter) -> Result<String, Error> {
    format(text, Extent::Whole, 0, options, sigils)
}

/// Formats whole lines that are to be indented by `indent` columns.
fn format(
    text: &str,
    extent: Extent,
    indent: u16,
    options: &Options,
    sigils: SigilFormatter,
) -> Result<String, Error> {
    let too_large = |message| Error::new(ErrorKind::Syntax, TextRange::default(), message);
    if text.len() > MAX_INPUT {
        return Err(too_large(format!(
            "this text is larger than {} MiB, so it is not formatted",
            MAX_INPUT >> 20
        )));
    }
    let mut program = lower::read(text, extent)?;
    let mut docs = Docs::for_source(text.len());
    let mut doc = print::program(&mut docs, &mut program, extent, options, Some(sigils))?;
    if doc == Doc::EMPTY {
        return Ok(String::new());
    }
    let margin = docs.bytes(&" ".repeat(indent.into()));
    doc = docs.nest(doc, Indent::By(indent));
    doc = docs.concat_all([margin, doc, Doc::LINE]);
    let output = docs.render(doc, options.line_length);
    drop(docs);
    if output.len() > doc::MAX_OUTPUT {
        let limit = doc::MAX_OUTPUT >> 20;
        return Err(too_large(format!(
            "indented, this text would be larger than {limit} MiB, so it is not formatted"
        )));
    }
    if output != text {
        check::same_program(&program, &output, extent)?;
    }
    Ok(output)
}

/// Builds the document of the `code` of a template, printed from its quoted form. The range of an error counts in
/// `code`. `sigils` formats the `~H` sigils in it; Mix does that in a `.heex` file, but not inside another sigil.
pub(crate) fn expression(
    docs: &mut Docs,
    code: &str,
    options: &Options,
    sigils: Option<SigilFormatter>,
) -> Result<Expression, Error> {
    let mut program = lower::read(code, Extent::Whole)?;
    let shape = shape(&program);
    Ok(Expression { doc: print_quoted(docs, &mut program, options, sigils)?, shape })
}

/// Whether `after`, which [`expression`] printed for `before`, is the same program with the same comments.
pub(crate) fn is_same_expression(before: &str, after: &str, options: &Options) -> bool {
    if before == after {
        return true;
    }
    let Ok(mut program) = lower::read(before, Extent::Whole) else { return false };
    // Printing is what leaves the tree migrated.
    print_quoted(&mut Docs::new(), &mut program, options, None).is_ok()
        && check::same_program(&program, after, Extent::Whole).is_ok()
}

fn print_quoted(
    docs: &mut Docs,
    program: &mut Program<'_>,
    options: &Options,
    sigils: Option<SigilFormatter>,
) -> Result<Doc, Error> {
    normalize::normalize(&mut program.tree, program.root, options);
    print::program(docs, program, Extent::Whole, options, sigils)
}

fn shape(program: &Program<'_>) -> Shape {
    let root = &program.tree[program.root];
    let content = || program.tree.plain_content(program.root);
    match root.kind {
        _ if !program.comments.is_empty() => Shape::Other,
        Kind::String(delimiter) => match content() {
            Some(content) => Shape::String { content: content.to_owned(), is_heredoc: delimiter.is_heredoc },
            None => Shape::Binary,
        },
        Kind::Bitstring | Kind::Binary(Infix::Concat) => Shape::Binary,
        Kind::Charlist(_) if content().is_some_and(|content| !content.is_empty()) => Shape::List,
        Kind::List | Kind::ParenthesizedClauses if !root.children.is_empty() => Shape::List,
        _ => Shape::Other,
    }
}
