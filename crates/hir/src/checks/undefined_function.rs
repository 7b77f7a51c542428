//! A call of a function that its module lacks, has with another arity, or keeps private.

use hir_def::forms::{Namespace, Visibility};
use hir_def::walk::Role;
use hir_def::{Listed, ModuleName, ModuleRef, Resolution, Wanted};
use smol_str::SmolStr;
use syntax::ast::{Call, Expr};
use syntax::{Diagnostic, Severity, TextRange};

use super::finding::{FileCheck, Finding, ItemCheck};
use super::fixes::{MAX_NAMES_SEARCHED, append_to_module, function_stub, nearest, offer_name, slips_from};
use crate::body::{Receiver, Reference, ReferenceKind, Target};

syntax::codes! {
    UNDEFINED_FUNCTION = "undefined-function", Error,
        "A call of a function that does not exist, has another arity or is private. A remote call is only a warning.",
        "a.ex" => "defmodule Dough do\n  def knead(ball), do: ball\n  def bread(ball), do: kneed(ball)\nend";
}

/// A call that leads nowhere.
struct MissingCall<'a> {
    reference: &'a Reference,
    role: Role,
    arity: u32,
    /// Where the name stands: once, or in both tags of a component.
    ranges: Vec<TextRange>,
}

pub(super) fn check(check: &mut ItemCheck<'_>) {
    let body = check.body;
    for (index, reference) in body.references.iter().enumerate() {
        let (ReferenceKind::Member { role, receiver, arity }, Target::Resolved(Resolution::Missing)) =
            (&reference.kind, &reference.target)
        else {
            continue;
        };
        if !is_call(*role) {
            continue;
        }
        let tag =
            body.constructs.components.iter().find(|call| call.reference == index).map(|call| &call.tag);
        let ranges =
            [reference.range].into_iter().chain(tag.and_then(|tag| tag.closing_name_range)).collect();
        let call = MissingCall { reference, role: *role, arity: *arity, ranges };
        let finding = match receiver {
            Receiver::Module(module) => remote(check, &call, module),
            Receiver::None => Some(local(check, &call)),
            Receiver::Computed => None,
        };
        check.findings.extend(finding);
    }
}

/// Whether a name in this role makes the compiler look for the function.
pub(super) fn is_call(role: Role) -> bool {
    matches!(
        role,
        Role::Call | Role::Capture | Role::Sigil | Role::StartTag | Role::Delegated | Role::DelegatedAs
    )
}

fn local(check: &mut ItemCheck<'_>, call: &MissingCall<'_>) -> Finding {
    let (name, arity) = (call.reference.name.clone(), call.arity);
    let (env, is_near) = (&call.reference.surroundings.env, is_near(&name));
    let module = check.body.constructs.module;
    let searched = module.filter(|it| has_few_names(check, *it));
    let own =
        searched.map(|it| check.resolver.list_in(it, Namespace::Functions, Visibility::Private, &is_near));
    let mut known = own.unwrap_or_default();
    known.extend(check.resolver.list_imported(env, &is_near));

    let found = UNDEFINED_FUNCTION.at(call.reference.range, format!("undefined function `{name}/{arity}`"));
    let mut finding = Finding::new(explained(found, call, &known));
    let imported = env.imports().filter_map(|(module, _)| check.only_module(module));
    for source in imported.chain(module) {
        finding = finding.resting_on(source.file, &name);
    }
    let (role, name) = (call.role, name.clone());
    finding.then(move |check, found| Some(offer_definition(check, found, role, &name, arity)))
}

fn remote(check: &mut ItemCheck<'_>, call: &MissingCall<'_>, module: &ModuleName) -> Option<Finding> {
    // A `use` that cannot be followed may have made `Task` or `Repo` an alias.
    if call.reference.surroundings.env.has_unknown_imports() && !module.contains('.') {
        return None;
    }
    let (name, arity) = (&call.reference.name, call.arity);
    let sources = check.resolver.finder.modules_named(module);
    let wanted = Wanted { name, arity, namespace: Namespace::Functions, sees: Visibility::Private };
    let is_private = sources.iter().any(|source| check.resolver.in_module(*source, wanted).found().is_some());
    let problem = if is_private { "private" } else { "undefined" };
    let found =
        UNDEFINED_FUNCTION.at(call.reference.range, format!("`{module}.{name}/{arity}` is {problem}"));
    let found = if is_private || !sources.iter().all(|source| has_few_names(check, *source)) {
        found
    } else {
        explained(found, call, &check.resolver.list_remote(module, Namespace::Functions, &is_near(name)))
    };
    let finding = Finding::new(found.at_most(Severity::Warning));
    let finding = sources.iter().fold(finding, |finding, source| finding.resting_on(source.file, name));
    let module = module.clone();
    Some(finding.then(move |check, found| (!check.tolerates_undefined(&module)).then_some(found)))
}

fn has_few_names(check: &ItemCheck<'_>, module: ModuleRef) -> bool {
    hir_def::item_tree(check.db, module.file).members.len() <= MAX_NAMES_SEARCHED
}

/// Keeps the list of names short that a slip may have been made of.
fn is_near(written: &str) -> impl Fn(&str) -> bool {
    let slips_in = slips_from(written);
    move |name| name == written || slips_in(name).is_some()
}

/// Adds the arities that the name has, or else the nearest name with this arity.
fn explained(mut found: Diagnostic, call: &MissingCall<'_>, known: &[Listed]) -> Diagnostic {
    let name = &call.reference.name;
    let mut arities: Vec<_> = known.iter().filter(|it| it.name == *name).flat_map(Listed::arities).collect();
    arities.sort_unstable();
    arities.dedup();
    arities.retain(|arity| *arity != call.arity);
    if !arities.is_empty() {
        let written: Vec<_> = arities.iter().map(|arity| format!("`{name}/{arity}`")).collect();
        found.message.push_str(&format!("; there is only {}", written.join(" and ")));
        return found;
    }
    // A sigil is not written by the name of its function, and the name of a delegate is its own as well.
    if matches!(call.role, Role::Sigil | Role::Delegated) {
        return found;
    }
    let fitting = known.iter().filter(|it| it.arities().contains(&call.arity)).map(|it| &it.name);
    offer_name(found, nearest(name, fitting), call.ranges.iter().copied())
}

fn offer_definition(
    check: &FileCheck<'_>,
    found: Diagnostic,
    role: Role,
    name: &SmolStr,
    arity: u32,
) -> Diagnostic {
    let Some(module) = check.module_around(found.range.start()) else { return found };
    let lines = match role {
        Role::StartTag => {
            [&format!("defp {name}(assigns) do"), "  ~H\"\"\"", "  \"\"\"", "end"].map(str::to_owned).to_vec()
        }
        Role::Call | Role::Capture => function_stub("defp", name, &parameters(check, found.range, arity)),
        _ => return found,
    };
    match append_to_module(check.text, &module, &[lines]) {
        Some(edit) => found.with_fix(format!("Create `{name}/{arity}`"), vec![edit]),
        None => found,
    }
}

/// Names the parameters after the variables that the call passes. A piped value comes before those.
fn parameters(check: &FileCheck<'_>, name: TextRange, arity: u32) -> Vec<String> {
    let path = check.tree.map(|tree| tree.path_to(name.start())).unwrap_or_default();
    let call = path.into_iter().rev().filter_map(Call::cast).find(|it| it.callee.range() == name);
    let given: Vec<_> = call.iter().flat_map(Call::arguments).collect();
    let unwritten = (arity as usize).saturating_sub(given.len());
    let mut names: Vec<String> = Vec::new();
    for position in 0..arity as usize {
        let variable = position.checked_sub(unwritten).and_then(|index| match given.get(index)?.expr() {
            Expr::Variable(variable) if !variable.starts_with('_') => Some(format!("_{variable}")),
            _ => None,
        });
        let unique = variable.filter(|name| !names.contains(name));
        names.push(unique.unwrap_or_else(|| format!("_arg{}", position + 1)));
    }
    names
}

#[cfg(test)]
mod tests {
    use syntax::Severity;

    use super::UNDEFINED_FUNCTION;
    use crate::checks::testing::{check, check_fix, check_quiet};

    const TILL: &str = "\n--- lib/till.ex\ndefmodule Shop.Till do\n  def charge(sum, tip \\\\ 0), do: round_up(sum + tip)\n  defp round_up(sum), do: sum\nend";

    #[test]
    fn a_local_call_is_an_error() {
        let found =
            check(&UNDEFINED_FUNCTION, "def f(a), do: {[|g|](a), a |> [|f|](1), &[|h|]/2, [|~q|]\"\"}");
        assert_eq!(found[1].message, "undefined function `f/2`; there is only `f/1`");
        assert_eq!(found[1].severity, Severity::Error);
    }

    #[test]
    fn a_module_with_too_many_names_is_not_searched_for_the_nearest() {
        let message_among = |count: usize| {
            let others: String = (2..count).map(|number| format!("def f{number}, do: 1\n")).collect();
            let text = format!("{others}def knead, do: 1\ndef bake, do: [|kneed|]()");
            check(&UNDEFINED_FUNCTION, &text).remove(0).message
        };
        assert_eq!(message_among(4096), "undefined function `kneed/0`; did you mean `knead`?");
        assert_eq!(message_among(4097), "undefined function `kneed/0`");
    }

    #[test]
    fn past_too_many_imports_nothing_is_certain() {
        let importing = |count: usize, call: &str| {
            let imports: String =
                (0..count).map(|number| format!("import M{number}, warn: false\n")).collect();
            let modules: String = (0..count).map(|number| format!("defmodule M{number} do\nend\n")).collect();
            format!("{imports}def f, do: {call}\n--- lib/m.ex\n{modules}")
        };
        check(&UNDEFINED_FUNCTION, &importing(256, "[|g|]()"));
        check_quiet(&importing(257, "g()"));
    }

    #[test]
    fn a_remote_call_is_a_warning() {
        let calls = "def f, do: {Shop.Till.charge(1), Shop.Till.[|round_up|](1), Shop.Till.[|charge|]()}";
        let found =
            check(&UNDEFINED_FUNCTION, &format!("{calls}\ndefdelegate [|refund|](sum), to: Shop.Till{TILL}"));
        assert_eq!(found[0].message, "`Shop.Till.round_up/1` is private");
        assert_eq!(
            found[1].message,
            "`Shop.Till.charge/0` is undefined; there is only `charge/1` and `charge/2`"
        );
        assert_eq!(found[0].severity, Severity::Warning);
    }

    #[test]
    fn a_well_known_use_leaves_its_module_closed() {
        check(&UNDEFINED_FUNCTION, "use Agent\ndef f, do: {child_spec([]), [|start|]()}");
        check(&UNDEFINED_FUNCTION, "use ExUnit.Case\ntest \"it\" do\n  assert [|missing|]()\nend");
    }

    #[test]
    fn what_may_define_the_function_keeps_it_quiet() {
        check_quiet("use Lib\ndef f, do: g()");
        check_quiet("import Lib\ndef f, do: g()");
        check_quiet("for name <- [:g], do: def(unquote(name)(), do: 1)\ndef f, do: g()");
        check_quiet("defmacrop show(code), do: Macro.to_string(code)\ndef f, do: show(g())");
    }

    #[test]
    fn code_that_may_not_be_compiled_is_not_checked() {
        check_quiet(&format!(
            "if function_exported?(Shop.Till, :new, 0) do\n  def f, do: Shop.Till.new()\nend{TILL}"
        ));
        check_quiet("def f do\n  defmodule Wrong do\n    def g, do: h()\n  end\nend");
        check_quiet(&format!(
            "@compile {{:no_warn_undefined, {{Shop.Till, :new, 0}}}}\ndef f, do: Shop.Till.new(){TILL}"
        ));
    }

    #[test]
    fn the_project_may_tolerate_a_module() {
        let mix =
            "\n--- mix.exs\ndefmodule M do\n  def project, do: [xref: [exclude: [Other]], a: Shop.Till]\nend";
        check(&UNDEFINED_FUNCTION, &format!("def f, do: Shop.Till.[|new|](){TILL}{mix}"));
        check_quiet(&format!(
            "def f, do: Shop.Till.new(){TILL}{}",
            mix.replace("Other", "{Shop.Till, :new, 0}")
        ));
    }

    #[test]
    fn a_module_of_a_fixture_proves_nothing() {
        check_quiet("def f, do: Req.get()\n--- test/fixtures/req.exs\ndefmodule Req do\nend");
    }

    #[test]
    fn a_broken_function_draws_no_findings_and_causes_none() {
        check_quiet("def f(a), do: g(a, [\ndef h, do: 1");
        check_quiet("def f, do: g(1, 2)\n\ndef g(a,, b), do: a");
        check_quiet("def f, do: B.g(1, 2)\n--- lib/b.ex\ndefmodule B do\n  def g(a,, b), do: a\nend");
        check(&UNDEFINED_FUNCTION, "def f, do: [|other|]()\n\ndef g(a), do: [a, ,]");
    }

    #[test]
    fn a_template_file_is_checked_in_its_module() {
        let module = "\n--- lib/page.ex\ndefmodule Page do\n  def title, do: 1\nend";
        check(
            &UNDEFINED_FUNCTION,
            &format!("--- lib/page.html.heex\n<h1>{{title()}} {{Page.[|body|]()}}</h1>{module}"),
        );
        check_quiet("--- lib/alone.html.heex\n<h1>{title()}</h1>");
    }

    #[test]
    fn the_nearest_name_replaces_both_tags() {
        let owner = "\n--- lib/page.ex\ndefmodule Page do\n  def card(assigns), do: assigns\nend";
        check_fix(
            "Change to `card`",
            &format!("--- lib/page.html.heex\n<.crad>x</.crad>{owner}"),
            "--- lib/page.html.heex\n<.card>x</.card>",
        );
    }

    #[test]
    fn the_missing_function_is_created_at_the_end_of_its_module() {
        check_fix(
            "Create `weigh/3`",
            "defmodule A do\n  def f(tray, n), do: tray |> weigh(n, 2)\nend",
            "defmodule A do\n  def f(tray, n), do: tray |> weigh(n, 2)\n\n  defp weigh(_arg1, _n, _arg3) do\n    raise \"not implemented\"\n  end\nend",
        );
    }
}
