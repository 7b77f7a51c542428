//! A call of a function of another module that has `@deprecated`.

use hir_def::{Declared, ModuleRef, Resolution};
use syntax::DiagnosticTag;

use super::finding::{Finding, ItemCheck};
use super::undefined_function::is_call;
use crate::body::{Found, Receiver, Reference, ReferenceKind, Target};
use crate::declarations::declarations_of;

syntax::codes! {
    DEPRECATED_CALL = "deprecated-call", Warning, "A call of a function that is marked with `@deprecated`.",
        "a.ex" => "defmodule Till do\n  @deprecated \"Use charge/1 instead\"\n  def bill(sum), do: sum\nend\n\ndefmodule Visit do\n  def pay, do: Till.bill(5)\nend";
}

pub(super) fn check(check: &mut ItemCheck<'_>) {
    let found: Vec<_> =
        check.body.references.iter().filter_map(|reference| finding(check, reference)).collect();
    check.findings.extend(found);
}

fn finding(check: &ItemCheck<'_>, reference: &Reference) -> Option<Finding> {
    let (ReferenceKind::Member { role, receiver, arity }, Target::Resolved(Resolution::Found(targets))) =
        (&reference.kind, &reference.target)
    else {
        return None;
    };
    let [Found::Indexed(called)] = targets[..] else { return None };
    if !is_call(*role) || !reference.surroundings.is_certain {
        return None;
    }
    let (db, name) = (check.db, &reference.name);
    let (reason, source) = match called {
        Declared::Compiled(compiled) => (Some(compiled.deprecation_warning(db, *arity)?), None),
        Declared::Member(file, id) => {
            let member = &check.resolver.finder.item_tree(file).members[id];
            let module = ModuleRef { file, id: member.module.filter(|_| member.is_deprecated)? };
            let is_own = *receiver == Receiver::None && check.body.constructs.module == Some(module);
            if is_own || member.is_conditional() {
                return None;
            }
            let reasons = declarations_of(db, module).map(|it| &it.deprecations);
            (reasons.and_then(|all| all.get(&(name.clone(), member.arity.into()))).cloned(), Some(file))
        }
        Declared::Module(_) | Declared::Template(_) => return None,
    };
    let mut message = format!("`{}.{name}/{arity}` is deprecated", check.resolver.module_of(called)?);
    message.extend(reason.map(|reason| format!(": {}", reason.trim())));
    let finding =
        Finding::new(DEPRECATED_CALL.at(reference.range, message).tagged(DiagnosticTag::Deprecated));
    Some(source.into_iter().fold(finding, |finding, file| finding.resting_on(file, name)))
}

#[cfg(test)]
mod tests {
    use syntax::DiagnosticTag;

    use super::DEPRECATED_CALL;
    use crate::checks::testing::{check, check_quiet};

    const TILL: &str = "\n--- lib/till.ex\ndefmodule Till do\n  @deprecated \"Use pay/1\"\n  @spec bill(1, 2) :: 1\n  def bill(a, _b \\\\ 2), do: a\n  @doc deprecated: \"soon\"\n  def pay(a), do: a\nend";

    #[test]
    fn remote_and_imported_calls_at_any_arity_are_reported() {
        let found = check(
            &DEPRECATED_CALL,
            &format!("import Till\ndef f, do: {{Till.[|bill|](1), &[|bill|]/2, pay(1)}}{TILL}"),
        );
        assert_eq!(found[0].message, "`Till.bill/1` is deprecated: Use pay/1");
        assert_eq!(found[0].tag, Some(DiagnosticTag::Deprecated));
    }

    #[test]
    fn a_module_may_call_its_own() {
        check_quiet("@deprecated \"no\"\ndef old, do: 1\ndef f, do: old()");
    }
}
