//! Go to definition, and the uses of a name. The spans are the targets, or the uses.

use elixir_analyzer_ide::TextSize;

use crate::fixture::Fixture;
use crate::project::Project;

#[track_caller]
pub fn check(marked: &str) {
    Project::new(marked).in_every_state(|project| {
        let (file, _, marks) = &project.files[0];
        let found = project.host.analysis().definition(*file, marks.caret.unwrap()).unwrap();
        let spans =
            project.files.iter().flat_map(|(file, _, marks)| marks.spans.iter().map(|it| (*file, it.range)));
        let found: Vec<_> = found.iter().map(|target| (target.file, target.range)).collect();
        assert_eq!(found, spans.collect::<Vec<_>>(), "{marked}");
    });
}

#[track_caller]
pub fn check_uses(marked: &str) {
    let it = Fixture::new("a.ex", marked);
    assert_eq!(it.analysis().related_ranges(it.file, it.caret()).unwrap(), it.marks.ranges(), "{marked}");
}

#[test]
fn modules_through_aliases() {
    let clay = "\n--- lib/clay.ex\ndefmodule [|Pot.Clay|] do\nend";
    for source in [
        "Pot.$$Clay",
        "alias Pot.Clay\n%$$Clay{}",
        "alias Pot.Clay, as: C\n$$C.new()",
        "alias Pot.Clay, as: $$C",
        "require Pot.Clay, as: C\n$$C",
        "alias Pot.{Glaze, $$Clay}",
        "alias Pot.{Pot, Clay}\n$$Clay",
        "alias Mine.Pot\nElixir.Pot.$$Clay",
        "defmodule Pot do\n  alias __MODULE__.Clay\n  def f, do: $$Clay\nend",
        "defmodule Pot do\n  def f, do: __MODULE__.$$Clay\nend",
        "alias Pot.Clay\ndefmodule B do\n  def f do\n    alias Other.Clay\n  end\n  def g, do: Clay$$\nend",
    ] {
        check(&format!("{source}{clay}"));
    }
}

#[test]
fn an_alias_holds_from_its_line_to_the_end_of_its_block() {
    let clay = "\n--- lib/clay.ex\ndefmodule Pot.Clay do\nend";
    check(&format!("$$Clay\nalias Pot.Clay{clay}"));
    check(&format!("if a do\n  alias Pot.Clay\nend\n$$Clay{clay}"));
    check(&format!("defmodule A do\n  alias Pot.Clay\nend\n$$Clay{clay}"));
}

#[test]
fn nested_modules_and_implementations() {
    check("defmodule A do\n  defmodule [|B.C|] do\n  end\n  def f, do: B.$$C\nend");
    check("defmodule [|A|] do\n  def f, do: $$__MODULE__\nend");
    check("defimpl Size, for: List do\n  def [|of|](a), do: a\nend\nSize.List.$$of([])");
    check("defprotocol Size do\n  def [|of|](a)\nend\nSize.$$of([])");
}

#[test]
fn calls_by_arity() {
    let kiln = "\n--- lib/kiln.ex\ndefmodule Kiln do\n  def heat(a), do: a\n  def [|heat|](0, b, c \\\\ 1), do: b\n  def heat(a, b, c), do: a\nend";
    for source in [
        "Kiln.$$heat(1, 2)",
        "Kiln.$$heat(1, 2, by: 3, to: 4)",
        "1 |> Kiln.$$heat(2)",
        "Kiln.$$heat 1 do\n  2\nend",
        "&Kiln.$$heat/3",
        "&Kiln.$$heat(&1, 2)",
        "import Kiln\n&$$heat/2",
        "import Kiln, only: [heat: 2]\n$$heat(1, 2)",
        "import Kiln, only: :functions\n$$heat(1, 2)",
        "\"#{Kiln.$$heat(1, 2)}\"",
        "defmodule A do\n  defdelegate $$warm(a, b), to: Kiln, as: :heat\nend",
    ] {
        check(&format!("{source}{kiln}"));
    }
}

#[test]
fn what_cannot_be_called_goes_nowhere() {
    let kiln = "\n--- lib/kiln.ex\ndefmodule Kiln do\n  def heat(a), do: a\n  defp vent(a), do: a\n  def _raw(a), do: a\n  def cool(a), do: a\nend\ndefmodule Oven do\n  def heat(a), do: a\nend";
    for source in [
        "Kiln.$$heat(1, 2)",
        "Kiln.$$vent(1)",
        "kiln.$$heat(1)",
        "$$heat(1)",
        "import Kiln\n$$_raw(1)",
        "import Kiln, only: :macros\n$$heat(1)",
        "import Kiln, only: @some\n$$heat(1)",
        "import Kiln, only: [cool: 1]\nimport Kiln, except: [x: 0]\n$$heat(1)",
        "import Kiln\nimport Oven\n$$heat(1)",
        "alias unquote(other), as: Kiln\nKiln.$$heat(1)",
        "defmodule A do\n  def f(a), do: a\n  defmodule B do\n    def g, do: $$f(1)\n  end\nend",
    ] {
        check(&format!("{source}{kiln}"));
    }
}

#[test]
fn macros_guards_delegates_and_kernel() {
    check("defmodule A do\n  defguardp [|is_hot|](t) when t > 9\n  def f(t) when $$is_hot(t), do: t\nend");
    check("defmodule A do\n  defmacro [|pair|](a), do: a\n  def f($$pair(a)), do: a\nend");
    check("defmodule A do\n  defdelegate [|size|](a), to: B\n  def f(a), do: a |> $$size\nend");
    check(
        "$$tap(1, 2)\n--- deps/elixir/kernel.ex\ndefmodule Kernel do\n  defmacro [|tap|](a, b), do: a\nend",
    );
}

#[test]
fn a_module_in_a_test_has_its_own_functions() {
    check("test \"a\" do\n  defmodule B do\n    def [|f|], do: 1\n    def g, do: $$f()\n  end\nend");
}

#[test]
fn a_module_in_a_test_is_found_after_it() {
    check("test \"a\" do\n  defmodule B do\n    def [|f|], do: 1\n  end\n  B.$$f()\nend");
    check("test \"a\" do\n  defmodule [|B|] do\n  end\n  $$B.f()\nend");
}

#[test]
fn a_macro_that_is_named_like_def_defines() {
    check("defmodule A do\n  defcached [|get|](id), do: id\nend\nA.$$get(1)");
    check("defmodule A do\n  defwrite([|put|](row, options \\\\ []))\nend\nA.$$put(1)");
    check("defmodule A do\n  def f([|id|]), do: defrost(get($$id))\nend");
    check("defmodule A do\n  defstruct fields()\n  def [|fields|], do: []\nend\nA.$$fields()");
}

#[test]
fn the_scopes_of_a_router_qualify_its_routes() {
    let pages = "\n--- lib/p.ex\ndefmodule Page do\nend\ndefmodule [|Web.Admin.Page|] do\nend";
    check(&format!(
        "scope \"/\", Web do\n  scope \"/a\", alias: Admin do\n    get \"/\", $$Page, :show\n  end\nend{pages}"
    ));
}

#[test]
fn the_nearest_of_two_modules_of_one_name() {
    check(
        "--- one/lib/a.ex\n$$B\n--- two/lib/b.ex\ndefmodule B do\nend\n--- one/lib/b.ex\ndefmodule [|B|] do\nend\n--- deps/b.ex\ndefmodule B do\nend",
    );
}

#[test]
fn what_use_brings() {
    let tools = "\n--- lib/tools.ex\ndefmodule My.Tools do\n  def [|rib|](a), do: a\nend";
    for (source, using) in [
        ("use W\n$$rib(1)", "defmacro __using__(_) do\n  quote do\n    import My.Tools\n  end\nend"),
        ("use W\nTools.$$rib(1)", "defmacro __using__(_), do: quote(do: alias(My.Tools))"),
        ("use W\n$$rib(1)", "alias My.Tools\ndefmacro __using__(_), do: quote(do: import(Tools))"),
        ("use W\n$$rib(1)", "using do\n  quote do\n    import My.Tools\n  end\nend"),
        (
            "use W\n$$rib(1)",
            "defmacro __using__(_) do\n  [part()]\nend\ndefp part do\n  quote do: import(My.Tools)\nend",
        ),
        (
            "use W, :b\n$$rib(1)",
            "defmacro __using__(:a), do: nil\ndefmacro __using__(:b), do: quote(do: import(My.Tools))",
        ),
        (
            "use W, :b\n$$rib(1)",
            "defmacro __using__(which) do\n  apply(__MODULE__, which, [])\nend\ndef b do\n  quote do\n    use W, :b\n    unquote(c())\n  end\nend\ndef c, do: quote(do: import(My.Tools))",
        ),
    ] {
        check(&format!("{source}\n--- lib/w.ex\ndefmodule W do\n{using}\nend{tools}"));
    }
}

#[test]
fn use_brings_nothing_of_another_argument() {
    check(
        "use W, :a\n$$rib(1)\n--- lib/w.ex\ndefmodule W do\n  def rib(a), do: a\n  defmacro __using__(which) do\n    case which do\n      :a -> nil\n      :b -> quote(do: import(unquote(__MODULE__)))\n    end\n  end\nend",
    );
}

#[test]
fn a_function_that_use_defines() {
    let base = "\n--- lib/base.ex\ndefmodule Base do\n  defmacro __using__(_) do\n    quote do\n      def [|get|](id), do: id\n    end\n  end\nend";
    check(&format!("Repo.$$get(1)\n--- lib/repo.ex\ndefmodule Repo do\n  use Base\nend{base}"));
    check(&format!("defmodule A do\n  use Base\n  def f, do: $$get(1)\nend{base}"));
}

#[test]
fn variables() {
    for source in [
        "[|a|] = 1\na = $$a + 1",
        "[|a|] = 1\n{a, ^$$a} = f()",
        "{[|a|], $$a} = f()",
        "[|a|] = 1\ncase b do\n  {a} -> a\n  _ -> $$a\nend",
        "[|a|] = 1\ncond do\n  $$a -> 1\nend",
        "[|a|] = 1\nreceive do\nafter\n  $$a -> 1\nend",
        "[|a|] = 1\nwith a <- f() do\n  a\nelse\n  _ -> $$a\nend",
        "with {:ok, [|a|]} <- f(), b = $$a, do: b",
        "for [|a|] <- list, b <- $$a, do: b",
        "[|a|] = []\nfor a <- list, into: $$a, do: a",
        "for <<[|a|], b <- bytes>>, do: $$a",
        "<<[|n|], rest::binary-size($$n)>> = bytes",
        "if [|a|] = f(), do: a = 2\n$$a",
        "[|a|] = 1\ntry do\n  a = 2\nrescue\n  _ -> $$a\nend",
        "try do\nrescue\n  [|e|] in Error -> $$e\nend",
        "fn [|a|] when $$a > 1 -> a end",
        "def f([|a|] \\\\ 1), do: $$a",
        "a = 1\ndef f, do: $$a",
        "for [|a|] <- list do\n  def f(a), do: unquote($$a)\nend",
        "defmacro m([|a|]), do: quote(do: (a = 1; unquote($$a)))",
        "quote bind_quoted: [[|a|]: a], do: $$a",
        "[|a|] = 1\nmatch?({a}, b)\n$$a",
        "test \"t\", %{conn: [|conn|]} do\n  $$conn\nend",
        "[|u|] = 1\nfrom u in User, where: u.id == ^$$u",
        "u = 1\nfrom [|u|] in User, where: $$u.id == ^u",
        "def f([|a|]) do\n  g(1,\n  $$a\nend",
    ] {
        check(source);
    }
}

#[test]
fn variables_in_templates() {
    for template in [
        "<li :for={[|a|] <- @list} id={$$a} />",
        "<li id={$$a} :for={[|a|] <- @list} />",
        "<.form :let={[|a|]} for={a}>{$$a}</.form>",
        "<.table><:col :let={{_, [|a|]}}>{$$a}</:col></.table>",
        "<%= for [|a|] <- @list do %><p>{$$a}</p><% end %>",
        "<%= case @b do %><% {a} -> %>{a}<% [[|a|]] -> %>{$$a}<% end %>",
        "<% [|a|] = 1 %><p>{$$a}</p>",
        "<li :for={b <- @list} />{$$b}",
        "<%= if @c do %><% b = 1 %><% end %>{$$b}",
        "{@$$rate}",
    ] {
        check(&format!("@rate 1\ndef f(assigns, a) do\n  ~H\"\"\"\n  {template}\n  \"\"\"\nend"));
    }
    check("def f([|a|]), do: ~H|<.form :let={a} for={$$a} />|");
    check("def f(a), do: Code.eval_string(\"$$a\")");
}

#[test]
fn attributes_and_types() {
    check("defmodule A do\n  @a 1\n  [|@a|] 2\n  def f, do: $$@a\n  @a 3\nend");
    check("defmodule A do\n  @a 1\n  defmodule B do\n    def f, do: @$$a\n  end\nend");
    check("defmodule A do\n  def t, do: 1\n  @spec f($$t) :: t\n  @type [|t|] :: 1\nend");
    check("defmodule A do\n  @type t :: 1\n  @type [|t|](a) :: a\n  @type u :: [$$t(1)]\nend");
    check("@spec f(a :: B.$$t()) :: 1\n--- lib/b.ex\ndefmodule B do\n  @opaque [|t|] :: 1\nend");
    check("defprotocol [|Size|] do\nend\n@type a :: Size.$$t()");
    check("defmodule A do\n  @spec $$f(1) :: 1\n  def [|f|](a), do: a\nend");
}

#[test]
fn doctests() {
    check("@doc \"\"\"\n    iex> [|a|] = 1\n    1\n    iex> $$a\n\"\"\"");
    check("@doc \"\"\"\n    iex> alias A.B\n    iex> $$B.f()\n\"\"\"\ndefmodule [|A.B|] do\nend");
}

#[test]
fn components() {
    let ui = "\n--- lib/ui.ex\ndefmodule My.Ui do\n  def [|card|](assigns), do: assigns\nend";
    check(&format!("alias My.Ui\n~H|<Ui.$$card />|{ui}"));
    check(&format!("import My.Ui\n~H|<.card></$$.card>|{ui}"));
    check("~H|<My.$$Ui.card />|\n--- lib/ui.ex\ndefmodule [|My.Ui|] do\nend");
}

#[test]
fn the_module_of_a_template() {
    for (template, path, line) in [
        ("lib/page.html.heex", "lib/page.ex", ""),
        ("lib/page_html/home.html.heex", "lib/page.ex", "embed_templates \"page_html/*\""),
        ("priv/t/a/home.html.heex", "lib/page.ex", "embed_templates \"**/h*\", root: \"../priv\""),
        ("lib/templates/admin/page/home.html.heex", "lib/views/admin/page_view.ex", ""),
    ] {
        let module = format!("defmodule Page do\n  {line}\n  defp [|card|](assigns), do: assigns\nend");
        check(&format!("--- {template}\n<.$$card />\n--- {path}\n{module}"));
    }
    check(
        "--- lib/other.html.heex\n<.$$card />\n--- lib/page.ex\ndefmodule Page do\n  def card(a), do: a\nend",
    );
}

#[test]
fn an_embedded_template_is_a_component() {
    check(
        "defmodule A do\n  embed_templates \"a/*\"\n  def f, do: ~H|<.$$row />|\nend\n--- lib/a/row.html.heex\n[||]<tr />",
    );
}

#[test]
fn uses() {
    check_uses("def f([|a|]) do\n  a = $$[|a|] + [|a|]\n  a\nend\ndef g(a), do: a");
    check_uses("def f($$[|a|]), do: ~H|<p :if={[|a|]}>{[|a|]}</p>|");
    check_uses("defmodule A do\n  [|@a|] 1\n  def f, do: [|@$$a|]\nend\ndefmodule B do\n  @a 1\nend");
    check_uses(
        "defmodule A do\n  @spec [|f|](1) :: 1\n  def [|f|](1), do: &[|f|]/1\n  def [|f|](a), do: a |> $$[|f|]()\n  def f, do: ~H|<.[|f|] />|\nend",
    );
}

#[test]
fn the_share_that_resolves() {
    let project = Project::new(
        "{B.f(), B.g(), C.f(), ~H|<.gone /><.link /><B.h></B.h>|}\n--- lib/b.ex\ndefmodule B do\n  def f, do: 1\n  def h(a), do: a\nend",
    );
    let stats = project.host.analysis().resolution_stats(project.files[0].0).unwrap();
    let shares = [stats.remote_calls, stats.components].map(|share| (share.resolved, share.total));
    assert_eq!(shares, [(1, 2), (1, 2)]);
}

#[test]
fn long_and_deep_code_ends() {
    let nested = |open: &str, close: &str| format!("a = 1\n{}a{}\n", open.repeat(450), close.repeat(450));
    for text in [
        "a = \"x\"\nRegex.compile(a)\n".repeat(10_000),
        format!("def f do\n{}end", "a = \"x\"\nRegex.compile(a)\n".repeat(10_000)),
        "@a \"x\"\nalias A.A, as: A\nimport A, except: [f: 1]\nA.f(@a)\n".repeat(5_000),
        nested("defmodule A do\n", "\nend"),
        nested("fn a -> ", " end"),
        nested("[{", "}] = a"),
    ] {
        let it = Fixture::plain("a.ex", &format!("{text}\nb = 1\nb"));
        let end = TextSize::of(&it.text());
        assert_eq!(it.analysis().definition(it.file, end).unwrap()[0].range.start(), end - TextSize::new(7));
        assert_eq!(it.analysis().resolution_stats(it.file).unwrap().components.total, 0);
    }
}
