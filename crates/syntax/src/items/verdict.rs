//! Decides whether a file whose layout shows errors is really broken, or only oddly indented.
//!
//! Valid code is never read by its indentation, so the last word is with a strict reading of the whole file.
//! That costs a full parse; most slips are proved real by lexing only the broken items.

use text_size::{TextRange, TextSize};

use super::statement::Reader;
use super::{Item, Role, Scope};
use crate::SyntaxKind::{self, *};
use crate::lexer::{Halt, Lexer, lines};

/// With more blocks open than this, sound items are lexed too, rather than have the blocks checked at each.
const MAX_CARRIED: usize = 64;

/// The tree of a strict reading of the whole `text`, if that is valid although `layout` is broken;
/// and how many bytes had to be read.
pub(crate) fn whole_if_valid(layout: &Item, text: &str) -> (Option<Item>, usize) {
    let Some(first) = next_broken(layout, 0.into()).filter(|first| !first.is_refused) else {
        return (None, 0);
    };
    let mut read = 0;
    if is_refuted(layout, first, text, &mut read) { (None, read) } else { (whole(text), read + text.len()) }
}

/// An item that has errors of its own.
#[derive(Clone, Copy)]
struct Broken {
    range: TextRange,
    /// How many blocks are open around it.
    depth: usize,
    is_refused: bool,
}

/// Where lexing stopped.
enum Stop<T> {
    /// At something that Elixir refuses.
    Error,
    /// At the end of the text, with nothing left open.
    End,
    Definition(T),
}

/// Whether the tokens alone prove the text invalid. Sound items between the broken ones open and close
/// the same blocks in any reading that reaches them as code, so they are passed over.
fn is_refuted(layout: &Item, mut broken: Broken, text: &str, read: &mut usize) -> bool {
    let mut lexer = Lexer::new(text);
    // How many more blocks Elixir has open than the layout has.
    let mut surplus = 0;
    loop {
        let Some(open) = broken.depth.checked_add_signed(surplus) else { return true };
        lexer.restart(broken.range.start().into());
        lexer.owed.resize(open, END);
        let mut end = broken.range.end();
        let mut next = next_broken(layout, end);
        let stop = lex(&mut lexer, |at, owed| {
            while let Some(passed) = next.filter(|next| next.range.start() < at) {
                end = passed.range.end();
                next = next_broken(layout, end);
            }
            let only_blocks = owed.len() <= MAX_CARRIED && owed.iter().all(|closer| *closer == END);
            let depth = (at >= end && (only_blocks || next.is_none())).then(|| depth_at(layout, at))??;
            Some(owed.len().cast_signed() - depth.cast_signed())
        });
        *read += lexer.pos - usize::from(broken.range.start());
        match (stop, next) {
            (Stop::Error, _) => return true,
            (Stop::End, _) => return false,
            (Stop::Definition(left), None) => return left != 0,
            (Stop::Definition(left), Some(next)) => (surplus, broken) = (left, next),
        }
    }
}

/// Lexes as Elixir would. At each line that starts a definition, `stop` is given its offset and the closers
/// that are owed, and may end the reading.
fn lex<T>(lexer: &mut Lexer<'_>, mut stop: impl FnMut(TextSize, &[SyntaxKind]) -> Option<T>) -> Stop<T> {
    lexer.strict = true;
    while lexer.skip_trivia() {
        if operand_follows_literal(lexer) {
            return Stop::Error;
        } else if lexer.at_line_start
            && lexer.previous != PERIOD
            && lines::starts_definition(lexer.rest())
            && let Some(found) = stop(TextSize::new(lexer.pos as u32), &lexer.owed)
        {
            return Stop::Definition(found);
        }
        lexer.token();
        if lexer.halt.or(lexer.mismatch).is_some() || !lexer.errors.is_empty() {
            return Stop::Error;
        }
    }
    if lexer.owed.is_empty() && lexer.errors.is_empty() { Stop::End } else { Stop::Error }
}

/// An unclosed quote turns the next string inside out, and this is how that mostly shows.
fn operand_follows_literal(lexer: &mut Lexer<'_>) -> bool {
    lexer.previous == STRING_END
        && !lexer.at_line_start
        && matches!(lexer.peek(), IDENT | ALIAS | ATOM | INTEGER | STRING_BEGIN)
        && !takes_operand(lexer)
}

/// Whether the last literal is a quoted key, or a quoted name after a dot.
fn takes_operand(lexer: &Lexer<'_>) -> bool {
    let mut code = lexer.tokens.iter().rev().filter(|token| !token.kind.is_trivia());
    code.next().is_some_and(|end| lexer.text[end.range].ends_with(':'))
        || code
            .skip_while(|token| token.kind != STRING_BEGIN)
            .nth(1)
            .is_some_and(|token| token.kind == PERIOD)
}

fn whole(text: &str) -> Option<Item> {
    let mut reader = Reader::new(text);
    let Stop::<()>::End = lex(&mut reader.lexer, |_, _| None) else { return None };
    let scope = Scope::default();
    let item = match reader.parse_strictly(scope) {
        Ok(green) => Item::leaf(green, Role::Statement(scope), Vec::new(), 0.into()),
        Err(Halt::TooDeep) => reader.unanalysed(0, scope),
        Err(_) => return None,
    };
    Some(Item::group(SOURCE_FILE, Role::Group, [item].into_iter()))
}

/// The first broken item that ends after `offset`, which is in no broken item.
fn next_broken(layout: &Item, offset: TextSize) -> Option<Broken> {
    fn find(item: &Item, start: TextSize, depth: usize, offset: TextSize) -> Option<Broken> {
        let range = TextRange::at(start, item.text_len());
        if !item.is_broken() || range.end() <= offset {
            return None;
        } else if !item.own_errors().is_empty() && !item.ends_with_quote() {
            return Some(Broken { range, depth, is_refused: item.0.refused });
        }
        let depth = if let Role::Container { scope, .. } = item.0.role { scope.depth.into() } else { depth };
        item.inner_items()
            .iter()
            .find_map(|(child_start, child)| find(child, start + child_start, depth, offset))
    }
    find(layout, 0.into(), 0, offset)
}

/// How many blocks are open around the item whose code starts at `offset`; none if no item's does.
fn depth_at(item: &Item, offset: TextSize) -> Option<usize> {
    let is_statement = item.green().kind() == ITEM.raw();
    let trivia = item.green().children().take_while(|child| SyntaxKind::of(child.kind()).is_trivia());
    if is_statement && offset == trivia.map(|trivia| trivia.text_len()).sum() {
        return Some(0);
    }
    let (start, child) = item.child_at(offset)?;
    Some(depth_at(child, offset - start)? + usize::from(is_statement) + usize::from(item.ends_with_quote()))
}

#[cfg(test)]
mod tests {
    use super::{MAX_CARRIED, whole_if_valid};
    use crate::items::read_file;

    #[test]
    fn sound_items_are_passed_over_unless_too_many_blocks_are_open() {
        let sound = "def g, do: 1\n".repeat(200);
        for (open, lexes_sound_items) in [(MAX_CARRIED, false), (MAX_CARRIED + 1, true)] {
            let text = format!("{}\n{sound}def h do\n", "if a do ".repeat(open));
            let (whole, read) = whole_if_valid(&read_file(&text), &text);
            assert!(whole.is_none());
            assert_eq!(read > sound.len(), lexes_sound_items, "{open}");
        }
    }
}
