//! The names of modules: in full, and as they are written.

use smol_str::{SmolStr, SmolStrBuilder, format_smolstr};
use syntax::ast::{Attribute, Expr};
use syntax::{Element, SyntaxKind};

use crate::forms::Form;

/// The longest atom. It also keeps aliases that extend each other from growing without bound.
const MAX_NAME: usize = 255;

/// A module's full name: `Shop.Cart`, or `:re` for one of Erlang's.
pub type ModuleName = SmolStr;

/// A module as it is written.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct ModulePath {
    pub start: PathStart,
    /// The segments after the start, joined by dots. There may be none.
    pub segments: SmolStr,
    /// The start stands in `unquote`, and so means what it means outside the quote.
    pub is_unquoted: bool,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum PathStart {
    /// The first segment may be an alias.
    Alias,
    /// The segments are a full name, as after `Elixir.`.
    Root,
    /// `__MODULE__`.
    CurrentModule,
    /// `@for`, or another attribute that may hold a module.
    Attribute(SmolStr),
}

impl ModulePath {
    /// The path that is written with these segments alone, such as `Shop.Cart`.
    pub fn of_segments(segments: &str) -> ModulePath {
        match segments.strip_prefix("Elixir.") {
            Some(full) => ModulePath::of_name(full.into()),
            None => ModulePath::new(PathStart::Alias, segments.into()),
        }
    }

    pub fn of_name(name: ModuleName) -> ModulePath {
        ModulePath::new(PathStart::Root, name)
    }

    pub(crate) fn current_module() -> ModulePath {
        ModulePath::new(PathStart::CurrentModule, SmolStr::default())
    }

    fn new(start: PathStart, segments: SmolStr) -> ModulePath {
        ModulePath { start, segments, is_unquoted: false }
    }

    /// None if only running the code would tell the module.
    pub fn cast(element: Element<'_>) -> Option<ModulePath> {
        let element = element.without_parens();
        match element.expr() {
            Expr::Alias(_) if element.kind() == SyntaxKind::ALIAS => {
                Some(ModulePath::of_segments(element.text()))
            }
            Expr::Alias(alias) => {
                let mut segments = SmolStrBuilder::new();
                for (index, segment) in alias.segments().enumerate() {
                    segments.push_str(if index == 0 { "" } else { "." });
                    segments.push_str(segment.text());
                }
                match alias.computed_head() {
                    Some(head) => syntax::with_stack(|| ModulePath::cast(head))?.child(&segments.finish()),
                    None => Some(ModulePath::of_segments(&segments.finish())),
                }
            }
            Expr::Atom(_) => Some(ModulePath::of_name(element.text().into())),
            Expr::Literal(atom) if atom.kind() == SyntaxKind::QUOTED_ATOM => {
                let name = atom.name()?;
                let full =
                    name.strip_prefix("Elixir.").map_or_else(|| format_smolstr!(":{name}"), SmolStr::new);
                Some(ModulePath::of_name(full))
            }
            Expr::Variable("__MODULE__") => Some(ModulePath::current_module()),
            Expr::Attribute(Attribute { name, value: None }) => {
                Some(ModulePath::new(PathStart::Attribute(name.text().into()), SmolStr::default()))
            }
            Expr::Call(call) if call.receiver.is_none() && Form::of(&call) == Form::Unquote => {
                let inner = syntax::with_stack(|| ModulePath::cast(call.arguments().next()?))?;
                (!inner.is_unquoted).then_some(ModulePath { is_unquoted: true, ..inner })
            }
            _ => None,
        }
    }

    /// The module that an attribute is set to. A plain atom is mostly no module, so it counts as none.
    pub(crate) fn of_attribute_value(value: Element<'_>) -> Option<ModulePath> {
        ModulePath::cast(value).filter(|path| !path.segments.starts_with(':'))
    }

    /// This path with more segments. None if the name would be too long for an atom.
    pub fn child(&self, segments: &str) -> Option<ModulePath> {
        Some(ModulePath { segments: join(&self.segments, segments)?, ..self.clone() })
    }

    /// The first segment, and those after it.
    pub(crate) fn split_first(&self) -> (&str, &str) {
        // A segment is too short to repay the setup of `split_once`.
        match self.segments.bytes().position(|byte| byte == b'.') {
            Some(dot) => (&self.segments[..dot], &self.segments[dot + 1..]),
            None => (&self.segments, ""),
        }
    }
}

/// Either part may be empty. None if the name would be too long for an atom.
pub(crate) fn join(outer: &str, inner: &str) -> Option<ModuleName> {
    match (outer, inner) {
        (only, "") | ("", only) => Some(only.into()),
        _ => (outer.len() + inner.len() < MAX_NAME).then(|| SmolStr::from_iter([outer, ".", inner])),
    }
}

pub(crate) fn last_segment(name: &str) -> &str {
    name.rsplit('.').next().unwrap_or(name)
}
