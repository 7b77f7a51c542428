//! Carries the walk from one layer into the next, with the variables that reach there.

use heex::ast::{self, AstNode};
use heex::{ElementKind, SyntaxKind, SyntaxNode};
use rustc_hash::FxHashMap;
use syntax::{Element, TextRange, TextSize, with_stack};

use super::Collector;
use crate::scopes::Walker;
use crate::{Embed, Level};

type Walk<'a> = Walker<'a, Collector<'a>>;

/// What the walk keeps for one level.
pub(super) struct Frame<'a> {
    /// Those not yet walked, by the start of their literal, or of their code in a template.
    embeds: FxHashMap<TextSize, (TextSize, &'a Embed)>,
    /// Of an EEx block: the content after each of its tags, by the end of that tag's code.
    contents: FxHashMap<TextSize, Vec<SyntaxNode>>,
}

/// What a level's Elixir is to its host.
pub(super) enum Code {
    Statements,
    /// The value of `:let`.
    Pattern,
    /// The joined tags of an EEx block.
    Block(FxHashMap<TextSize, Vec<SyntaxNode>>),
}

pub(super) fn walk_level<'a>(walker: &mut Walk<'a>, level: Level<'a>, code: Code) {
    let this = &mut walker.visitor;
    // No literal binds anything outside itself, so in the file's own Elixir only the focused one matters.
    let focus = this.focus.filter(|_| this.only_focus && level.embed.is_none() && level.elixir().is_some());
    let mut embeds = level.layer.embeds(focus.map_or(level.layer.range(), TextRange::empty));
    let key = |start: TextSize, embed: &Embed| match embed.injection.ranges.first() {
        Some(range) if level.elixir().is_none() => start + range.start(),
        _ => start,
    };
    let is_pattern = matches!(code, Code::Pattern);
    this.levels.push(level);
    this.frames.push(Frame {
        embeds: embeds.iter().map(|&(start, embed)| (key(start, embed), (start, embed))).collect(),
        contents: if let Code::Block(contents) = code { contents } else { FxHashMap::default() },
    });
    match (level.elixir(), level.template()) {
        (Some(root), _) if is_pattern => root.expressions().for_each(|pattern| walker.pattern(pattern)),
        (Some(root), _) => walker.children(root),
        (_, Some(template)) => template.root().children().for_each(|child| walk_node(walker, child)),
        // The examples of a doc see each other's variables.
        _ => {
            embeds.sort_by_key(|&(start, embed)| key(start, embed));
            for (start, embed) in embeds {
                walk_embed(walker, key(start, embed), Code::Statements);
            }
        }
    }
    walker.visitor.levels.pop();
    // A broken block may have lost the place of some content.
    let mut left: Vec<_> = walker.visitor.frames.pop().into_iter().flat_map(|frame| frame.contents).collect();
    left.sort_by_key(|(offset, _)| *offset);
    left.into_iter().flat_map(|(_, content)| content).for_each(|node| walk_node(walker, node));
}

fn walk_embed(walker: &mut Walk<'_>, key: TextSize, code: Code) {
    match walker.visitor.frames.last_mut().and_then(|frame| frame.embeds.remove(&key)) {
        Some((start, embed)) => {
            let level = Level {
                layer: &embed.layer,
                text: embed.text(),
                offset: 0.into(),
                embed: Some((start, embed)),
            };
            with_stack(|| walk_level(walker, level, code));
        }
        None => debug_assert!(!matches!(code, Code::Block(_))),
    }
}

fn has_embed(walker: &Walk<'_>, key: TextSize) -> bool {
    walker.visitor.frames.last().is_some_and(|frame| frame.embeds.contains_key(&key))
}

/// A template's sigil is compiled in place. Any other code in a literal runs elsewhere.
pub(super) fn walk_literal<'a>(walker: &mut Walk<'a>, literal: Element<'a>) {
    let start = literal.range().start();
    if !has_embed(walker, start) {
        return;
    }
    let inside = |walker: &mut Walk<'a>| walk_embed(walker, start, Code::Statements);
    match literal.literal().and_then(|it| it.sigil_name()) {
        Some("H" | "E" | "L") => walker.scope(inside),
        _ => walker.realm(inside),
    }
}

/// In the joined tags of a block, a `nil` that the source does not spell stands for the content between two.
pub(super) fn walk_placeholder<'a>(walker: &mut Walk<'a>, constant: Element<'a>) {
    let this = &mut walker.visitor;
    let Some(((start, embed), frame)) =
        this.levels.last().and_then(|it| it.embed).zip(this.frames.last_mut())
    else {
        return;
    };
    let source = embed.injection.chars.source_range(constant.range()) + start;
    let Some(content) = source.is_empty().then(|| frame.contents.remove(&source.start())).flatten() else {
        return;
    };
    let block = this.levels.pop().zip(this.frames.pop());
    content.into_iter().for_each(|node| walk_node(walker, node));
    if let Some((level, frame)) = block {
        walker.visitor.levels.push(level);
        walker.visitor.frames.push(frame);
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
            let name = ast::Tag::cast(node.clone()).and_then(|tag| tag.name());
            if let Some(name) = name.filter(|name| name.kind() == SyntaxKind::ComponentName) {
                walker.visitor.component(&walker.env, name.text_range(), node.kind() == SyntaxKind::StartTag);
            }
            node.children().for_each(|child| walk_node(walker, child));
        }
    });
}

/// `:for` binds for the whole element. `:let` binds for its content, but for the slots in it.
fn walk_element(walker: &mut Walk<'_>, element: &ast::Element) {
    let Some(tag) = element.start_tag() else { return };
    let code = |name| Some(tag.attribute(name)?.expression()?.code_range().start());
    let (generator, pattern) = (code(":for"), code(":let"));
    let inside = |walker: &mut Walk<'_>| {
        generator.into_iter().for_each(|key| walk_embed(walker, key, Code::Statements));
        let frame = walker.visitor.frames.last_mut();
        let put_off = pattern.zip(frame).and_then(|(key, frame)| frame.embeds.remove_entry(&key));
        walk_node(walker, tag.syntax().clone());
        let is_slot = |node: &SyntaxNode| {
            pattern.is_some()
                && ast::Element::cast(node.clone()).is_some_and(|it| it.kind() == ElementKind::Slot)
        };
        let content = || element.syntax().children().skip(1);
        content().filter(is_slot).for_each(|slot| walk_node(walker, slot));
        if let Some(((key, embed), frame)) = put_off.zip(walker.visitor.frames.last_mut()) {
            frame.embeds.insert(key, embed);
            walk_embed(walker, key, Code::Pattern);
        }
        content().filter(|node| !is_slot(node)).for_each(|node| walk_node(walker, node));
    };
    if generator.is_some() || element.kind() != ElementKind::Element {
        walker.scope(inside)
    } else {
        inside(walker)
    }
}

fn walk_block(walker: &mut Walk<'_>, block: &ast::Block) {
    let head = block.tags().next().map(|tag| tag.code_range().start());
    let Some(head) = head.filter(|head| has_embed(walker, *head)) else {
        return block.syntax().children().for_each(|child| walk_node(walker, child));
    };
    let (mut contents, mut after) = (FxHashMap::<_, Vec<_>>::default(), head);
    for child in block.syntax().children() {
        match ast::EexTag::cast(child.clone()).filter(|_| child.kind() == SyntaxKind::BlockTag) {
            Some(tag) => after = tag.code_range().end(),
            None => contents.entry(after).or_default().push(child),
        }
    }
    walk_embed(walker, head, Code::Block(contents));
}
