//! Whether a name is found, missing or unknown, and that a definition is one value from everywhere.

use std::path::Path;

use base_db::{File, FileKind};
use hir_def::{Reach, Resolution};
use syntax::TextSize;

use crate::{Host, Occurrence, Semantics};

const KERNEL: &str = "defmodule Kernel do\n  def hd(a), do: a\n  defmacro def(a, b), do: a\n  defmacro defmodule(a, b), do: a\nend
defmodule Kernel.SpecialForms do\n  defmacro import(a), do: a\nend";

/// Opens each text as a file, beside a small `Kernel`, and gives the name at each `$$`.
fn names(texts: &[&str]) -> Vec<Occurrence> {
    let mut host = Host::new(None);
    host.open(Path::new("kernel.ex"), FileKind::Elixir, KERNEL.to_owned());
    let mut carets: Vec<(File, TextSize)> = Vec::new();
    for (index, marked) in texts.iter().enumerate() {
        let id = host.open(Path::new(&format!("{index}.ex")), FileKind::Elixir, marked.replace("$$", ""));
        let offsets = marked.match_indices("$$").enumerate().map(|(before, (at, _))| at - 2 * before);
        carets.extend(offsets.map(|offset| (host.db().file(id).unwrap(), TextSize::new(offset as u32))));
    }
    let name_at = |(file, offset)| Semantics::new(host.db(), file, Reach::Workspace).name_at(offset).unwrap();
    carets.into_iter().map(name_at).collect()
}

#[track_caller]
fn check(expected: Resolution<()>, texts: &[&str]) {
    let found = names(texts);
    assert!(!found.is_empty());
    for name in found {
        assert_eq!(name.meaning.map(drop), expected, "`{}` in {texts:?}", name.reference.name);
    }
}

#[test]
fn a_closed_module_lacks_what_it_does_not_define() {
    let kiln = "defmodule Kiln do\n  def heat(a), do: a\n  defp vent, do: 1\nend";
    check(Resolution::Found(()), &["Kiln.$$heat(1)", kiln]);
    check(Resolution::Missing, &["{Kiln.$$heat(), Kiln.$$vent(), Kiln.$$cool()}", kiln]);
    check(Resolution::Missing, &["defmodule A do\n  import Kiln\n  def f, do: $$cool()\nend", kiln]);
}

#[test]
fn what_may_define_functions_leaves_a_module_open() {
    for line in [
        "use NotFetched",
        "use Computed",
        "def unquote(name)(), do: 1",
        "@before_compile Hook",
        "route :home",
        "require Dsl\n  Dsl.route(:home)",
        "Dsl.define(__MODULE__)",
        "defcached get(id), do: id",
    ] {
        let computed = "defmodule Computed do\n  defmacro __using__(opts), do: Builder.build(opts)\nend";
        check(
            Resolution::Unknown,
            &["Kiln.$$cool()", &format!("defmodule Kiln do\n  {line}\nend"), computed],
        );
    }
}

#[test]
fn a_use_that_is_followed_or_well_known_leaves_it_closed() {
    let plain = "defmodule Plain do\n  defmacro __using__(_), do: quote(do: def(warm, do: 1))\nend";
    for lines in ["use Plain", "use GenServer", "use Ecto.Schema\n  schema \"a\" do\n    field :b\n  end"] {
        check(Resolution::Missing, &["Kiln.$$cool()", &format!("defmodule Kiln do\n  {lines}\nend"), plain]);
    }
    let server = "defmodule Kiln do\n  use GenServer\n  defstruct []\nend";
    check(
        Resolution::Unknown,
        &["{Kiln.$$child_spec(1), Kiln.$$__struct__(), Kiln.$$module_info()}", server],
    );
}

#[test]
fn nothing_is_missing_where_we_cannot_know() {
    check(Resolution::Unknown, &["{$$Elsewhere, Elsewhere.$$f(), value.$$f()}"]);
    check(Resolution::Unknown, &["defmodule A do\n  import Elsewhere\n  def f, do: $$g()\nend"]);
    check(Resolution::Unknown, &["defmodule A do\n  def f, do: quote(do: $$g($$a))\nend"]);
    check(Resolution::Unknown, &["defmodule A do\n  @doc \"    iex> $$g($$a)\"\n  def f, do: 1\nend"]);
}

#[test]
fn a_variable_is_missing_unless_a_macro_may_have_bound_it() {
    check(Resolution::Missing, &["defmodule A do\n  def f, do: hd($$a)\nend"]);
    let timing = "defmodule Timing do\n  defmacro timed(a), do: a\nend";
    check(Resolution::Unknown, &["defmodule A do\n  import Timing\n  def f, do: timed($$a)\nend", timing]);
}

#[test]
fn a_definition_is_one_value_from_wherever_it_is_asked() {
    for texts in [
        &[
            "defmodule A do\n  @spec $$f(1) :: 1\n  def $$f(a \\\\ 1)\n  def $$f(a), do: $$f()\nend",
            "A.$$f()",
        ][..],
        &["defmodule $$A do\n  def f, do: $$__MODULE__\nend", "alias $$A, as: B\n$$B"],
        &[
            "defmodule B do\n  defmacro __using__(_) do\n    quote do\n      def $$f, do: $$f()\n    end\n  end\nend",
            "defmodule A do\n  use B\n  def g, do: $$f()\nend\nA.$$f()",
        ],
        &["defmodule A, do: (def $$f, do: $$f())", "A.$$f()"],
        &["defmodule A do\n  $$@a 1\n  def f, do: $$@a\n  $$@a 2\nend"],
        &["$$a = 1\nif b do\n  $$a\nend\n$$a"],
    ] {
        let found = names(texts);
        assert_eq!(found[0].definitions().len(), 1, "{texts:?}");
        assert!(
            found.iter().all(|name| name.definitions() == found[0].definitions()),
            "{texts:?}: {found:#?}"
        );
    }
}
