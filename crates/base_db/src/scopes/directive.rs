//! `alias`, `require`, `import` and `use`, as they are written.

use std::sync::Arc;

use smol_str::{SmolStr, SmolStrBuilder};
use syntax::Element;
use syntax::SyntaxKind::*;
use syntax::ast::Call;

use super::UNKNOWN;

/// A module has at most this many exclusions, so that imports that add to each other stay linear.
const MAX_EXCEPTIONS: usize = 256;

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Directive {
    pub(crate) path: SmolStr,
    /// The `B` and `C` of `A.{B, C}`.
    pub(crate) members: Box<[SmolStr]>,
    pub(crate) kind: DirectiveKind,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum DirectiveKind {
    /// With the name after `as:`.
    Alias(Option<SmolStr>),
    Import(Import),
    /// With its argument, if that is an atom.
    Use(Option<SmolStr>),
}

type Functions = Arc<[(SmolStr, u32)]>;

/// Which of a module's functions are imported.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct Import {
    only: Only,
    except: Option<Functions>,
}

#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
enum Only {
    #[default]
    All,
    Functions,
    Macros,
    Sigils,
    Listed(Functions),
}

impl Directive {
    pub(crate) fn cast(call: Call<'_>) -> Option<Directive> {
        let name =
            call.local_name().filter(|name| matches!(*name, "alias" | "require" | "import" | "use"))?;
        let mut arguments = call.arguments();
        let (target, options) = (arguments.next()?, arguments.next());
        let option = |key| options?.keyword(key);
        let renamed = || option("as").filter(|name| name.kind() == ALIAS).map(|name| name.text().into());
        let kind = match name {
            "alias" => DirectiveKind::Alias(renamed()),
            "require" => DirectiveKind::Alias(Some(renamed()?)),
            "import" => DirectiveKind::Import(Import::new(option("only"), option("except"))),
            _ => {
                DirectiveKind::Use(options.filter(|it| it.kind() == ATOM).map(|atom| atom.text()[1..].into()))
            }
        };
        let braces = target.child(TUPLE).filter(|_| target.kind() == DOT);
        let base = if braces.is_some() { target.code().next()? } else { target };
        let members: Box<[_]> =
            braces.iter().flat_map(|it| it.expressions()).filter_map(module_path).collect();
        (braces.is_none() || !members.is_empty()).then(|| Directive {
            path: module_path(base).unwrap_or(UNKNOWN),
            members,
            kind,
        })
    }
}

impl Import {
    /// Options that are computed import nothing.
    fn new(only: Option<Element<'_>>, except: Option<Element<'_>>) -> Import {
        let listed = |list: Element<'_>| -> Functions {
            let function = |(name, arity): (Element<'_>, Option<Element<'_>>)| {
                Some((name.name()?.into(), arity?.text().parse().ok()?))
            };
            list.pairs().filter_map(function).collect()
        };
        let only = match only.map(|only| (only, only.text())) {
            _ if except.is_some_and(|list| list.kind() != LIST) => Only::Listed(Arc::default()),
            None => Only::All,
            Some((_, ":functions")) => Only::Functions,
            Some((_, ":macros")) => Only::Macros,
            Some((_, ":sigils")) => Only::Sigils,
            Some((list, _)) => Only::Listed(listed(list)),
        };
        Import { only, except: except.map(listed) }
    }

    /// `except:` narrows an earlier import of the same module. Any other import replaces it.
    pub(super) fn after(&self, earlier: Option<&Import>) -> Import {
        match (earlier, &self.only, &self.except) {
            (Some(earlier), Only::All, Some(except)) => {
                let both = except.iter().chain(earlier.except.iter().flat_map(|it| it.iter()));
                let except = both.take(MAX_EXCEPTIONS.max(except.len())).cloned().collect();
                Import { only: earlier.only.clone(), except: Some(except) }
            }
            _ => self.clone(),
        }
    }

    pub(crate) fn admits(&self, name: &str, arity: u32, is_macro: bool) -> bool {
        let has = |list: &Functions| list.iter().any(|(listed, count)| listed == name && *count == arity);
        let is_chosen = match &self.only {
            Only::Listed(list) => has(list),
            _ if name.starts_with('_') => false,
            Only::All => true,
            Only::Functions => !is_macro,
            Only::Macros => is_macro,
            Only::Sigils => name.starts_with("sigil_"),
        };
        is_chosen && !self.except.as_ref().is_some_and(has)
    }
}

/// A module as it is written: `A.B`, `__MODULE__.B`, `:re`, or `unquote(__MODULE__).B`.
pub(crate) fn module_path(element: Element<'_>) -> Option<SmolStr> {
    match element.kind() {
        ALIAS | ATOM => Some(element.text().into()),
        IDENT if element.text() == "__MODULE__" => Some(element.text().into()),
        CALL => {
            let call = Call::cast(element).filter(|call| call.local_name() == Some("unquote"))?;
            (call.arguments().next()?.text() == "__MODULE__").then(|| "unquote(__MODULE__)".into())
        }
        ALIASES => {
            let mut parts = element.code();
            let mut path = SmolStrBuilder::new();
            path.push_str(&module_path(parts.next().filter(|head| head.kind() != ALIASES)?)?);
            parts.for_each(|part| path.push_str(part.text()));
            Some(path.finish())
        }
        _ => None,
    }
}
