//! An import none of whose functions or macros is called.

use base_db::{Db, File, Nearness, Viewpoint};
use hir_def::forms::Namespace;
use hir_def::{Declared, ModuleRef};
use rustc_hash::FxHashSet;
use smol_str::SmolStr;

use super::finding::{Finding, generated_in, resolver};
use super::fixes::unused_directive;
use crate::body::constructs::WrittenDirective;

syntax::codes! {
    UNUSED_IMPORT = "unused-import", Warning, "An import of which nothing is used.",
        "a.ex" => "defmodule Visit do\n  import Bitwise\nend";
}

/// The names that an import of the module may bring. None if a use of one could go unnoticed.
pub(super) fn names_brought(db: &dyn Db, file: File, module: &str) -> Option<FxHashSet<SmolStr>> {
    let mut resolver = resolver(db, file);
    // LiveView's `live` expands to a call of `get`, which it expects the test to have imported.
    resolver.module(module).found().filter(|_| module != "Phoenix.ConnTest")?;
    let sources = resolver.finder.modules_named(module);
    let members = resolver.list_remote(module, Namespace::Functions, &|_| true);
    let is_whole = |source: &ModuleRef| {
        let is_near =
            source.file == file || Viewpoint::of(db, file).nearness(db, source.file) <= Nearness::Library;
        let data = source.data(db);
        is_near
            && data.records.is_empty()
            && (resolver.is_known_library(*source) || !generated_in(db, *source).leaves_open(data))
    };
    let is_plainly_written = |member: &hir_def::Listed| match member.declared {
        Some(Declared::Member(file, id)) => !hir_def::item_tree(db, file).members[id].is_quoted,
        Some(Declared::Compiled(_)) => true,
        _ => false,
    };
    // The walk does not resolve `@`, `|>` and the operators of patterns. An import of `Kernel` only takes names away.
    let is_resolved =
        |member: &hir_def::Listed| !["@", "|>", "<>", "++", "..", "in", "-"].contains(&member.name.as_str());
    let can_be_told =
        sources.iter().all(is_whole) && members.iter().all(|it| is_plainly_written(it) && is_resolved(it));
    can_be_told.then(|| members.into_iter().map(|member| member.name).collect())
}

pub(super) fn finding(module: &str, written: WrittenDirective) -> Finding {
    let message = format!("the import of `{module}` is unused");
    unused_directive(&UNUSED_IMPORT, message, format!("Remove the import of `{module}`"), written)
}

#[cfg(test)]
mod tests {
    use super::UNUSED_IMPORT;
    use crate::checks::testing::{check, check_fix, check_quiet};

    #[test]
    fn a_remote_call_or_a_namesake_is_no_use() {
        check(&UNUSED_IMPORT, "[|import Enum, only: [map: 2]|]\ndef f(a), do: {Enum.map(a, a), min(a, a)}");
        check(
            &UNUSED_IMPORT,
            "def f do\n  [|import Bitwise|]\nend\n\ndef g do\n  import Bitwise\n  1 &&& 2\nend",
        );
    }

    #[test]
    fn calls_captures_atoms_quotes_and_macros_use_it() {
        check_quiet("import Enum, only: [map: 2]\ndef f, do: &map/2");
        check_quiet("import Integer\ndef f(n), do: Integer.is_odd(n)");
        check_quiet("--- config/dev.exs\nimport Config");
        check_quiet("import Bitwise\ndefmacro m, do: quote(do: band(1, 2))");
        check_quiet(
            "use ExUnit.Case\nimport Logins\nsetup :log_in\n--- lib/l.ex\ndefmodule Logins do\n  def log_in(c), do: c\nend",
        );
        check_quiet("import Kernel, except: [min: 2]\nimport Bitwise, warn: false");
    }

    #[test]
    fn a_module_whose_functions_cannot_be_listed_may_be_used() {
        check_quiet(
            "import Made\ndef f, do: 1\n--- lib/m.ex\ndefmodule Made do\n  @before_compile Maker\nend",
        );
    }

    #[test]
    fn the_fix_removes_its_line() {
        check_fix("Remove the import of `Bitwise`", "import Bitwise\r\ndef f, do: 1", "def f, do: 1");
    }
}
