//! What an editor may fold, in every layer.

use syntax::Element;
use syntax::SyntaxKind::*;
use syntax::ast::Call;

use crate::analysis::Document;
use crate::{Source, TextRange, TextSize};

/// Lines that an editor may fold.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Fold {
    /// From the opener to the end of the last line to hide. A closer that starts its line stays in view.
    pub range: TextRange,
    /// What it holds.
    pub kind: FoldKind,
}

/// What a fold holds.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum FoldKind {
    /// A block, a clause, a container, a literal or an element.
    Code,
    /// Comments.
    Comment,
    /// A run of `alias`, `import`, `require` and `use`.
    Imports,
}

/// A range in its layer, and whether a closer follows it or ends it.
type Found = (TextRange, FoldKind, bool);

pub(crate) fn folds(document: Document<'_>) -> Vec<Fold> {
    let mut folds = Vec::new();
    document.layer().walk(document.text(), &mut |levels| {
        let level = levels.innermost();
        let mut found: Vec<Found> = Vec::new();
        if let Some(root) = level.elixir() {
            root.descendants().for_each(|element| elixir(element, &mut found));
            comments(root, level.text, &mut found);
        } else if let Some(template) = level.template() {
            let kind = |fold: &heex::Fold| {
                if fold.kind == heex::FoldKind::Comment { FoldKind::Comment } else { FoldKind::Code }
            };
            found.extend(template.folds().iter().map(|fold| (fold.range, kind(fold), true)));
        }
        folds.extend(found.into_iter().filter_map(|(range, kind, closed)| {
            fold(document.source, levels.range_in_file(range), kind, closed)
        }));
    });
    // Of the folds that start on one line, an editor takes one: the largest.
    folds.sort_by_key(|fold| {
        (document.source.line_at(fold.range.start()), std::cmp::Reverse(fold.range.end()))
    });
    folds.dedup_by_key(|fold| document.source.line_at(fold.range.start()));
    folds
}

fn fold(source: &Source, range: TextRange, kind: FoldKind, has_closer: bool) -> Option<Fold> {
    let last = source.line_at(range.end()).checked_sub(has_closer.into())?;
    let end = source.line_range(last)?.end().min(range.end());
    (last > source.line_at(range.start())).then(|| Fold { range: TextRange::new(range.start(), end), kind })
}

fn elixir(element: Element<'_>, found: &mut Vec<Found>) {
    match element.kind() {
        DO_BLOCK => {
            let keywords: Vec<Element<'_>> =
                element.flat_code().filter(|child| matches!(child.kind(), DO | SECTION | END)).collect();
            for (at, keyword) in keywords.iter().enumerate().filter(|(_, keyword)| keyword.kind() != END) {
                let next = keywords.get(at + 1);
                found.push((
                    keyword.range().cover_offset(next.unwrap_or(&element).range().end()),
                    FoldKind::Code,
                    next.is_some(),
                ));
            }
            directives(element, found);
        }
        SOURCE_FILE => directives(element, found),
        CLAUSE => found.push((element.range(), FoldKind::Code, false)),
        kind if kind.is_literal() => found.push((
            element.range(),
            FoldKind::Code,
            element.literal().is_some_and(|it| it.form().is_heredoc()),
        )),
        LAMBDA | LIST | TUPLE | BITSTRING | MAP | PARENS | ARGS => {
            let mut backward = element.children().rev();
            if backward.next().is_some_and(|last| last.kind().is_closer()) {
                found.push((
                    element.range(),
                    FoldKind::Code,
                    backward.next().is_some_and(|space| space.text().contains('\n')),
                ));
            }
        }
        _ => {}
    }
}

fn directives(body: Element<'_>, found: &mut Vec<Found>) {
    let is_directive = |statement: &Element<'_>| {
        Call::cast(*statement)
            .is_some_and(|call| matches!(call.local_name(), Some("alias" | "import" | "require" | "use")))
    };
    let statements: Vec<Element<'_>> = body.expressions().collect();
    for run in statements.split(|statement| !is_directive(statement)).filter(|run| run.len() > 1) {
        found.push((run[0].range().cover(run[run.len() - 1].range()), FoldKind::Imports, false));
    }
}

/// Runs of comments that have their lines to themselves.
fn comments(root: Element<'_>, text: &str, found: &mut Vec<Found>) {
    let before = |offset: TextSize| text[..offset.into()].trim_end_matches([' ', '\t']);
    let own_line =
        |comment: &TextRange| before(comment.start()).chars().next_back().is_none_or(|char| char == '\n');
    let comments: Vec<TextRange> = root
        .descendants()
        .filter(|element| element.kind() == COMMENT)
        .map(Element::range)
        .filter(own_line)
        .collect();
    for run in comments
        .chunk_by(|above, below| matches!(&before(below.start())[above.end().into()..], "\n" | "\r\n"))
    {
        found.push((run[0].cover(run[run.len() - 1]), FoldKind::Comment, false));
    }
}
