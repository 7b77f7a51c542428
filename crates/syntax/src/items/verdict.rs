//! Decides whether a file whose layout shows errors is really broken, or only oddly indented.
//!
//! Valid code is never read by its indentation, so the last word is with a strict reading of the whole file.
//! That costs a full parse; most slips are proved real by far less.

use text_size::TextSize;

use super::statement::Reader;
use super::{Item, Role, Scope};
use crate::SyntaxKind::*;
use crate::lexer::{Halt, Lexer, lines};

/// The tree of a strict reading of the whole `text`, if that is valid although `layout` is broken;
/// and how many bytes had to be read.
pub(crate) fn whole_if_valid(layout: &Item, text: &str) -> (Option<Item>, usize) {
    let Some((start, depth, item)) = first_broken(layout, 0.into(), 0) else { return (None, 0) };
    if item.0.refused {
        return (None, 0);
    }
    let mut lexer = Lexer::new(text);
    lexer.restart(start.into());
    lexer.owed.resize(depth, END);
    let alone = layout.0.broken == 1;
    let end = start + item.text_len();
    let refuted = !lexes(&mut lexer, |at, owed| {
        alone && at >= end && depth_at(layout, at).is_some_and(|depth| depth != owed)
    });
    let read = lexer.pos - usize::from(start);
    if refuted { (None, read) } else { (whole(text), read + text.len()) }
}

/// Lexes to the end, and says whether all went well. At each definition, `outnumbered` may tell from
/// its offset and the number of open delimiters that the rest cannot close exactly those.
fn lexes(lexer: &mut Lexer<'_>, outnumbered: impl Fn(TextSize, usize) -> bool) -> bool {
    lexer.strict = true;
    while lexer.skip_trivia() {
        let follows_literal = lexer.previous == STRING_END
            && !lexer.at_line_start
            && !lexer.text[..lexer.pos].trim_end().ends_with(':');
        if follows_literal
            && matches!(lexer.peek(), IDENT | ALIAS | ATOM | INTEGER | STRING_BEGIN)
            && !after_dot(lexer)
        {
            return false;
        }
        let is_definition =
            lexer.at_line_start && lexer.previous != PERIOD && lines::starts_definition(lexer.rest());
        if is_definition && outnumbered(TextSize::new(lexer.pos as u32), lexer.owed.len()) {
            return false;
        }
        lexer.token();
        if lexer.halt.or(lexer.mismatch).is_some() || !lexer.errors.is_empty() {
            return false;
        }
    }
    lexer.owed.is_empty() && lexer.errors.is_empty()
}

/// Whether the last literal is a quoted name, which may take arguments.
fn after_dot(lexer: &Lexer<'_>) -> bool {
    let mut before = lexer.tokens.iter().rev().skip_while(|token| token.kind != STRING_BEGIN).skip(1);
    before.find(|token| !token.kind.is_trivia()).is_some_and(|token| token.kind == PERIOD)
}

fn whole(text: &str) -> Option<Item> {
    let mut reader = Reader::new(text, text.len());
    if !lexes(&mut reader.lexer, |_, _| false) {
        return None;
    }
    let scope = Scope::default();
    let item = match reader.parse_strictly(scope) {
        Ok(green) => Item::leaf(green, Role::Statement(scope), Vec::new(), 0.into()),
        Err(Halt::TooDeep) => reader.unanalysed(0, scope),
        Err(_) => return None,
    };
    Some(Item::group(SOURCE_FILE, Role::Group, [item].into_iter()))
}

/// The start of the first item that has errors of its own, how many containers hold it, and the item.
fn first_broken(item: &Item, start: TextSize, depth: usize) -> Option<(TextSize, usize, &Item)> {
    if !item.own_errors().is_empty() {
        return Some((start, depth, item));
    }
    let depth = if let Role::Container { scope, .. } = item.0.role { scope.depth.into() } else { depth };
    let (offset, child) = item.children().iter().find(|(_, child)| child.is_broken())?;
    first_broken(child, start + offset, depth)
}

/// How many containers hold the item whose code starts at `offset`; none if no item's does.
fn depth_at(item: &Item, offset: TextSize) -> Option<usize> {
    let mut code =
        item.green().children().take_while(|child| crate::SyntaxKind::of(child.kind()).is_trivia());
    if item.green().kind() == ITEM.raw() && offset == code.by_ref().map(|trivia| trivia.text_len()).sum() {
        return Some(0);
    }
    let (start, child) =
        item.children()[..item.children().partition_point(|(start, _)| *start <= offset)].last()?;
    Some(depth_at(child, offset - start)? + usize::from(item.green().kind() == ITEM.raw()))
}
