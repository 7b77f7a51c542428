//! A callback of a behaviour, or a function of a protocol, that a module does not implement.

use base_db::{Db, File};
use hir_def::forms::{MemberKind, ModuleKind, Namespace, Visibility};
use hir_def::item_tree::ModuleId;
use hir_def::{ModuleName, ModuleRef, Reach, Resolution, Resolver, Scopes, Wanted};
use smol_str::SmolStr;
use syntax::Diagnostic;
use syntax::ast::Call;

use super::finding::{FileCheck, Finding, resolver};
use super::fixes::{append_to_module, function_stub};
use crate::declarations::declarations_of;

syntax::codes! {
    MISSING_CALLBACK = "missing-callback", Warning, "A module that lacks a function which its behaviour or protocol requires.",
        "a.ex" => "defmodule Counter do\n  use GenServer\nend";
}

/// What one module lacks of one behaviour or protocol.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) struct Lack {
    module: ModuleId,
    contract: ModuleName,
    /// None for a contract of the standard library.
    contract_file: Option<File>,
    callbacks: Vec<(SmolStr, u32)>,
}

#[salsa::tracked(returns(deref))]
pub(super) fn of_open_file(db: &dyn Db, file: File) -> Vec<Lack> {
    hir_def::depend_on_all_names(db);
    in_file(db, file, hir_def::scopes_of(db, file, Reach::Workspace))
}

pub(super) fn in_file(db: &dyn Db, file: File, scopes: &Scopes) -> Vec<Lack> {
    let (tree, mut resolver) = (hir_def::item_tree(db, file), resolver(db, file));
    let mut found = Vec::new();
    for (id, data) in tree.modules.iter() {
        let (mut contracts, generated) = (scopes.contracts_of(tree, id), scopes.generated_in(id));
        contracts.sort();
        contracts.dedup();
        for contract in contracts.into_iter().filter(|_| !generated.leaves_open(data)) {
            let Some(Required { contract_file, mut callbacks }) = required_by(&mut resolver, &contract)
            else {
                continue;
            };
            callbacks.retain(|(name, arity)| {
                let wanted = Wanted {
                    name,
                    arity: *arity,
                    namespace: Namespace::Functions,
                    sees: Visibility::Private,
                };
                match generated.only_stands_in_for(name) {
                    true => wanted.written_in(tree, Some(id)).is_none() && generated.sources().is_empty(),
                    false => {
                        resolver.in_module_with(ModuleRef { file, id }, wanted, || generated)
                            == Resolution::Missing
                    }
                }
            });
            if !callbacks.is_empty() {
                found.push(Lack { module: id, contract, contract_file, callbacks });
            }
        }
    }
    found
}

/// What a behaviour or a protocol certainly requires.
struct Required {
    /// The file that says so. None for the standard library.
    contract_file: Option<File>,
    /// Their names and arities.
    callbacks: Vec<(SmolStr, u32)>,
}

fn required_by(resolver: &mut Resolver<'_>, contract: &str) -> Option<Required> {
    let db = resolver.finder.db;
    if let Some(listed) = hir_def::required_callbacks(contract) {
        let callbacks = listed.iter().map(|(name, arity)| (SmolStr::new_static(name), *arity)).collect();
        return Some(Required { contract_file: None, callbacks });
    }
    let [module] = *resolver.finder.modules_named(contract) else { return None };
    let (kind, optional) = match module.data(db).header.kind {
        ModuleKind::Protocol => (MemberKind::Function, &Vec::new()),
        _ => (MemberKind::Callback, declarations_of(db, module)?.optional_callbacks.as_ref()?),
    };
    let members = hir_def::item_tree(db, module.file).members.values();
    let own = members.filter(|it| {
        it.module == Some(module.id) && it.kind == kind && !it.is_quoted && !it.is_conditional()
    });
    let mut required: Vec<_> =
        own.map(|it| (it.name.clone(), u32::from(it.arity))).filter(|it| !optional.contains(it)).collect();
    required.dedup();
    // A protocol may have optional callbacks too, but no declarations say which.
    let may_be_optional = kind == MemberKind::Function && has_optional_functions(db, module.file);
    (!may_be_optional).then_some(Required { contract_file: Some(module.file), callbacks: required })
}

#[salsa::tracked(returns(copy))]
fn has_optional_functions(db: &dyn Db, file: File) -> bool {
    base_db::source(db, file).text().contains("@optional_callbacks")
}

pub(super) fn findings(db: &dyn Db, file: File, lacks: &[Lack]) -> Vec<Finding> {
    let finding = |lack: &Lack| {
        let range = hir_def::source_map(db, file)?.module(lack.module)?.name;
        let names: Vec<_> = lack.callbacks.iter().map(|(name, arity)| format!("`{name}/{arity}`")).collect();
        let message =
            format!("`{}` requires {}, which this module lacks", lack.contract, names.join(" and "));
        let mut finding = Finding::new(MISSING_CALLBACK.at(range, message));
        for (name, _) in &lack.callbacks {
            finding = lack
                .contract_file
                .into_iter()
                .chain([file])
                .fold(finding, |it, file| it.resting_on(file, name));
        }
        let lack = lack.clone();
        Some(finding.then(move |check, found| Some(offer_callbacks(check, found, &lack))))
    };
    lacks.iter().filter_map(finding).collect()
}

fn offer_callbacks(check: &FileCheck<'_>, found: Diagnostic, lack: &Lack) -> Diagnostic {
    // Once one callback of a module has `@impl`, the compiler asks it of all.
    let wants_impl = |module: &Call<'_>| {
        let body = module.do_block.map_or("", |block| &check.text[block.range()]);
        let has = |word: &str| memchr::memmem::find(body.as_bytes(), word.as_bytes()).is_some();
        has("@impl") || !has("def ")
    };
    let edit = check.module_around(found.range.start()).and_then(|module| {
        let is_marked = wants_impl(&module);
        let stub = |(name, arity): &(SmolStr, u32)| {
            let parameters: Vec<_> = (1..=*arity).map(|position| format!("_arg{position}")).collect();
            let mark = is_marked.then(|| "@impl true".to_owned());
            mark.into_iter().chain(function_stub("def", name, &parameters)).collect()
        };
        append_to_module(check.text, &module, &Vec::from_iter(lack.callbacks.iter().map(stub)))
    });
    match edit {
        Some(edit) => found.with_fix(format!("Add what `{}` requires", lack.contract), vec![edit]),
        None => found,
    }
}

#[cfg(test)]
mod tests {
    use super::MISSING_CALLBACK;
    use crate::checks::testing::{check, check_fix, check_quiet};

    const KILN: &str = "\n--- lib/kiln.ex\ndefmodule Kiln do\n  @callback heat(1) :: 1\n  @callback cool() :: 1\n  @callback vent() :: 1\n  @optional_callbacks vent: 0\n  defmacro __using__(_) do\n    quote do\n      @behaviour Kiln\n      def cool, do: 1\n    end\n  end\nend";

    #[test]
    fn each_required_callback_must_be_written_or_injected() {
        let found = check(
            &MISSING_CALLBACK,
            &format!("defmodule [|A|] do\n  @behaviour Kiln\n  def heat, do: 1\nend{KILN}"),
        );
        assert_eq!(found[0].message, "`Kiln` requires `heat/1` and `cool/0`, which this module lacks");
        check_quiet(&format!("use Kiln\ndef heat(a, _b \\\\ 1), do: a{KILN}"));
        check_quiet(&format!("@behaviour Kiln\n@before_compile Maker{KILN}"));
    }

    #[test]
    fn the_standard_behaviours_and_protocols_are_known() {
        check(&MISSING_CALLBACK, "defmodule [|A|] do\n  use GenServer\nend");
        check_quiet("use Application\ndef start(_, _), do: :ok");
        check(&MISSING_CALLBACK, "defimpl [|String.Chars|] do\nend");
        check(
            &MISSING_CALLBACK,
            "defprotocol Weight do\n  def grams(thing)\nend\ndefimpl [|Weight|], for: Atom do\nend",
        );
    }

    #[test]
    fn the_fix_adds_them_all() {
        check_fix(
            "Add what `Kiln` requires",
            &format!("defmodule A do\n  use Kiln\nend{KILN}"),
            "defmodule A do\n  use Kiln\n\n  @impl true\n  def heat(_arg1) do\n    raise \"not implemented\"\n  end\nend",
        );
    }
}
