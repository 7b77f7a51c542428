//! A module that is needed, and that neither the project nor its dependencies define.

use std::cell::OnceCell;

use base_db::Viewpoint;
use hir_def::forms::{DirectiveKeyword, ModuleKind};
use hir_def::walk::{ModuleRole, Role};
use hir_def::{ModuleFinder, ModuleName, ModuleRef, Resolution};
use syntax::{Diagnostic, Severity, TextSize};

use super::finding::{FileCheck, Finding, ItemCheck, generated_in};
use super::fixes::{nearest, offer_directive, offer_name, slips_from};
use super::undefined_function::is_call;
use crate::body::{Body, Receiver, Reference, ReferenceKind, Target};
use crate::candidates::modules::{last_segment, usable_module_names};

syntax::codes! {
    UNDEFINED_MODULE = "undefined-module", Error,
        "A module that does not exist. It is a warning in a call and after `@behaviour`, and is reported only where every dependency is fetched.",
        "a.ex" => "defmodule Shop.Till do\n  def open, do: :ok\nend\n\ndefmodule Shop.Visit do\n  def pay, do: Till.open()\nend";
}

/// More modules than this with the same last segment are no help in a menu.
const MAX_ALIASES_OFFERED: usize = 5;

pub(super) fn check(check: &mut ItemCheck<'_>) {
    let (body, has_all_dependencies) = (check.body, OnceCell::new());
    for reference in &body.references {
        let (ReferenceKind::Module(role), Target::Resolved(Resolution::Unknown)) =
            (&reference.kind, &reference.target)
        else {
            continue;
        };
        let surroundings = &reference.surroundings;
        if surroundings.is_certain
            && !surroundings.env.has_unknown_imports()
            && *has_all_dependencies
                .get_or_init(|| Viewpoint::of(check.db, check.file).has_all_dependencies(check.db))
            && let Some(severity) = severity_of_lack(body, reference, *role)
            && (body.constructs.loaded_modules.contains(&reference.range)
                || !check.may_have_unseen_directives())
            && !may_be_generated(check, &reference.name)
        {
            let name = reference.name.clone();
            let found = UNDEFINED_MODULE.at(reference.range, format!("the module `{name}` does not exist"));
            let finding = Finding::new(found.at_most(severity)).resting_on(check.file, last_segment(&name));
            let similar = SimilarModules::to(&check.resolver.finder, &name);
            check.findings.push(finding.then(move |check, found| {
                let mut known = check.unindexed_modules.borrow_mut();
                let may_exist =
                    *known.entry(name.clone()).or_insert_with(|| may_exist_unindexed(check, &name));
                (!may_exist).then(|| with_fixes(check, found, &name, &similar))
            }));
        }
    }
}

/// None where the name is only an atom, which needs no module.
fn severity_of_lack(body: &Body, module: &Reference, role: ModuleRole) -> Option<Severity> {
    let is_its_call = |call: &Reference| match &call.kind {
        ReferenceKind::Member { role, receiver: Receiver::Module(receiver), .. }
            if *receiver == module.name =>
        {
            let follows_dot = call.range.start() == module.range.end() + TextSize::new(1);
            is_call(*role) && follows_dot || matches!(role, Role::Delegated | Role::DelegatedAs)
        }
        _ => false,
    };
    let is_struct = body.constructs.structs.iter().any(|literal| literal.module_range == module.range);
    let is_loaded = body.constructs.loaded_modules.contains(&module.range);
    match role {
        ModuleRole::Behaviour => Some(Severity::Warning),
        ModuleRole::Implemented => Some(Severity::Error),
        ModuleRole::Use if is_struct || is_loaded => Some(Severity::Error),
        ModuleRole::Use if body.references.iter().any(is_its_call) => Some(Severity::Warning),
        _ => None,
    }
}

/// Whether a macro or a call may define the module: one in a module above it, as a router defines its `Helpers`.
fn may_be_generated(check: &mut ItemCheck<'_>, name: &str) -> bool {
    let db = check.db;
    let may_define_modules = |module: &ModuleRef| {
        let data = module.data(db);
        data.header.kind == ModuleKind::Protocol
            || data.has_embedded_schemas()
            || generated_in(db, *module).leaves_open(data)
    };
    let mut above = name.match_indices('.').map(|(dot, _)| &name[..dot]);
    // Hex is installed beside Mix, and is no dependency.
    name.split('.').next() == Some("Hex")
        || check.body.constructs.module.is_some_and(|own| own.data(db).has_embedded_schemas())
        || hir_def::may_be_defined_by_code(db, check.file, name)
        || above.any(|outer| {
            hir_def::required_callbacks(outer).is_some()
                || check.resolver.finder.modules_named(outer).iter().any(may_define_modules)
        })
}

/// No index has the modules that a test or a quote defines, nor those that a script installs.
fn may_exist_unindexed(check: &FileCheck<'_>, name: &str) -> bool {
    has_unindexed_head(check, last_segment(name))
        || check.installs_packages()
        || check.tolerates_undefined(name)
}

/// Whether the file writes the name after `defmodule` more often than the index has such a module of it.
fn has_unindexed_head(check: &FileCheck<'_>, short_name: &str) -> bool {
    let heads = check.module_heads().iter().filter(|head| head.contains(short_name));
    let written_here: usize = heads.map(|head| head.matches(short_name).count()).sum();
    if written_here == 0 {
        return false;
    }
    let in_this_file =
        hir_def::item_tree(check.db, check.file).modules.values().filter_map(|it| it.name.as_ref());
    written_here > in_this_file.filter(|it| last_segment(it) == short_name).count()
}

/// The modules that may have been meant. They are looked for with the item, as that visits every module.
struct SimilarModules {
    /// Those whose names end with the missing one, which an alias would mend.
    longer: Vec<ModuleName>,
    /// Those whose names are a typing mistake or two away.
    near: Vec<ModuleName>,
}

impl SimilarModules {
    fn to(finder: &ModuleFinder<'_>, name: &str) -> SimilarModules {
        let ending = format!(".{name}");
        let slips_in = slips_from(name);
        let is_similar = |other: &str| other.ends_with(&ending) || slips_in(other).is_some();
        let mut all = usable_module_names(finder, is_similar);
        all.sort();
        all.dedup();
        let (longer, near) = all.into_iter().partition(|other| other.ends_with(&ending));
        SimilarModules { longer, near }
    }
}

fn with_fixes(
    check: &FileCheck<'_>,
    mut found: Diagnostic,
    name: &str,
    similar: &SimilarModules,
) -> Diagnostic {
    let (range, written) = (found.range, &check.text[found.range]);
    if written == name {
        let rest = name.len() - name.split('.').next().unwrap_or(name).len();
        for module in similar.longer.iter().take(MAX_ALIASES_OFFERED) {
            let directive = format!("alias {}", &module[..module.len() - rest]);
            found = offer_directive(check, found, DirectiveKeyword::Alias, &directive);
        }
    }
    // An alias stands for the start of the name, so only a mistake in what is written can be mended.
    let Some(hidden_start) = name.strip_suffix(written).filter(|_| found.fixes.is_empty()) else {
        return found;
    };
    let is_aliased = !hidden_start.is_empty();
    let spellings = similar.near.iter().filter_map(|other| other.strip_prefix(hidden_start));
    let keeps_alias = |other: &&str| !is_aliased || other.split('.').next() == written.split('.').next();
    offer_name(found, nearest(written, spellings.filter(keeps_alias)), [range])
}

#[cfg(test)]
mod tests {
    use syntax::Severity::{Error, Warning};

    use super::UNDEFINED_MODULE;
    use crate::checks::testing;

    const NO_DEPENDENCIES: &str = "\n--- mix.exs\ndefmodule M do\n  def project, do: []\nend";

    #[track_caller]
    fn check(marked: &str) -> Vec<syntax::Diagnostic> {
        testing::check(&UNDEFINED_MODULE, &format!("{marked}{NO_DEPENDENCIES}"))
    }

    const TILL: &str = "\n--- lib/till.ex\ndefmodule Shop.Till do\n  def open, do: :ok\nend";

    #[test]
    fn a_module_must_exist_where_the_compiler_needs_it() {
        let found = check("@behaviour [|Oven|]\nrequire [|Rack|]\ndef f, do: {[|Till|].open(), %[|Boat|]{}}");
        assert_eq!(Vec::from_iter(found.iter().map(|it| it.severity)), [Warning, Error, Warning, Error]);
        check("use [|Oven|]");
        check("@spec f :: Oven.t()\ndef f, do: {Oven, :cowboy.start(), Enum.count([]), Mix.env()}");
    }

    #[test]
    fn a_dependency_that_is_not_fetched_may_have_it() {
        testing::check_quiet("def f, do: Req.get()");
        testing::check(&UNDEFINED_MODULE, "def f, do: [|Req|].get()\n--- deps/lib/mix.exs\n[]");
    }

    #[test]
    fn code_may_define_it() {
        check(
            "def f, do: Sample.run()\n--- test/test_helper.exs\nwrite.(\n  defmodule Sample do\n    def run, do: 1\n  end\n)",
        );
        check("def f, do: Clock.now()\n--- test/test_helper.exs\nMox.defmock(Clock, for: Time)");
        check(
            "def f, do: Web.Helpers.path()\n--- lib/web.ex\ndefmodule Web do\n  @before_compile Maker\nend",
        );
        check("def f, do: Red.hex()\n--- lib/b.ex\nfor name <- [Red], do: defmodule(name, do: nil)");
        check("def f do\n  defmodule Sample do\n  end\nend\n\ndef g, do: Sample.run()");
        check("@compile {:no_warn_undefined, Extras}\ndef f, do: Extras.run()");
    }

    #[test]
    fn an_alias_or_the_nearest_name_is_offered() {
        let with_alias = "defmodule A do\n  alias Shop.Till\n  def f, do: Till.open()\nend";
        testing::check_fix(
            "Add `alias Shop.Till`",
            &format!("defmodule A do\n  def f, do: Till.open()\nend{TILL}{NO_DEPENDENCIES}"),
            with_alias,
        );
        testing::check_fix(
            "Change to `Shop.Till`",
            &format!("def f, do: Shop.Tlil.open(){TILL}{NO_DEPENDENCIES}"),
            "def f, do: Shop.Till.open()",
        );
    }
}
