//! What a name can mean.

use std::hash::{Hash, Hasher};

use base_db::File;
use hir_def::ModuleName;
use hir_def::compiled::CompiledRef;
use hir_def::forms::{MemberKind, ModuleKind, Visibility};
use smol_str::SmolStr;
use syntax::TextRange;

/// A range in a file.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Place {
    pub file: File,
    pub range: TextRange,
}

/// One thing that has a name. It is the same value from wherever it is asked for, until the next change.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Definition {
    Module(Module),
    Member(Member),
    /// A module or a member that has no source in the workspace.
    Compiled(Compiled),
    /// An attribute is one thing however often it is set, and also if it is never set.
    Attribute {
        name: SmolStr,
        /// Tells the module or the quote that it belongs to from the others.
        owner: Place,
    },
    Variable {
        name: SmolStr,
        binding: Place,
    },
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Module {
    pub name: ModuleName,
    pub kind: ModuleKind,
    /// Its name, as `defmodule` writes it.
    pub place: Place,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Compiled {
    /// A module's full name, or a member's name without its arity.
    pub name: SmolStr,
    pub id: CompiledRef,
}

/// A function, a macro, a type or a callback.
#[derive(Clone, Debug)]
pub struct Member {
    pub name: SmolStr,
    pub kind: MemberKind,
    pub visibility: Visibility,
    /// With all its parameters.
    pub arity: u8,
    /// How many of its parameters have a default.
    pub defaults: u8,
    /// The name in its first clause, or the start of the template file that it is made from.
    pub place: Place,
    /// Where it is defined in several branches of an `if`: the name in the first clause of each further branch.
    pub other_branches: Vec<TextRange>,
}

/// Two members are one if they start at the same place.
impl PartialEq for Member {
    fn eq(&self, other: &Member) -> bool {
        self.place == other.place && self.name == other.name
    }
}

impl Eq for Member {}

impl Hash for Member {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.place.hash(state);
    }
}

impl Definition {
    /// A module's full name, or the name of anything else without its arity or its `@`.
    pub fn name(&self) -> &str {
        match self {
            Definition::Module(Module { name, .. }) | Definition::Member(Member { name, .. }) => name,
            Definition::Attribute { name, .. } | Definition::Variable { name, .. } => name,
            Definition::Compiled(compiled) => &compiled.name,
        }
    }

    /// The file that defines it. None if it is compiled.
    pub fn file(&self) -> Option<File> {
        match self {
            Definition::Module(Module { place, .. }) | Definition::Member(Member { place, .. }) => {
                Some(place.file)
            }
            Definition::Attribute { owner: place, .. } | Definition::Variable { binding: place, .. } => {
                Some(place.file)
            }
            Definition::Compiled(_) => None,
        }
    }
}
