//! The table of the standard library's names, which `standard_names.exs` prints.
//!
//! A module's lines are read when it is first asked for.

use std::sync::{LazyLock, OnceLock};

use rustc_hash::FxHashMap;
use smol_str::SmolStr;

use super::{CompiledMember, Interface};
use crate::forms::MemberKind;

const TABLE: &str = include_str!("standard_names.txt");

pub(super) struct StandardModule {
    pub(super) name: &'static str,
    pub(super) is_hidden: bool,
    /// Each has a kind, and then names of that kind.
    lines: Vec<&'static str>,
    interface: OnceLock<Interface>,
}

/// Sorted by name.
pub(super) fn modules() -> &'static [StandardModule] {
    static MODULES: LazyLock<Vec<StandardModule>> = LazyLock::new(|| {
        let mut modules: Vec<StandardModule> = Vec::new();
        for line in TABLE.lines() {
            match (line.split_once(' '), modules.last_mut()) {
                (Some(("", _)), Some(module)) => module.lines.push(line),
                (Some((kind, name)), _) => modules.push(StandardModule {
                    name,
                    is_hidden: kind == "hidden_module",
                    lines: Vec::new(),
                    interface: OnceLock::new(),
                }),
                (None, _) => {}
            }
        }
        modules
    });
    &MODULES
}

pub(super) fn find(name: &str) -> Option<usize> {
    static INDICES: LazyLock<FxHashMap<&str, usize>> =
        LazyLock::new(|| modules().iter().enumerate().map(|(index, module)| (module.name, index)).collect());
    INDICES.get(name).copied()
}

impl StandardModule {
    pub(super) fn interface(&self) -> &Interface {
        self.interface.get_or_init(|| {
            let mut interface = Interface { is_hidden: self.is_hidden, ..Interface::default() };
            for line in &self.lines {
                let mut words = line.split_whitespace();
                match words.next() {
                    Some("field") => interface.struct_fields.extend(words.map(SmolStr::new_static)),
                    Some(kind) => interface.members.extend(words.filter_map(|word| member(kind, word))),
                    None => {}
                }
            }
            interface.members.sort_by(|a, b| (&a.name, a.arity).cmp(&(&b.name, b.arity)));
            interface
        })
    }
}

/// `word` is written `name/arity`.
fn member(kind: &str, word: &'static str) -> Option<CompiledMember> {
    let (name, arity) = word.rsplit_once('/')?;
    let is_hidden = kind.starts_with("hidden_");
    let kind = match kind.trim_start_matches("hidden_") {
        "function" => MemberKind::Function,
        "macro" => MemberKind::Macro,
        "type" => MemberKind::Type,
        "callback" => MemberKind::Callback,
        _ => return None,
    };
    let (name, arity) = (SmolStr::new_static(name), arity.parse().ok()?);
    Some(CompiledMember { name, kind, arity, defaults: 0, is_hidden, is_deprecated: false })
}
