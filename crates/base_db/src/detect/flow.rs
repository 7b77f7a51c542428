//! Follows strings, through variables and attributes, to where they are passed.

use rustc_hash::FxHashMap;
use syntax::SyntaxKind::*;
use syntax::ast::Attribute;
use syntax::{Element, TextRange, TextSize};

use super::sinks::{may_take_language, regex_options};
use super::{Detected, Sink, is_text};
use crate::annotations::{Annotations, Slot};
use crate::context::Context;
use crate::scopes::{Env, Event, Role, Visitor, Walker, module_path};

/// A name under which one item leaves a string for later ones.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Holder<'a> {
    Attribute(&'a str),
    Variable(&'a str),
}

enum Source<'a> {
    /// By its start.
    Literal(TextSize),
    /// One that the walked item does not set.
    Outer(Holder<'a>),
}

struct Flows<'a, 'c> {
    enters_items: bool,
    /// None to follow the outer holders, and not the literals.
    annotations: Option<&'c Annotations>,
    languages: FxHashMap<TextSize, Detected>,
    outer: Vec<(Holder<'a>, Sink)>,
}

/// The languages of the literals in `unit`, by their starts. The items inside it count only if `is_whole`.
pub(super) fn languages(
    unit: Element<'_>,
    is_whole: bool,
    context: &Context,
) -> FxHashMap<TextSize, Detected> {
    let annotations = context.annotations();
    let is_sink = |token: Element<'_>| {
        matches!(token.kind(), IDENT | KEY)
            && may_take_language(token.text().trim_end_matches(':'), annotations)
    };
    if !is_whole && !any_token(unit, is_sink) {
        return FxHashMap::default();
    }
    walk(unit, is_whole, Some(annotations), context.env()).languages
}

/// Where an item passes the attributes and variables that it does not set itself.
pub(crate) fn outer_flows(item: Element<'_>) -> Vec<(Holder<'_>, Sink)> {
    walk(item, false, None, Env::default()).outer
}

/// Of an item, without those of the items inside it.
pub(crate) fn any_token<'a>(item: Element<'a>, mut wanted: impl FnMut(Element<'a>) -> bool) -> bool {
    fn any<'a>(node: Element<'a>, wanted: &mut impl FnMut(Element<'a>) -> bool, depth: u32) -> bool {
        node.children().any(|child| match child.kind() {
            ITEM | GROUP => false,
            _ if child.node().is_none() => wanted(child),
            _ if depth % 64 == 63 => syntax::with_stack(|| any(child, wanted, depth + 1)),
            _ => any(child, wanted, depth + 1),
        })
    }
    any(item, &mut wanted, 0)
}

fn walk<'a, 'c>(
    unit: Element<'a>,
    enters_items: bool,
    annotations: Option<&'c Annotations>,
    env: Env,
) -> Flows<'a, 'c> {
    let flows = Flows { enters_items, annotations, languages: FxHashMap::default(), outer: Vec::new() };
    let mut walker = Walker::new(flows, env);
    walker.children(unit);
    walker.visitor
}

fn start_of_text(value: Element<'_>) -> Option<TextSize> {
    Some(value.without_parens()).filter(|value| is_text(*value)).map(|value| value.range().start())
}

impl<'a> Visitor<'a> for Flows<'a, '_> {
    /// The start of the literal that it holds.
    type Value = Option<TextSize>;

    fn bind(&mut self, _: TextRange, value: Option<Element<'a>>) -> Option<TextSize> {
        start_of_text(value?)
    }

    fn enters(&self, element: Element<'a>) -> bool {
        self.enters_items || !matches!(element.kind(), ITEM | GROUP)
    }

    fn visit(walker: &mut Walker<'a, Self>, event: Event<'a, '_, Self::Value>) {
        match event {
            Event::Name(callee) => {
                let Role::Call(call, piped) = callee.role else { return };
                let name = callee.name.text();
                if walker.visitor.annotations.is_some_and(|it| !may_take_language(name, it)) {
                    return;
                }
                let module = callee.receiver.map(module_path);
                if module == Some(None) {
                    return;
                }
                let options = call.arguments().last().and_then(regex_options);
                for (position, argument) in (0..).zip(piped.into_iter().chain(call.arguments())) {
                    let slot = Slot::Parameter { arity: callee.arity, position };
                    let module = module.clone().flatten();
                    pass(walker, argument, || Sink { module, name: name.into(), slot, options });
                }
            }
            Event::Struct(name, fields) => {
                let Some(module) = module_path(name) else { return };
                for (name, value) in fields.pairs().filter_map(|(key, value)| key.name().zip(value)) {
                    let module = Some(module.clone());
                    pass(walker, value, || Sink {
                        module,
                        name: name.into(),
                        slot: Slot::Field,
                        options: None,
                    });
                }
            }
            _ => {}
        }
    }
}

fn pass<'a>(walker: &mut Walker<'a, Flows<'a, '_>>, value: Element<'a>, sink: impl FnOnce() -> Sink) {
    match (source(walker, value.without_parens()), walker.visitor.annotations) {
        (Some(Source::Literal(start)), Some(annotations)) => {
            if let Some(language) = sink().language(&walker.env, annotations) {
                walker.visitor.languages.entry(start).or_insert(language);
            }
        }
        (Some(Source::Outer(holder)), None) => {
            // The item's own aliases are applied here, and those around it later.
            let sink = sink();
            let module = sink.module.as_ref().map(|path| walker.env.expand(path));
            walker.visitor.outer.push((holder, Sink { module, ..sink }));
        }
        _ => {}
    }
}

fn source<'a>(walker: &Walker<'a, Flows<'a, '_>>, value: Element<'a>) -> Option<Source<'a>> {
    let (own, outer) = match Attribute::cast(value) {
        Some(Attribute { name, value: None }) => {
            let holder = Holder::Attribute(name.text());
            (walker.attribute(name.text()), (walker.module_serial() == 0).then_some(holder))
        }
        _ if value.kind() == IDENT => {
            let holder = Holder::Variable(value.text());
            (walker.variable(value.text()), walker.sees_outer_variables().then_some(holder))
        }
        _ => (Some(start_of_text(value)), None),
    };
    own.map_or(outer.map(Source::Outer), |own| own.map(Source::Literal))
}
