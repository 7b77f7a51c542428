//! Reparses a few rows of a long list, map or block, and keeps the others.
//!
//! A row is an element, a statement or a clause that starts a line. The statement is read again with most of its rows
//! left out, so the real grammar judges the edit in its real place. If the rows on both sides of the edit come out as
//! they were, so would all the others.

use std::ops::Range;

use rowan::GreenNode;
use text_size::{TextRange, TextSize};

use super::statement::{Extent, Reader};
use super::{Data, Holder, Item, Role, Scope, body, quoted};
use crate::SyntaxKind::*;
use crate::lexer::lines;
use crate::{Children, Element, WIDE_NODE, chunks, span};

/// The statement `item`, which starts at `start` of `text`, after the edit; and how many bytes were read.
/// None unless the edit is among the rows of a wide node, and the statement is valid both before and after it.
pub(super) fn patched(
    item: &Item,
    start: TextSize,
    text: &str,
    deleted: TextRange,
    inserted: TextSize,
) -> Option<(Item, usize)> {
    let Role::Statement(scope) = item.0.role else { return None };
    // A statement this short seldom has a wide node, and costs little to read again whole.
    if usize::from(item.text_len()) < 2 * WIDE_NODE || item.is_broken() {
        return None;
    }
    let statement = Element::at(item.green(), start);
    let path = path_to_widest(statement, deleted)?;

    // The edit may make a container of it.
    if quoted::reaches_quote(text, start.into(), scope) {
        return None;
    }

    let (positions, children): (Vec<_>, Vec<_>) =
        Children::around_landmarks(*path.last()?, deleted).into_iter().unzip();
    let excerpt = Excerpt::around(&children, deleted).filter(|it| it.leaves_out_all_but(&positions))?;

    let edit = Edit { text, deleted, inserted };
    let short = edit.statement_without(statement.range(), &excerpt, &children);
    let window = cover(&children, &excerpt.window);
    let old_rows: String = children[excerpt.window.clone()].iter().map(|child| child.source()).collect();
    let new_rows = &text[edit.after(window)];
    let reread = read(&short, scope, [&old_rows, new_rows])?;

    let indices = child_indices(&path)?;
    let fresh = counterpart(&path, &indices, Element::root(&reread))?;
    let rows = excerpt.edited_rows(&children, fresh)?.map(Element::to_green).collect();
    let edited = positions[excerpt.edited.start]..positions[excerpt.edited.end];
    let node = chunks::splice(path.last()?.node()?, edited, rows);
    let green = path.iter().zip(indices).rev().try_fold(node, |inner, (parent, index)| {
        Some(chunks::replace_child(parent.node()?, index, inner.into()))
    })?;
    Some((Item::new(Data { green, ..(*item.0).clone() }), short.len()))
}

/// From the statement down to the node with the most children among those around the edit.
fn path_to_widest(statement: Element<'_>, deleted: TextRange) -> Option<Vec<Element<'_>>> {
    let mut path = statement.path_to(deleted.start());
    let around = path.iter().take_while(|it| !it.kind().is_literal() && deleted.end() < it.range().end());
    let (depth, widest) = around.enumerate().max_by_key(|(_, node)| node.children().len())?;
    let is_wide = chunks::may_have_rows(widest.kind()) && widest.children().len() >= WIDE_NODE;
    path.truncate(depth + 1);
    is_wide.then_some(path)
}

/// For each node of `path` but the last, which of its children the next is.
fn child_indices(path: &[Element<'_>]) -> Option<Vec<usize>> {
    path.windows(2).map(|pair| pair[0].children().position(|child| child == pair[1])).collect()
}

fn cover(children: &[Element<'_>], indices: &Range<usize>) -> TextRange {
    TextRange::new(children[indices.start].range().start(), children[indices.end - 1].range().end())
}

/// Which children of a wide node are read again, as indices.
struct Excerpt {
    /// The edited rows, with an untouched one on either side if there is one.
    window: Range<usize>,
    /// The children in the window that the edit may change.
    edited: Range<usize>,
    /// The rows that are left out before the window, and after it.
    gaps: [Range<usize>; 2],
}

impl Excerpt {
    fn around(children: &[Element<'_>], deleted: TextRange) -> Option<Excerpt> {
        let first = children.partition_point(|child| child.range().end() < deleted.start());
        let last = children.partition_point(|child| child.range().start() <= deleted.end());
        // Rows are left out only within one section of a block, as another may hold another kind of row.
        let is_section = |child: &Element<'_>| child.kind() == SECTION;
        let section_start = children[..first].iter().rposition(is_section).unwrap_or(0);
        let section_end = children[last..].iter().position(is_section).map_or(children.len(), |at| last + at);
        let starts_row = |at: &usize| {
            children[*at].kind() == WHITESPACE
                && children[*at].text().contains('\n')
                && !children[*at].text().contains('\\')
                && children.get(at + 1).is_some_and(|next| next.is_expression())
        };

        let mut earlier = (section_start..=first).rev().filter(starts_row);
        let mut later = (last..section_end).filter(starts_row);
        // The node's first and last child must stand, or else the code around it could be read otherwise.
        let edited = earlier.next().unwrap_or(1)..later.next().unwrap_or(children.len() - 1);
        let window = earlier.next().unwrap_or(0)..later.next().unwrap_or(children.len());
        let is_inside = edited.start < edited.end
            && cover(children, &edited).contains_range(deleted)
            && window.start < edited.start
            && edited.end < window.end;
        // The first and the last row of a section stay, as the grammar treats them apart.
        let second_row = (section_start..window.start).filter(starts_row).nth(1).unwrap_or(window.start);
        let last_row = (window.end..section_end).rfind(starts_row).unwrap_or(window.end);
        let gaps = [second_row..window.start, window.end..last_row];
        is_inside.then_some(Excerpt { window, edited, gaps })
    }

    /// Whether the gaps hold every child of the wide node that is not at one of `positions`, which are in order.
    fn leaves_out_all_but(&self, positions: &[usize]) -> bool {
        let mut jumps = (1..positions.len()).filter(|at| positions[at - 1] + 1 < positions[*at]);
        jumps.all(|at| self.gaps.iter().any(|gap| gap.contains(&(at - 1))))
    }

    /// The edited rows of `fresh`. None if it differs from the wide node in any other child.
    fn edited_rows<'a>(&self, children: &[Element<'_>], fresh: Element<'a>) -> Option<Children<'a>> {
        let [before, after] = &self.gaps;
        let leading = children[..before.start].iter().chain(&children[before.end..self.edited.start]);
        let trailing = children[self.edited.end..after.start].iter().chain(&children[after.end..]);
        let mut rows = fresh.children();
        let is_same = |old: &Element<'_>, new: Option<Element<'_>>| {
            new.is_some_and(|new| old.to_green() == new.to_green())
        };
        let others_stand = leading.into_iter().all(|old| is_same(old, rows.next()))
            && trailing.rev().all(|old| is_same(old, rows.next_back()));
        others_stand.then_some(rows)
    }
}

struct Edit<'t> {
    /// After the edit.
    text: &'t str,
    deleted: TextRange,
    inserted: TextSize,
}

impl Edit<'_> {
    /// Where a range that holds the edit is now.
    fn after(&self, range: TextRange) -> TextRange {
        TextRange::new(range.start(), self.moved(range.end()))
    }

    fn moved(&self, later: TextSize) -> TextSize {
        later + self.inserted - self.deleted.len()
    }

    /// The new text of the statement, without the rows in the gaps.
    fn statement_without(&self, statement: TextRange, excerpt: &Excerpt, children: &[Element<'_>]) -> String {
        let start_of = |at: usize| match children.get(at) {
            Some(child) => child.range().start(),
            None => children[at - 1].range().end(),
        };
        let [before, after] = &excerpt.gaps;
        let kept = [
            TextRange::new(statement.start(), start_of(before.start)),
            self.after(TextRange::new(start_of(before.end), start_of(after.start))),
            TextRange::new(self.moved(start_of(after.end)), self.moved(statement.end())),
        ];
        kept.map(|range| &self.text[range]).concat()
    }
}

/// The tree of `text`, if it is one statement without any error.
///
/// The reading of items acts on lines that are indented no further than their statement, also on later ones than the
/// statement's own. So both versions of the edited `rows` must have none but their closer, which must not have moved.
fn read(text: &str, scope: Scope, rows: [&str; 2]) -> Option<GreenNode> {
    let mut reader = Reader::new(text);
    reader.begin(0);
    let indent = usize::from(reader.lexer.indent);
    let is_indented = |rows: &str| {
        let is_closer = |line: &lines::Line<'_>| {
            let rest = rows[line.start..].trim_end();
            line.indent == indent && (rest == "end" || rest.len() == 1)
        };
        lines::following(rows, 0).all(|line| line.indent > indent || is_closer(&line))
    };
    let [old_margin, new_margin] = rows.map(|rows| lines::indentation(rows, rows.len()));
    if old_margin != new_margin || !rows.into_iter().all(is_indented) {
        return None;
    }
    // The edit may make a container of it.
    let holder = body::holder_of(reader.lexer.rest()).filter(|_| scope.holder != Holder::Quote);
    let wanted = if holder.is_some() { Extent::Header } else { Extent::Statement };
    reader.lex_strictly(wanted, scope).ok().filter(|read| *read == Extent::Statement)?;
    let green = reader.parse_strictly(scope).ok()?;
    let is_whole = green.text_len() == span(0, text.len()).len() && reader.lexer.errors.is_empty();
    is_whole.then_some(green)
}

/// The node of `root` that stands where the last of `path` does. None if anything around it differs.
fn counterpart<'a>(path: &[Element<'a>], indices: &[usize], root: Element<'a>) -> Option<Element<'a>> {
    path.windows(2).zip(indices).try_fold(root, |fresh, (pair, index)| {
        let (mut old, mut new) = (pair[0].children(), fresh.children());
        let has_as_many = old.len() == new.len();
        Children::drop_shared_ends(&mut old, &mut new);
        let leading = new.next_index();
        let inner = new.next().filter(|inner| inner.kind() == pair[1].kind())?;
        (has_as_many && leading == *index && old.len() == 1).then_some(inner)
    })
}
