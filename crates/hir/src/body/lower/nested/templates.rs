//! The scoping rules of a template: `:for`, `:let`, `:if` and EEx blocks, and the names of its components.

use heex::ast::{self, AstNode};
use heex::{ElementKind, SyntaxKind, SyntaxNode};
use hir_def::ModulePath;
use hir_def::walk::{ModuleRole, Role};
use rustc_hash::FxHashMap;
use syntax::{Element, TextRange, TextSize, with_stack};

use super::{Code, Walk, tags, unwalked_embed, walk_embed};
use crate::body::Receiver;
use crate::body::lower::members::{self, Mention};
use crate::body::lower::{constructs, push_module};

pub(super) fn walk_template(walker: &mut Walk<'_>, nodes: impl Iterator<Item = SyntaxNode>) {
    let outside = walker.env.clone();
    walker.env.enter_template();
    nodes.for_each(|node| walk_node(walker, node));
    walker.env = outside;
}

/// In the joined tags of a block, a `nil` that the source does not spell stands for the content between two tags.
pub(in crate::body::lower) fn walk_placeholder<'a>(walker: &mut Walk<'a>, constant: Element<'a>) {
    let this = &mut walker.listener;
    let Some(((start, embed), embeds)) =
        this.levels.last().and_then(|it| it.embed).zip(this.embeds.last_mut())
    else {
        return;
    };
    let source = embed.injection.chars.source_range(constant.range()) + start;
    let Some(content) = source.is_empty().then(|| embeds.contents.remove(&source.start())).flatten() else {
        return;
    };
    // The content belongs to the template, which is one level up.
    let block = this.levels.pop().zip(this.embeds.pop());
    content.into_iter().for_each(|node| walk_node(walker, node));
    if let Some((level, embeds)) = block {
        walker.listener.levels.push(level);
        walker.listener.embeds.push(embeds);
    }
}

fn walk_node(walker: &mut Walk<'_>, node: SyntaxNode) {
    with_stack(|| {
        if let Some(element) = ast::Element::cast(node.clone()) {
            walk_element(walker, &element);
        } else if let Some(block) = ast::Block::cast(node.clone()) {
            walk_block(walker, &block);
        } else if let Some(tag) = ast::EexTag::cast(node.clone()) {
            walk_embed(walker, tag.code_range().start(), Code::Statements);
        } else if let Some(expression) = ast::Expression::cast(node.clone()) {
            walk_embed(walker, expression.code_range().start(), Code::Statements);
        } else {
            match ast::Tag::cast(node.clone()) {
                Some(tag) if tag.is_plain() => return,
                Some(tag) => _ = component_name(walker, &tag),
                None => {}
            }
            node.children().for_each(|child| walk_node(walker, child));
        }
    });
}

/// `:for` binds for the whole element, and `:if` sees it. `:let` binds for the content, but not for the slots in it.
fn walk_element(walker: &mut Walk<'_>, element: &ast::Element) {
    let Some(tag) = element.start_tag() else { return };
    if tag.is_plain() {
        let content = std::iter::successors(tag.syntax().next_sibling(), SyntaxNode::next_sibling);
        return content.for_each(|node| walk_node(walker, node));
    }
    let code = |name| Some(tag.attribute(name)?.expression()?.code_range().start());
    let (generator, condition, pattern) = (code(":for"), code(":if"), code(":let"));
    let inside = |walker: &mut Walk<'_>| {
        for key in generator.into_iter().chain(condition) {
            walk_embed(walker, key, Code::Statements);
        }
        if component_name(walker, &tag).is_some() {
            tags::component_call(walker, element);
        }
        let is_pattern = |attribute: &ast::Attribute| {
            pattern.is_some() && attribute.expression().map(|it| it.code_range().start()) == pattern
        };
        let attributes = tag.syntax().children();
        let others =
            attributes.filter(|node| !ast::Attribute::cast(node.clone()).is_some_and(|it| is_pattern(&it)));
        others.for_each(|attribute| walk_node(walker, attribute));

        let is_slot = |node: &SyntaxNode| {
            pattern.is_some()
                && ast::Element::cast(node.clone()).is_some_and(|it| it.kind() == ElementKind::Slot)
        };
        let content = || element.syntax().children().skip(1);
        content().filter(is_slot).for_each(|slot| walk_node(walker, slot));
        if let Some(key) = pattern {
            walk_embed(walker, key, Code::Pattern);
        }
        content().filter(|node| !is_slot(node)).for_each(|node| walk_node(walker, node));
    };
    // A plain element is only text to the compiler, so what is bound in it lives on after it.
    let is_plain = generator.is_none() && condition.is_none() && element.kind() == ElementKind::Element;
    if is_plain { inside(walker) } else { walker.scope(inside) }
}

fn walk_block(walker: &mut Walk<'_>, block: &ast::Block) {
    let head = block.tags().next().map(|tag| tag.code_range().start());
    let Some(head) = head.filter(|head| unwalked_embed(walker, *head).is_some()) else {
        return block.syntax().children().for_each(|child| walk_node(walker, child));
    };
    tags::silent_block(walker, block);
    let (mut contents, mut after) = (FxHashMap::<_, Vec<_>>::default(), head);
    for child in block.syntax().children() {
        match ast::EexTag::cast(child.clone()).filter(|_| child.kind() == SyntaxKind::BlockTag) {
            Some(tag) => after = tag.code_range().end(),
            None => contents.entry(after).or_default().push(child),
        }
    }
    walk_embed(walker, head, Code::Block(contents));
}

/// Records the name in a tag, if it is a component's: `.card` or `Ui.card`.
fn component_name(walker: &mut Walk<'_>, tag: &ast::Tag) -> Option<()> {
    let token = tag.name().filter(|name| name.kind() == SyntaxKind::ComponentName)?;
    let (module, name) = token.text().rsplit_once('.')?;
    let whole = token.text_range();
    let receiver = match module {
        "" => Receiver::None,
        _ => walker.env.expand(&ModulePath::of_segments(module)).map_or(Receiver::Computed, Receiver::Module),
    };
    if let Receiver::Module(full_name) = &receiver {
        constructs::first_segment(walker, module.split('.').next()?);
        push_module(
            walker,
            TextRange::at(whole.start(), TextSize::of(module)),
            full_name.clone(),
            ModuleRole::Use,
        );
    }
    let role = if tag.syntax().kind() == SyntaxKind::StartTag { Role::StartTag } else { Role::EndTag };
    let range = TextRange::new(whole.end() - TextSize::of(name), whole.end());
    members::record(walker, range, Mention { receiver, name, arity: 1, role });
    (!name.is_empty()).then_some(())
}
