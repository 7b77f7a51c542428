//! `alias`, `require`, `import` and `use`, as they are written.

use std::sync::Arc;

use smol_str::SmolStr;
use syntax::ast::{Call, Expr};
use syntax::{Element, SyntaxKind};

use crate::forms::{DirectiveKeyword, MemberKind};
use crate::module_path::{ModulePath, PathStart};

/// An import has at most this many exclusions, so that imports that add to each other stay linear.
const MAX_EXCEPTIONS: usize = 256;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Directive {
    /// None if the module is computed.
    pub(crate) path: Option<ModulePath>,
    /// The `B` and `C` of `A.{B, C}`.
    pub(crate) members: Box<[SmolStr]>,
    pub kind: DirectiveKind,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum DirectiveKind {
    /// With the name after `as:`.
    Alias(Option<SmolStr>),
    /// With the name after `as:`, which makes it an alias too.
    Require(Option<SmolStr>),
    Import(Import),
    /// With its argument, if that is an atom.
    Use(Option<SmolStr>),
}

/// Names with their arities.
type Functions = Arc<[(SmolStr, u32)]>;

/// Which of a module's functions are imported.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Import {
    only: Only,
    except: Option<Functions>,
    has_computed_exceptions: bool,
}

#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
enum Only {
    #[default]
    All,
    Functions,
    Macros,
    Sigils,
    Listed(Functions),
    Computed,
}

/// Whether an import brings a function that its module has.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Admission {
    No,
    /// Its `only:` is computed.
    Unknown,
    /// Its `except:` is computed. Code that compiles gets the function from here if nothing else offers it.
    UnlessExcepted,
    Yes,
}

impl Directive {
    /// None if it names no module yet.
    pub fn cast(keyword: DirectiveKeyword, call: &Call<'_>) -> Option<Directive> {
        let mut arguments = call.arguments();
        let (target, options) = (arguments.next()?, arguments.next());
        let option = |key| options?.keyword(key);
        let renamed =
            option("as").filter(|name| name.kind() == SyntaxKind::ALIAS).map(|name| name.text().into());
        let kind = match keyword {
            DirectiveKeyword::Alias => DirectiveKind::Alias(renamed),
            DirectiveKeyword::Require => DirectiveKind::Require(renamed),
            DirectiveKeyword::Import => DirectiveKind::Import(Import::new(option("only"), option("except"))),
            DirectiveKeyword::Use => DirectiveKind::Use(options.and_then(atom_name)),
        };
        let Expr::AliasGroup(group) = target.expr() else {
            return Some(Directive { path: ModulePath::cast(target), members: Box::default(), kind });
        };
        let members = group.members.elements().filter_map(ModulePath::cast);
        let members: Box<[_]> =
            members.filter(|it| it.start == PathStart::Alias).map(|it| it.segments).collect();
        (!members.is_empty()).then(|| Directive { path: ModulePath::cast(group.base), members, kind })
    }

    /// `import module` or `use module`, without options.
    pub(crate) fn plain(module: &str, kind: DirectiveKind) -> Directive {
        Directive { path: Some(ModulePath::of_name(module.into())), members: Box::default(), kind }
    }

    /// The modules that it is about, as they are written. None for each that is computed.
    pub(crate) fn targets(&self) -> impl Iterator<Item = Option<ModulePath>> {
        let alone = self.members.is_empty().then(|| self.path.clone());
        alone.into_iter().chain(self.members.iter().map(|member| self.path.as_ref()?.child(member)))
    }
}

/// The name of a bare atom.
pub(crate) fn atom_name(element: Element<'_>) -> Option<SmolStr> {
    match element.expr() {
        Expr::Atom(name) => Some(name.into()),
        _ => None,
    }
}

impl Import {
    fn new(only: Option<Element<'_>>, except: Option<Element<'_>>) -> Import {
        let only = match only.map(|only| (only, only.expr())) {
            None => Only::All,
            Some((_, Expr::Atom("functions"))) => Only::Functions,
            Some((_, Expr::Atom("macros"))) => Only::Macros,
            Some((_, Expr::Atom("sigils"))) => Only::Sigils,
            Some((list, _)) => listed_functions(list).map_or(Only::Computed, Only::Listed),
        };
        let listed = except.and_then(listed_functions);
        Import { only, has_computed_exceptions: except.is_some() && listed.is_none(), except: listed }
    }

    /// `except:` narrows an earlier import of the same module. Any other import replaces it.
    pub(crate) fn after(&self, earlier: Option<&Import>) -> Import {
        let has_exceptions = self.except.is_some() || self.has_computed_exceptions;
        let Some(earlier) = earlier.filter(|_| has_exceptions && self.only == Only::All) else {
            return self.clone();
        };
        let own = self.except.as_deref().unwrap_or_default();
        let mut both = own.iter().chain(earlier.except.as_deref().unwrap_or_default());
        let kept = both.by_ref().take(MAX_EXCEPTIONS.max(own.len())).cloned().collect();
        // Any name may be among those that were left out.
        let is_cut = both.next().is_some();
        Import {
            only: earlier.only.clone(),
            except: Some(kept),
            has_computed_exceptions: is_cut
                || self.has_computed_exceptions
                || earlier.has_computed_exceptions,
        }
    }

    /// Whether its `only:` lists functions by name, so that the module is sure to have each one that it admits.
    pub fn is_listed(&self) -> bool {
        matches!(self.only, Only::Listed(_))
    }

    /// `kind` is none where it is not known whether the name is a function or a macro.
    pub fn admits(&self, name: &str, arity: u32, kind: Option<MemberKind>) -> Admission {
        let has = |list: &Functions| list.iter().any(|(listed, count)| listed == name && *count == arity);
        let is_chosen = match &self.only {
            Only::Listed(list) => has(list),
            Only::Computed => return Admission::Unknown,
            _ if name.starts_with('_') => false,
            Only::All => true,
            Only::Functions => kind.is_none_or(|kind| !kind.is_macro()),
            Only::Macros => kind.is_none_or(MemberKind::is_macro),
            Only::Sigils => name.starts_with("sigil_"),
        };
        if !is_chosen || self.except.as_ref().is_some_and(has) {
            Admission::No
        } else if self.has_computed_exceptions {
            Admission::UnlessExcepted
        } else {
            Admission::Yes
        }
    }
}

/// `[name: 1, other: 2]`. None if any of it is computed. An entry that is still being typed is passed over.
fn listed_functions(list: Element<'_>) -> Option<Functions> {
    let Expr::List(entries) = list.expr() else { return None };
    let mut functions = Vec::new();
    for entry in entries.elements() {
        let pairs: Vec<_> = match entry.expr() {
            Expr::Keywords(_) => entry.pairs().collect(),
            Expr::Tuple(parts) => {
                Vec::from_iter(parts.elements().next().map(|it| (it, parts.elements().nth(1))))
            }
            Expr::Variable(_) | Expr::Broken(_) => continue,
            _ => return None,
        };
        for (name, arity) in pairs {
            if let Some(arity) = arity {
                functions.push((name.name()?.into(), arity.text().parse().ok()?));
            }
        }
    }
    Some(functions.into())
}
