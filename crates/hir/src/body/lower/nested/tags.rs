//! Records what the tags of a template give to a component, and which blocks drop their output.

use heex::ast::{self, AstNode};
use heex::{ElementKind, SyntaxKind, SyntaxToken};
use syntax::ast::Binary;
use syntax::{TextRange, TextSize};

use super::{Walk, unwalked_embed};
use crate::body::constructs::{ComponentCall, GivenAttribute, GivenTag, GivenValue};
use crate::body::lower::is_certain;

/// LiveView's compiler removes these before a component sees them.
const COMPILER_ATTRIBUTES: [&str; 2] = ["phx-no-format", "phx-no-curly-interpolation"];

/// The name of the component must be the last reference of the body.
pub(super) fn component_call(walker: &mut Walk<'_>, element: &ast::Element) -> Option<()> {
    if !is_certain(walker) {
        return None;
    }
    let children = element.syntax().children().filter_map(ast::Element::cast);
    let slots = children.filter(|child| child.kind() == ElementKind::Slot);
    let call = ComponentCall {
        reference: walker.listener.body.references.len().checked_sub(1)?,
        tag: given_tag(walker, element)?,
        slots: slots.filter_map(|slot| given_tag(walker, &slot)).collect(),
        has_inner_block: element.end_tag().is_some(),
    };
    walker.listener.body.constructs.components.push(call);
    Some(())
}

fn given_tag(walker: &Walk<'_>, element: &ast::Element) -> Option<GivenTag> {
    let in_item = |range| walker.listener.in_item(range);
    let (tag, full_name) = (element.start_tag()?, element.name()?);
    let name = full_name.text().rsplit(['.', ':']).next()?;
    let name_range = |token: &SyntaxToken| {
        let whole = token.text_range();
        in_item(TextRange::new(whole.end() - TextSize::of(name).min(whole.len()), whole.end()))
    };
    let last = tag.attributes().last().map_or(full_name.text_range(), |it| it.syntax().text_range());
    let mut given = GivenTag {
        name: name.into(),
        name_range: name_range(&full_name),
        closing_name_range: element.end_tag().and_then(|tag| tag.name()).as_ref().map(name_range),
        attributes: Vec::new(),
        has_spread: false,
        end_of_attributes: in_item(last).end(),
    };
    for attribute in tag.attributes() {
        match attribute.name() {
            None => given.has_spread = true,
            Some(name) if name.text().starts_with(':') || COMPILER_ATTRIBUTES.contains(&name.text()) => {}
            Some(name) => given.attributes.push(GivenAttribute {
                name: name.text().into(),
                name_range: in_item(name.text_range()),
                value: given_value(&attribute)
                    .map(|value| GivenValue { range: in_item(value.range), ..value }),
            }),
        }
    }
    Some(given)
}

/// The value in `tone="calm"`, `tone={"calm"}` or `tone={:calm}`.
fn given_value(attribute: &ast::Attribute) -> Option<GivenValue> {
    let tokens = attribute.syntax().descendants_with_tokens().filter_map(|part| part.into_token());
    let mut contents =
        tokens.filter(|token| matches!(token.kind(), SyntaxKind::ValueText | SyntaxKind::Code));
    let token = contents.next().filter(|_| contents.next().is_none())?;
    let (written, start) = (token.text(), token.text_range().start());
    if token.kind() == SyntaxKind::ValueText {
        return Some(GivenValue { is_atom: false, text: written.into(), range: token.text_range() });
    }
    let in_quotes = || written.strip_prefix('"')?.strip_suffix('"');
    let (is_atom, text) =
        written.strip_prefix(':').map_or_else(|| Some((false, in_quotes()?)), |it| Some((true, it)))?;
    let is_plain = |letter: char| letter.is_alphanumeric() || letter == '_' || letter == '-' && !is_atom;
    let range = TextRange::at(start + TextSize::new(1), TextSize::of(text));
    text.chars().all(is_plain).then(|| GivenValue { is_atom, text: text.into(), range })
}

/// Records the block if it starts with `<%` alone. One that binds its value to a pattern drops nothing.
pub(super) fn silent_block(walker: &mut Walk<'_>, block: &ast::Block) -> Option<()> {
    let head = block.tags().next()?;
    let opener = head.syntax().first_token().filter(|opener| opener.text() == "<%")?;
    let embed = unwalked_embed(walker, head.code_range().start())?;
    let code = layers::Level::inside(0.into(), embed, 0.into()).elixir()?;
    let statement = code.flat_code().filter(|part| part.is_expression()).last()?;
    if is_certain(walker) && Binary::of(statement, "=").is_none() {
        let range = walker.listener.in_item(opener.text_range());
        walker.listener.body.constructs.silent_blocks.push(range);
    }
    Some(())
}
