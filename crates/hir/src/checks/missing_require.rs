//! A remote call of a macro whose module is not required.

use hir_def::forms::{DirectiveKeyword, MemberKind};
use hir_def::walk::Role;
use hir_def::{Declared, Resolution};

use super::finding::{Finding, ItemCheck};
use super::fixes::offer_directive;
use crate::body::{Found, Receiver, ReferenceKind, Target};

syntax::codes! {
    MISSING_REQUIRE = "missing-require", Warning, "A call of a macro whose module is not required. It fails when it runs.",
        "a.ex" => "defmodule Night do\n  def run, do: Logger.info(\"done\")\nend";
}

pub(super) fn check(check: &mut ItemCheck<'_>) {
    for reference in &check.body.references {
        let (
            ReferenceKind::Member {
                role: Role::Call | Role::Capture,
                receiver: Receiver::Module(module),
                arity,
            },
            Target::Resolved(Resolution::Found(targets)),
        ) = (&reference.kind, &reference.target)
        else {
            continue;
        };
        let ([Found::Indexed(called)], env) = (&targets[..], &reference.surroundings.env) else { continue };
        if !check.resolver.kind_of(*called).is_some_and(MemberKind::is_macro)
            || !reference.surroundings.is_certain
            || env.requires(module)
            || env.has_unknown_imports()
            || check.may_have_unseen_directives()
        {
            continue;
        }
        let message = format!(
            "`{module}.{}/{arity}` is a macro, so `require {module}` must come before it",
            reference.name
        );
        let mut finding = Finding::new(MISSING_REQUIRE.at(reference.range, message));
        if let Declared::Member(file, _) = called {
            finding = finding.resting_on(*file, &reference.name);
        }
        let directive = format!("require {module}");
        check.findings.push(finding.then(move |check, found| {
            Some(offer_directive(check, found, DirectiveKeyword::Require, &directive))
        }));
    }
}

#[cfg(test)]
mod tests {
    use super::MISSING_REQUIRE;
    use crate::checks::testing::{check, check_fix, check_quiet};

    #[test]
    fn a_macro_or_a_guard_needs_its_module_required() {
        check(
            &MISSING_REQUIRE,
            "def f(n), do: {Logger.[|info|](\"a\"), Logger.level(), Integer.[|is_odd|](n)}",
        );
        check(
            &MISSING_REQUIRE,
            "def f do\n  require Logger\n  Logger.info(1)\nend\n\ndef g, do: Logger.[|info|](2)",
        );
    }

    #[test]
    fn an_import_or_a_use_requires_too() {
        check_quiet("require Logger, as: L\ndef f, do: {L.info(1), Logger.info(2), Kernel.is_nil(1)}");
        let base = "\n--- lib/b.ex\ndefmodule B do\n  defmacro __using__(_), do: quote(do: require(Logger))\n  defmacro m, do: 1\nend";
        check_quiet(&format!("use B\ndef f, do: Logger.info(1)\ndef g, do: B.m(){base}"));
    }

    #[test]
    fn the_fix_adds_it_after_the_other_directives() {
        let before = "  use Agent\n\n  def f, do: Logger.info(1)";
        check_fix(
            "Add `require Logger`",
            before,
            "  use Agent\n  require Logger\n\n  def f, do: Logger.info(1)",
        );
    }
}
