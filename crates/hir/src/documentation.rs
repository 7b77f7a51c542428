//! The heads, specs and docs of definitions.

mod compiled;
mod overloads;
mod written;

use base_db::Db;
use hir_def::forms::MemberKind;
use hir_def::walk::Role;
use hir_def::{Declared, Reach};
use syntax::{TextLen, TextRange};

use crate::definition::{Definition, Member, Place};
use crate::{ReferenceKind, Semantics, Usage};
pub use compiled::of_compiled;
pub use overloads::overloads;

/// Delegates may lead to each other in a circle, so only this many are followed.
const MAX_DELEGATIONS: usize = 8;

/// What there is to say of a definition. Any part may be empty.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Documentation {
    /// The module that a member belongs to.
    pub module: Option<String>,
    /// As code: `def fire(pot, heat \\ 900)`, a whole `@type`, `defmodule Kiln`, or an attribute with its value.
    pub head: String,
    /// Of a function or a macro whose parameters are known.
    pub signature: Option<Signature>,
    /// Each as code, with its `@spec`.
    pub specs: Vec<String>,
    /// In Markdown.
    pub doc: Option<String>,
    /// Why it is deprecated.
    pub deprecation: Option<String>,
}

/// A head on one line, without its module and its guard.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Signature {
    pub label: String,
    /// Where each parameter stands in the label.
    pub parameters: Vec<TextRange>,
}

impl Signature {
    fn new(name: &str, parameters: impl IntoIterator<Item = String>) -> Signature {
        let mut signature = Signature { label: format!("{name}("), parameters: Vec::new() };
        for parameter in parameters {
            if !signature.parameters.is_empty() {
                signature.label.push_str(", ");
            }
            signature.parameters.push(TextRange::at(signature.label.text_len(), parameter.text_len()));
            signature.label.push_str(&parameter);
        }
        signature.label.push(')');
        signature
    }
}

impl Documentation {
    /// All of it: the head and the specs in a block of code, then the deprecation and the doc.
    pub fn to_markdown(&self) -> String {
        let module = self.module.iter().map(|module| format!("# {module}"));
        let code: Vec<_> = module.chain(self.specs.iter().cloned()).chain([self.head.clone()]).collect();
        let parts = [Some(code_block(&code.join("\n"))), self.prose()];
        parts.into_iter().flatten().collect::<Vec<_>>().join("\n\n")
    }

    /// The deprecation and the doc, in Markdown.
    pub fn prose(&self) -> Option<String> {
        let deprecation = self.deprecation.as_ref().map(|reason| format!("**Deprecated.** {reason}"));
        let doc = self.doc.as_ref().map(|doc| doc.trim_end().to_owned());
        let parts: Vec<_> = deprecation.into_iter().chain(doc).collect();
        (!parts.is_empty()).then(|| parts.join("\n\n"))
    }
}

/// Elixir code as Markdown. The fence is longer than any run of backticks in the code, which so stays code.
pub fn code_block(code: &str) -> String {
    let fence = "`".repeat(longest_run_of_backticks(code).max(2) + 1);
    format!("{fence}elixir\n{code}\n{fence}")
}

/// Any text as code within a line of Markdown.
pub fn code_span(code: &str) -> String {
    let fence = "`".repeat(longest_run_of_backticks(code) + 1);
    let padding = if code.contains('`') { " " } else { "" };
    format!("{fence}{padding}{}{padding}{fence}", code.replace(['\r', '\n'], " "))
}

fn longest_run_of_backticks(text: &str) -> usize {
    text.split(|char| char != '`').map(str::len).max().unwrap_or(0)
}

/// None for a variable, and where the defining file has changed on disk.
pub fn of_definition(db: &dyn Db, definition: &Definition) -> Option<Documentation> {
    match definition {
        Definition::Module(module) => written::module(db, module),
        Definition::Member(member) => of_member(db, member),
        Definition::Compiled(compiled) => Some(of_compiled(db, compiled.id)),
        Definition::Attribute { owner, .. } => {
            let occurrences = Semantics::new(db, owner.file, Reach::File).occurrences_of(definition);
            let is_set = ReferenceKind::Attribute(Usage::Write);
            let last_set = occurrences.iter().rfind(|it| it.reference.kind == is_set)?;
            of_attribute(db, Place { range: last_set.range(), ..*owner })
        }
        Definition::Variable { .. } => None,
    }
}

/// As [`of_definition`], for what the index or the resolver gave.
pub fn of_declared(db: &dyn Db, declared: Declared) -> Option<Documentation> {
    of_definition(db, &Definition::of_declared(db, declared)?)
}

/// The attribute that is set at this place, with its value.
pub fn of_attribute(db: &dyn Db, set_at: Place) -> Option<Documentation> {
    written::attribute(db, set_at)
}

/// A delegate that has no doc of its own takes that of the function which it stands for.
fn of_member(db: &dyn Db, member: &Member) -> Option<Documentation> {
    let mut own = written::member(db, member)?;
    let mut delegate = member.clone();
    for _ in 0..MAX_DELEGATIONS {
        if own.doc.is_some() || delegate.kind != MemberKind::Delegate {
            break;
        }
        match target_of(db, &delegate) {
            Some(Definition::Member(target)) => {
                own.doc = written::member(db, &target).and_then(|it| it.doc);
                delegate = target;
            }
            Some(Definition::Compiled(target)) => {
                own.doc = of_compiled(db, target.id).doc;
                break;
            }
            _ => break,
        }
    }
    Some(own)
}

fn target_of(db: &dyn Db, delegate: &Member) -> Option<Definition> {
    let semantics = Semantics::new(db, delegate.place.file, Reach::Workspace);
    let head = semantics.name_at(delegate.place.range.start()).filter(|it| it.role() == Some(Role::Head))?;
    semantics.delegated_to(&head)?.definitions().first().cloned()
}
