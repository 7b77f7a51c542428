//! What an editor may fold, in every layer.
//!
//! Each layer proposes candidates. An editor shows one fold for a line and needs folds to nest, so the best
//! candidate of each line is kept, and overlaps are then cut away.

mod elixir;
#[cfg(test)]
mod tests;

use std::cmp::Reverse;

use crate::analysis::Document;
use crate::{Source, TextRange};

/// Lines that an editor may fold.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Fold {
    /// From the opener to the end of the last line to hide. A closer that starts its line stays in view.
    /// The lines of two folds are either apart, or those of one lie within those of the other.
    pub range: TextRange,
    /// What it holds.
    pub kind: FoldKind,
}

/// What a fold holds.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum FoldKind {
    /// A statement, a block, a clause, a container, a literal or an element.
    Code,
    /// Comments.
    Comment,
    /// A run of `alias`, `import`, `require` and `use`.
    Imports,
}

/// Something that could fold. Its range includes its closer.
#[derive(Clone, Copy)]
struct Candidate {
    range: TextRange,
    kind: FoldKind,
    shape: Shape,
}

/// How a candidate ends. Of the candidates that start on one line, the earliest shape here wins.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Shape {
    /// Several comments or directives, which fold as one.
    Run,
    /// What stands before a `do`. It ends at the `do`, on whose line the block's own fold starts.
    BlockHead,
    /// Its closer starts a line.
    Closed,
    /// Its closer is on a line that starts with an inner closer, as the parenthesis of `end)` is.
    ClosedAfterInner,
    /// The patterns of a clause. They end at the `->`, on whose line the body's fold starts.
    ClauseHead,
    /// Its last line is content like any other.
    Open,
}

/// A candidate with its lines in the file.
struct Placed {
    candidate: Candidate,
    first_line: u32,
    last_hidden_line: u32,
}

pub(crate) fn folds(document: Document<'_>) -> Vec<Fold> {
    let mut placed = Vec::new();
    document.layer().walk(document.text(), &mut |levels| {
        let level = levels.innermost();
        let candidates = match (level.elixir(), level.template()) {
            (Some(root), _) => elixir::candidates(root, level.text),
            (_, Some(template)) => template.folds().into_iter().map(template_candidate).collect(),
            _ => Vec::new(),
        };
        for candidate in candidates {
            let in_file = Candidate { range: levels.range_in_file(candidate.range), ..candidate };
            placed.extend(Placed::new(in_file, document.source));
        }
    });
    // A candidate that hides nothing still wins its line, or the statement `x = [⏎]` would hide its closer.
    placed.sort_by_key(|it| (it.first_line, it.candidate.shape, Reverse(it.last_hidden_line)));
    placed.dedup_by_key(|it| it.first_line);
    placed.retain(Placed::hides_lines);
    cut_overlaps(&mut placed);
    placed.iter().filter(|it| it.hides_lines()).filter_map(|it| it.fold(document.source)).collect()
}

fn template_candidate(fold: heex::Fold) -> Candidate {
    let kind = if fold.kind == heex::FoldKind::Comment { FoldKind::Comment } else { FoldKind::Code };
    Candidate { range: fold.range, kind, shape: Shape::Closed }
}

/// Shortens folds until they nest. They are in order of their first lines, which all differ.
fn cut_overlaps(folds: &mut [Placed]) {
    let mut enclosing: Vec<usize> = Vec::new();
    for index in 0..folds.len() {
        let (earlier, later) = folds.split_at_mut(index);
        let fold = &mut later[0];
        while let Some(&outer) = enclosing.last() {
            let outer = &mut earlier[outer];
            let starts_inside = fold.first_line <= outer.last_hidden_line;
            if starts_inside && outer.candidate.range.contains_range(fold.candidate.range) {
                // The outer fold keeps its closer in view, so the inner one cannot hide that line.
                fold.last_hidden_line = fold.last_hidden_line.min(outer.last_hidden_line);
            }
            if fold.last_hidden_line <= outer.last_hidden_line {
                break;
            }
            outer.last_hidden_line = outer.last_hidden_line.min(fold.first_line - 1);
            enclosing.pop();
        }
        enclosing.push(index);
    }
}

impl Placed {
    /// None if the candidate is all on one line.
    fn new(candidate: Candidate, source: &Source) -> Option<Placed> {
        let first_line = source.line_at(candidate.range.start());
        let last_line = source.line_at(candidate.range.end());
        if first_line == last_line {
            return None;
        }
        let last_hidden_line = match candidate.shape {
            Shape::Run | Shape::Open => last_line,
            Shape::BlockHead | Shape::ClauseHead | Shape::Closed | Shape::ClosedAfterInner => last_line - 1,
        };
        Some(Placed { candidate, first_line, last_hidden_line })
    }

    fn hides_lines(&self) -> bool {
        self.last_hidden_line > self.first_line
    }

    fn fold(&self, source: &Source) -> Option<Fold> {
        let Candidate { range, kind, .. } = self.candidate;
        let end = source.line_range(self.last_hidden_line)?.end().min(range.end());
        Some(Fold { range: TextRange::new(range.start(), end), kind })
    }
}
