//! Records the structs, the `~p` paths and the directives of an item, for the checks.

use hir_def::ModulePath;
use hir_def::forms::DirectiveKeyword;
use smol_str::SmolStr;
use syntax::ast::{Call, Expr, Map, key_name_range};
use syntax::{Element, SyntaxKind, TextRange};

use super::{Walk, is_certain};
use crate::body::constructs::{Brought, GroupMember, StructLiteral, VerifiedPath, WrittenDirective};

pub(super) fn struct_literal(walker: &mut Walk<'_>, map: Map<'_>) -> Option<()> {
    let name = map.struct_name().filter(|_| is_certain(walker))?;
    let module = walker.env.expand(&ModulePath::cast(name)?)?;
    let this = &mut walker.listener;
    let keys = map.entries().flat_map(Element::pairs).map(|(key, _)| key);
    let keys = keys.filter(|key| key.kind() == SyntaxKind::KEY);
    let keys = keys.map(|key| (key.text().trim_end_matches(':').into(), this.in_item(key_name_range(key))));
    let literal = StructLiteral { module, module_range: this.in_item(name.range()), keys: keys.collect() };
    this.body.constructs.structs.push(literal);
    Some(())
}

pub(super) fn verified_path(walker: &mut Walk<'_>, sigil: Element<'_>) {
    let is_verified_path = sigil.children().next().is_some_and(|name| name.text() == "~p")
        && walker.env.import_of("Phoenix.VerifiedRoutes").is_some();
    if !is_verified_path || !is_certain(walker) {
        return;
    }
    let parts = sigil.children().filter_map(|part| match part.kind() {
        SyntaxKind::TEXT => Some(part.text()),
        SyntaxKind::INTERPOLATION => Some("1"),
        _ => None,
    });
    let path = VerifiedPath { range: walker.listener.in_item(sigil.range()), text: parts.collect() };
    walker.listener.body.constructs.paths.push(path);
}

/// Notes that the name of a module is written with this first segment.
pub(super) fn first_segment(walker: &mut Walk<'_>, segment: &str) {
    // The compiler does not look into docs and strings, but it does expand the aliases in a quote.
    if walker.listener.literal_depth == 0 && walker.env.has_alias(segment) {
        walker.listener.body.constructs.aliases_used.push(segment.into());
    }
}

pub(super) fn directive(
    walker: &mut Walk<'_>,
    keyword: DirectiveKeyword,
    statement: Element<'_>,
    call: &Call<'_>,
) -> Option<()> {
    let (target, options) = (call.arguments().next()?, call.arguments().nth(1));
    if keyword != DirectiveKeyword::Alias && is_certain(walker) {
        let range = walker.listener.in_item(target.range());
        walker.listener.body.constructs.loaded_modules.push(range);
    }
    let has_computed_options = options.is_some_and(|options| options.pairs().next().is_none());
    if !is_certain(walker) || has_computed_options || call.option("warn").is_some() {
        return None;
    }
    let brought_by = |path: ModulePath| match (keyword, call.option("as")) {
        (DirectiveKeyword::Alias, Some(short_name)) => {
            (short_name.kind() == SyntaxKind::ALIAS).then(|| Brought::Alias(short_name.text().into()))
        }
        (DirectiveKeyword::Alias, None) => {
            // `alias Shop` makes no alias, and so none that could be unused.
            let module = walker.env.expand(&path)?;
            Some(Brought::Alias(SmolStr::new(module.rsplit_once('.')?.1)))
        }
        (DirectiveKeyword::Import, _) => walker.env.expand(&path).map(Brought::Import),
        (DirectiveKeyword::Require | DirectiveKeyword::Use, _) => None,
    };
    let in_item = |range| walker.listener.in_item(range);
    let written = |path: Option<ModulePath>, in_group| {
        Some(WrittenDirective { brings: brought_by(path?)?, statement: in_item(statement.range()), in_group })
    };
    let found: Vec<_> = match target.expr() {
        Expr::AliasGroup(group) => {
            let (base, members) = (ModulePath::cast(group.base)?, Vec::from_iter(group.members.elements()));
            let each = members.iter().enumerate().filter_map(|(index, member)| {
                let in_group = with_comma(&members, index)
                    .map(|range| GroupMember { name: in_item(member.range()), with_comma: in_item(range) });
                written(base.child(&ModulePath::cast(*member)?.segments), in_group)
            });
            each.collect()
        }
        _ => Vec::from_iter(written(ModulePath::cast(target), None)),
    };
    walker.listener.body.constructs.directives.extend(found);
    Some(())
}

/// A member of a group, up to the next or from the one before it. None if it is the only one.
fn with_comma(members: &[Element<'_>], index: usize) -> Option<TextRange> {
    let own = members[index].range();
    match members.get(index + 1) {
        Some(next) => Some(TextRange::new(own.start(), next.range().start())),
        None => Some(TextRange::new(members[index.checked_sub(1)?].range().end(), own.end())),
    }
}
