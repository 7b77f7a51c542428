//! The answer to what could be written at a place, as plain data.

use base_db::Db;
use hir_def::forms::{Namespace, Visibility};
use hir_def::{Declared, Listed, ModuleName, Resolver, Wanted};
use smol_str::SmolStr;
use syntax::{TextEdit, TextRange};

#[derive(Debug, Default)]
pub struct Candidates {
    /// The start of the name, which a candidate replaces. It ends at the caret.
    pub typed: TextRange,
    /// The module before the dot, by the last segment of what is written there.
    pub qualifier: Option<SmolStr>,
    /// What stands before the name, such as a dot or `@`, asks for a name, even if none of it is typed yet.
    pub is_announced: bool,
    pub call: CallSite,
    /// In no order.
    pub all: Vec<Candidate>,
}

/// What is written around the name of a function.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct CallSite {
    /// A pipe gives it its first argument.
    pub is_piped: bool,
    /// It stands after the `&` of a capture.
    pub is_captured: bool,
    /// Its arity, if its arguments are written already.
    pub arity: Option<u32>,
}

#[derive(Clone, Debug)]
pub struct Candidate {
    /// Without the `@`, the dot or the colon before it.
    pub name: SmolStr,
    pub kind: CandidateKind,
    pub fit: Fit,
    pub distance: Distance,
    /// A few words to show beside the name, such as a type.
    pub detail: Option<String>,
    /// The doc of what has no [`Subject`].
    pub doc: Option<String>,
}

#[derive(Clone, Debug)]
pub enum CandidateKind {
    Variable,
    ModuleAttribute,
    Assign,
    /// A word of the language, such as `true`, or a built-in type.
    Word,
    /// A module, or a segment that only leads to modules.
    Module(ModuleName),
    /// A module that its last segment does not mean here. It is written in full, unless the edit gives it an alias.
    UnaliasedModule {
        full_name: ModuleName,
        alias: Option<TextEdit>,
    },
    /// A function, a macro or a type, where it is called.
    Member(Listed),
    /// A function where it is only named, as after `@spec` or in a tag.
    MemberName(Listed),
    /// A function as `name: arity`, in the options of `import`.
    MemberKey(Listed),
    /// A function to define.
    Callback(Listed),
    /// A struct's key, before its value.
    Key,
    /// A struct's key, after a dot.
    Field,
    Tag,
    Slot,
    /// An attribute of a tag, with the delimiters that its value usually has. A flag has none.
    TagAttribute {
        delimiters: Option<(char, char)>,
    },
    /// A value of an attribute.
    Value,
    /// The path of a route.
    Path,
}

/// How well a name fits what is typed. The better comes first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Fit {
    Exact,
    Prefix,
    /// It starts with the same letter, and has the others in order.
    Scattered,
}

impl Fit {
    pub(super) fn of(name: &str, typed: &str) -> Option<Fit> {
        if let Some(rest) = name.strip_prefix(typed) {
            return Some(if rest.is_empty() { Fit::Exact } else { Fit::Prefix });
        }
        let (mut letters, mut wanted) = (name.chars(), typed.chars());
        let fits = letters.next() == wanted.next()
            && wanted.all(|wanted| letters.any(|letter| letter.eq_ignore_ascii_case(&wanted)));
        fits.then_some(Fit::Scattered)
    }
}

/// How far from the caret a name is declared. The nearer comes first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Distance {
    /// It is in scope or declared for this very place. These candidates are listed with the likeliest first.
    Here,
    /// The current module has it, or an alias there.
    Module,
    /// An import or the module before the dot brings it, or it is global.
    Visible,
    /// It must be aliased first, is deprecated, or is seldom meant.
    Far,
}

/// A definition by its name, which unlike a place stays right while the user types.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Subject {
    pub module: ModuleName,
    /// None for the module itself.
    pub member: Option<(Namespace, SmolStr, u32)>,
}

impl Candidate {
    pub(super) fn detailed(&mut self, detail: Option<String>) -> &mut Candidate {
        self.detail = detail;
        self
    }

    /// The function, the type or the callback that it names.
    pub fn member(&self) -> Option<&Listed> {
        use CandidateKind::*;
        match &self.kind {
            Member(member) | MemberName(member) | MemberKey(member) | Callback(member) => Some(member),
            _ => None,
        }
    }

    /// What has its docs.
    pub fn subject(&self) -> Option<Subject> {
        if let CandidateKind::Module(module) | CandidateKind::UnaliasedModule { full_name: module, .. } =
            &self.kind
        {
            return Some(Subject { module: module.clone(), member: None });
        }
        let member = self.member()?;
        let name = (member.kind.namespace(), member.name.clone(), member.arity.into());
        Some(Subject { module: member.module.clone()?, member: Some(name) })
    }
}

impl Subject {
    /// The definition, as `file` sees it.
    pub fn find(&self, db: &dyn Db, file: base_db::File, reach: hir_def::Reach) -> Option<Declared> {
        let mut resolver = Resolver::new(hir_def::ModuleFinder::new(db, file, reach));
        let Some((namespace, name, arity)) = &self.member else {
            return resolver.module(&self.module).found()?.first().copied();
        };
        let wanted = Wanted { name, arity: *arity, namespace: *namespace, sees: Visibility::Private };
        let in_source = resolver.finder.modules_named(&self.module);
        let own = in_source.iter().find_map(|module| resolver.in_module(*module, wanted).found());
        own.or_else(|| resolver.remote(&self.module, wanted).found()?.first().copied())
    }
}
