//! Patches a large heredoc, such as a `~H` or a doc, without reading the statement around it again.

use rowan::{GreenNode, GreenNodeData, GreenToken};
use text_size::{TextRange, TextSize};

use super::{Data, Item};
use crate::SyntaxKind::TEXT;
use crate::lexer::{SEARCHED_HEREDOC, lines};
use crate::literal::escape::is_forbidden;
use crate::{Element, chunks};

/// The statement `item`, which starts at `start` of `text`, after the edit; and how many bytes were read.
/// None unless the edit is inside such a heredoc, and leaves lines that can neither end it nor be refused.
pub(super) fn patched(
    item: &Item,
    start: TextSize,
    text: &str,
    deleted: TextRange,
    inserted: TextSize,
) -> Option<(Item, usize)> {
    if usize::from(item.text_len()) < SEARCHED_HEREDOC || item.is_broken() || !item.inner_items().is_empty() {
        return None;
    }
    let path = Element::at(item.green(), start).path_to(deleted.start());
    let [.., literal, body] = path[..] else { return None };
    let form = literal.literal()?.form();
    let is_inside =
        body.kind() == TEXT && body.range().start() < deleted.start() && deleted.end() < body.range().end();
    if !is_inside || !form.is_heredoc() {
        return None;
    }
    let new_body = &text[TextRange::at(body.range().start(), body.range().len() - deleted.len() + inserted)];
    let first = text[..deleted.start().into()].rfind('\n').map_or(0, |newline| newline + 1);
    let edited = &text[first..lines::line_end(text, (deleted.start() + inserted).into())];
    let is_plain = !edited.contains(&form.closer().to_string().repeat(3))
        && !edited.replace("\r\n", "").contains(is_forbidden);
    // An escape or an interpolation is a token of its own, and one earlier on the line may reach into the edit.
    let starts_in_token = usize::from(body.range().start()) <= first;
    let is_one_token =
        !form.interpolates() || starts_in_token && !edited.contains('\\') && !edited.contains("#{");
    // The lines of a smaller heredoc are searched for a definition that it may have swallowed.
    if !is_plain || !is_one_token || new_body.len().min(body.text().len()) < SEARCHED_HEREDOC {
        return None;
    }
    let mut green: GreenNode = with_child(literal, body, GreenToken::new(TEXT.raw(), new_body).into())?;
    for pair in path[..path.len() - 1].windows(2).rev() {
        green = with_child(pair[0], pair[1], green.into())?;
    }
    Some((Item::new(Data { green, ..(*item.0).clone() }), edited.len()))
}

fn with_child(parent: Element<'_>, old: Element<'_>, new: crate::parser::tree::Element) -> Option<GreenNode> {
    let node: &GreenNodeData = parent.node()?;
    Some(chunks::replace_child(node, parent.children().position(|child| child == old)?, new))
}
