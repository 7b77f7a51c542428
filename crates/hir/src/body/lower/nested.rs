//! Carries the walk from one layer into the next, with the variables that reach there.

mod tags;
mod templates;

use heex::SyntaxNode;
use layers::{Embed, Level};
use rustc_hash::FxHashMap;
use syntax::{Element, Language, TextSize, with_stack};

use super::{Walk, surroundings};
pub(super) use templates::walk_placeholder;
use templates::walk_template;

/// What is left to walk in one level.
pub(super) struct Embeds<'a> {
    /// By the start of their literal, or of their code in a template. Each with the offset that its ranges count from.
    unwalked: FxHashMap<TextSize, (TextSize, &'a Embed)>,
    /// Of an EEx block: the content after each of its tags, by the end of that tag's code.
    contents: FxHashMap<TextSize, Vec<SyntaxNode>>,
}

/// What the Elixir of a level is to its host.
pub(super) enum Code {
    Statements,
    /// Statements that are compiled apart from all that is around them.
    Apart,
    /// The value of `:let`.
    Pattern,
    /// The joined tags of an EEx block, with the content after each.
    Block(FxHashMap<TextSize, Vec<SyntaxNode>>),
}

pub(super) fn walk_level<'a>(walker: &mut Walk<'a>, level: Level<'a>, code: Code) {
    walker.listener.levels.push(level);
    let unplaced = match (level.elixir(), &code) {
        (Some(root), Code::Apart) => {
            let mut unplaced = Vec::new();
            walker.apart(root, |walker| unplaced = walk_text(walker, level, code));
            unplaced
        }
        _ => walk_text(walker, level, code),
    };
    walker.listener.levels.pop();
    if !unplaced.is_empty() {
        walk_template(walker, unplaced.into_iter());
    }
}

/// Walks the current level. Gives the content of a block that is so broken that it has lost its place.
fn walk_text<'a>(walker: &mut Walk<'a>, level: Level<'a>, code: Code) -> Vec<SyntaxNode> {
    let embeds = match level.elixir() {
        Some(_) => level.layer.own_embeds(),
        None => level.layer.embeds(level.layer.range()),
    };
    let key = |(start, embed): (TextSize, &Embed)| match embed.injection.ranges.first() {
        Some(range) if level.elixir().is_none() => start + range.start(),
        _ => start,
    };
    let (is_pattern, contents) = match code {
        Code::Statements | Code::Apart => (false, FxHashMap::default()),
        Code::Pattern => (true, FxHashMap::default()),
        Code::Block(contents) => (false, contents),
    };
    if level.template().is_some() || level.embed.is_some() && level.elixir().is_some() {
        let text = (walker.listener.in_item(level.layer.range()), surroundings(walker));
        walker.listener.body.nested_texts.push(text);
    }
    walker
        .listener
        .embeds
        .push(Embeds { unwalked: embeds.iter().map(|it| (key(*it), *it)).collect(), contents });
    match (level.elixir(), level.template()) {
        (Some(root), _) if is_pattern => root.expressions().for_each(|pattern| walker.pattern(pattern)),
        (Some(root), _) => walker.statements(root),
        (_, Some(template)) => walk_template(walker, template.root().children()),
        // The examples of a doc see each other's variables.
        _ => {
            let mut keys: Vec<_> = embeds.into_iter().map(key).collect();
            keys.sort();
            keys.into_iter().for_each(|key| walk_embed(walker, key, Code::Statements));
        }
    }
    let mut left: Vec<_> = walker.listener.embeds.pop().into_iter().flat_map(|it| it.contents).collect();
    left.sort_by_key(|(offset, _)| *offset);
    left.into_iter().flat_map(|(_, content)| content).collect()
}

/// Walks the embed of the current level that has this key, unless it has been walked.
fn walk_embed(walker: &mut Walk<'_>, key: TextSize, code: Code) {
    if let Some((start, embed)) = walker.listener.embeds.last_mut().and_then(|it| it.unwalked.remove(&key)) {
        with_stack(|| walk_level(walker, Level::inside(start, embed, 0.into()), code));
    }
}

fn unwalked_embed<'a>(walker: &Walk<'a>, key: TextSize) -> Option<&'a Embed> {
    walker.listener.embeds.last()?.unwalked.get(&key).map(|(_, embed)| *embed)
}

/// A template's sigil is compiled in place. The examples in a doc see its module, and other code in a string nothing.
pub(super) fn walk_literal<'a>(walker: &mut Walk<'a>, literal: Element<'a>) {
    let start = literal.range().start();
    let Some(embed) = unwalked_embed(walker, start) else { return };
    let inside = |walker: &mut Walk<'a>| walk_embed(walker, start, Code::Statements);
    let is_template = matches!(embed.language(), Language::Heex | Language::Eex | Language::HtmlEex);
    let is_plain_text = hir_def::string_flow::is_text(literal);
    if is_template && !is_plain_text {
        walker.listener.body.constructs.is_broken |=
            walker.listener.literal_depth == 0 && embed.layer.has_error();
        return walker.scope(inside);
    }
    walker.listener.literal_depth += 1;
    let outer_bindings = walker.listener.may_have_unseen_bindings;
    match Level::inside(start, embed, 0.into()).elixir() {
        Some(_) => walk_embed(walker, start, Code::Apart),
        None => walker.function_scope(inside),
    }
    walker.listener.may_have_unseen_bindings = outer_bindings;
    walker.listener.literal_depth -= 1;
}
