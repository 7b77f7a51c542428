//! Go to definition through quotes, macros and libraries. The spans are the targets.

use crate::navigation::{check, check_uses};

#[test]
fn a_binding_leaks_only_where_elixir_lets_it() {
    for source in [
        "[|a|] = 1\nb && (a = 2)\n$$a",
        "[|a|] = 1\nb or (a = 2)\n$$a",
        "([|a|] = 1) && $$a",
        "[|a|] = 1\nf(a = 2, $$a)",
        "[|a|] = 1\n{a = 2, $$a}",
        "[|a|] = 1\n%{b: a = 2, c: $$a}",
        "[|a|] = 1\n(a = 2) + $$a",
        "[|a|] = 1\n(a = 2) |> f($$a)",
        "[|a|] = 1\n<<a = 2, $$a>>",
        "[|a|] = 1\n\"#{a = 2}#{$$a}\"",
        "a = 1\nf([|a|] = 2, a)\n$$a",
        "([|a|] = 1) |> case do\n  _ -> $$a\nend",
        "[|a|] = 1\nif b do\n  a = 2\nelse\n  $$a\nend",
        "[|a|] = 1\nrefute_receive {a}\n$$a",
        "def f(a, b \\\\ $$a), do: b",
        "check all [|a|] <- f(), b <- g($$a) do\nend",
        "[|a|] = 1\n~H|<%= if @b do %><% a = 2 %><% else %>{$$a}<% end %>|",
        "[|a|] = 1\n~H|<p :if={@b}><% a = 2 %></p>{$$a}|",
        "~H|<p id={$$a} :if={[|a|] = @b} />|",
    ] {
        check(source);
    }
}

#[test]
fn the_binding_lists_of_ecto() {
    for query in [
        "where(q, [[|p|]], $$p.id > ^p)",
        "q |> order_by([_, [|p|]], asc: $$p.id)",
        "q |> select([..., posts: [|p|]], $$p.id)",
        "Ecto.Query.having(q, [[|p|]], $$p)",
        "dynamic([[|p|]], $$p.id > 1)",
        "join(q, :left, [[|p|]], c in assoc($$p, :c))",
        "join(q, :left, [c], [|p|] in Post, on: $$p.id == c.id)",
        "q |> join(:inner, [|p|] in Post, on: $$p.id == 1)",
        "from c in C, left_join: [|p|] in assoc(c, :p), select: $$p",
        "from [c, [|p|]] in q, select: $$p",
    ] {
        check(&format!("def f(q, p), do: {query}"));
    }
    for query in [
        "where(q, [p], p.id > ^$$p)",
        "where(q, [p], p.id in subquery($$p))",
        "where($$p, [p], p.id > 1)",
        "from p in $$p, select: p",
        "(where(q, [p], p.id > 1); $$p)",
    ] {
        check(&format!("def f(q, [|p|]), do: {query}"));
    }
    check("import Ecto.Query\ndef f(q, p), do: select(q, [[|p|]], $$p)");
    check_uses("def f([|p|]), do: dynamic([p], p.id == ^$$[|p|].id)");
}

#[test]
fn a_function_that_is_only_named_like_a_query_binds_nothing() {
    check("def where(a, b, c), do: a\ndef f(q, [|p|]), do: where(q, [p], $$p.id)");
    check(
        "import Own\ndef f(q, [|p|]), do: where(q, [p], $$p.id)\n--- lib/own.ex\ndefmodule Own do\n  def where(a, b, c), do: a\nend",
    );
    check("def f(q, [|p|]), do: Map.update(q, [p], $$p.id)");
}

#[test]
fn a_quote_has_its_own_functions_and_attributes() {
    let in_macro = |definer: &str, own: &str, quoted: &str| {
        check(&format!(
            "defmodule A do\n{own}\n  {definer} m do\n    quote do\n{quoted}\n    end\n  end\nend"
        ));
    };
    in_macro("defmacro", "def f, do: 1", "def [|f|], do: 2\ndef g, do: $$f()");
    in_macro("defmacro", "def f, do: 1", "$$f()");
    in_macro("defmacro", "def [|f|], do: 1", "import A\n$$f()");
    in_macro("defmacro", "def [|f|], do: 1", "unquote($$f())");
    in_macro("defmacro", "def f, do: 1", "__MODULE__.$$f()");
    in_macro("defmacro", "def [|f|], do: 1", "unquote(__MODULE__).$$f()");
    in_macro("defmacro", "@a 1", "$$@a");
    in_macro("defmacro", "@a 1", "[|@a|] 2\ndef g, do: $$@a");
    in_macro("defmacro", "[|@a|] 1", "def g, do: unquote($$@a)");
    // A private macro can only be expanded in its own module.
    in_macro("defmacrop", "def [|f|], do: 1", "$$f()");
    in_macro("defmacrop", "[|@a|] 1", "$$@a");
}

#[test]
fn unquote_reaches_the_code_around_the_quote() {
    for quoted in [
        "def f(a), do: unquote($$a)",
        "def unquote($$a)(), do: 1",
        "def f(unquote($$a)) when true, do: 1",
        "Api.unquote($$a)(1)",
        "test \"t\", do: unquote($$a)",
        "@spec f() :: unquote($$a)",
        "defmodule B do\n def f, do: unquote($$a)\nend",
    ] {
        check(&format!("defmacro m([|a|]) do\n  quote do\n    a = 1\n{quoted}\n  end\nend"));
    }
    check("defmacro m(a), do: quote(bind_quoted: [[|a|]: a], do: def(f, do: unquote($$a)))");
    check("defmacro m(a), do: quote(unquote: false, do: ([|a|] = 1; def(f, do: unquote($$a))))");
    check("defmacro m(a), do: quote(do: ([|a|] = 1; quote(do: unquote($$a))))");
}

#[test]
fn attributes_that_hold_a_module() {
    let hen = "\n--- lib/hen.ex\ndefmodule Farm.Hen do\n  def [|name|](a), do: a\nend";
    for source in [
        "defmodule A do\n  alias Farm.Hen\n  @hen Hen\n  def f, do: @hen.$$name(1)\nend",
        "defmodule A do\n  @farm Farm\n  def f, do: &@farm.Hen.$$name/1\nend",
        "defimpl Size, for: Farm.Hen do\n  def f, do: @for.$$name(1)\nend",
        "defimpl Farm, for: List do\n  def f, do: @protocol.Hen.$$name(1)\nend",
    ] {
        check(&format!("{source}{hen}"));
    }
    for lines in ["@hen 1", "if a do\n    @hen Other\n  end", "defmodule B do\n  end\n  @hen f()"] {
        let hen = hen.replace("[|name|]", "name");
        check(&format!("defmodule A do\n  @hen Farm.Hen\n  {lines}\n  def f, do: @hen.$$name(1)\nend{hen}"));
    }
    check(&format!(
        "defmodule A do\n  @hen Farm.Hen\n  def f, do: ~H|{{@hen.$$name(1)}}|\nend{}",
        hen.replace("[|name|]", "name")
    ));
}

#[test]
fn what_a_macro_imports_for_its_block() {
    let columns = "\n--- lib/columns.ex\ndefmodule Columns do\n  defmacro [|column|](a), do: a\nend";
    for table in [
        "defmacro table(_, do: b), do: quote(do: (import Columns; unquote(b)))",
        "defmacro table(_, opts) do\n b = opts[:do]\n quote do\n import Columns\n unquote(b)\n end\nend",
        "defmacro table(a, do: b), do: build(b, a)\ndefp build(b, _) do\n first = quote do\n try do\n import Columns\n unquote(b)\n after\n :ok\n end\n end\n [first]\nend",
        "defmacro table(_, do: b), do: quote(do: Table.inner(do: unquote(b)))\ndefmacro inner(do: b), do: quote(do: (import Columns; unquote(b)))",
    ] {
        check(&format!(
            "import Table\ntable 1 do\n  $$column 2\nend\n--- lib/t.ex\ndefmodule Table do\n{table}\nend{columns}"
        ));
    }
    let columns = columns.replace("[|column|]", "column");
    for (source, quoted) in [
        ("table 1 do\n  $$column 2\nend", "unquote(b); import Columns"),
        ("table 1 do\n  $$column 2\nend", "import Columns; unquote(a)"),
        ("table 1 do\nend\n$$column 2", "if true, do: (import Columns; unquote(b))"),
    ] {
        let table = format!("defmodule Table do\n  defmacro table(a, do: b), do: quote(do: ({quoted}))\nend");
        check(&format!("import Table\n{source}\n--- lib/t.ex\n{table}{columns}"));
    }
}

#[test]
fn what_a_definer_imports_for_its_body() {
    check(
        r#"defmodule A do
  import Numeric
  defn f(a), do: $$grad(a)
end
--- lib/numeric.ex
defmodule Numeric do
  defmacro defn(call, do: block), do: define(:def, call, block)
  defp define(kind, call, block) do
    quote do
      unquote(kind)(unquote(call)) do
        use Numeric.Kernel
        unquote(block)
      end
    end
  end
end
defmodule Numeric.Kernel do
  defmacro __using__(_), do: quote(do: import(Numeric.Kernel, except: unquote(@hidden)))
  def [|grad|](a), do: a
end"#,
    );
}

#[test]
fn a_computed_except_offers_only_what_nothing_else_does() {
    let modules = |a: &str, b: &str| {
        format!(
            "\n--- lib/m.ex\ndefmodule A do\n  def {a}(a), do: a\nend\ndefmodule B do\n  def {b}(a), do: a\nend"
        )
    };
    check(&format!("import A, except: @some\n$$f(1){}", modules("[|f|]", "f")));
    check(&format!("import A, except: @some\nimport B\n$$f(1){}", modules("f", "[|f|]")));
    check(&format!("import A, except: @some\nimport B, except: other()\n$$f(1){}", modules("f", "f")));
}

#[test]
fn a_case_template_brings_exunit() {
    let rest = "\n--- lib/case.ex\ndefmodule Case do\n  use ExUnit.CaseTemplate\nend\n--- deps/ex_unit.ex\ndefmodule ExUnit.Assertions do\n  defmacro [|assert|](a), do: a\nend";
    check(&format!("use Case\n$$assert true{rest}"));
}

#[test]
fn sigils_and_operators_that_a_module_defines() {
    check("defmodule A do\n  def [|sigil_X|](a, b), do: a\n  def f, do: $$~X\"a\"\nend");
    check("defmodule A do\n  def a [|<~>|] b, do: a\n  def f, do: 1 $$<~> 2\nend");
    check(
        "import Kernel, except: [-: 1]\nimport A\n$$-1\n--- lib/b.ex\ndefmodule A do\n  def [|-|]a, do: a\nend",
    );
    // Kernel's operators are no names, so the caret finds the variable beside one.
    check("[|a|] = 1\na$$+1\n--- deps/kernel.ex\ndefmodule Kernel do\n  def a + b, do: a\nend");
}

#[test]
fn each_branch_that_defines_a_function_is_a_target() {
    for branches in [
        "if a do\n  def [|f|](1), do: 1\n  def f(2), do: 2\nelse\n  def [|f|](_), do: 3\nend",
        "if a, do: def([|f|](_), do: 1), else: def([|f|](_), do: 2)",
        "case a do\n  1 -> def [|f|](_), do: 1\n  2 -> def [|f|](_), do: 2\nend",
        "def [|f|](1), do: 1\nif a do\n  def f(2), do: 2\nend",
    ] {
        check(&format!("A.$$f(1)\n--- lib/b.ex\ndefmodule A do\n{branches}\nend"));
        check(&format!(
            "defmodule B do\n  use A\n  def g, do: $$f(1)\nend\n--- lib/b.ex\ndefmodule A do\ndefmacro __using__(_) do\nquote do\n{branches}\nend\nend\nend"
        ));
    }
}

#[test]
fn a_custom_definer_defines_a_function() {
    check("defmodule A do\n  a = 1\n  defmemo f([|a|]) when a > 1 do\n    $$a\n  end\nend");
    check("defmodule A do\n  defstep [|f|](a), do: a\nend\nA.$$f(1)");
    check("defmodule A do\n  deftransformp f(a), do: a\nend\nA.$$f(1)");
    check("def f([|a|]), do: deflate(g($$a))");
}

#[test]
fn the_aliases_of_a_router() {
    for (routes, target) in [
        ("scope \"/a\", $$Admin do\nend", "Web.Admin"),
        ("scope \"/a\", alias: $$Admin do\nend", "Web.Admin"),
        ("scope \"/a\", alias: false do\n get \"/\", $$Admin, :a\nend", "Admin"),
        ("get \"/\", $$Admin, :a, alias: false", "Admin"),
        ("match :*, \"/\", $$Admin, :a", "Web.Admin"),
        ("forward \"/\", Other, with: $$Admin", "Admin"),
        ("resources \"/\", $$Admin, alias: Other do\nend", "Web.Admin"),
        ("live_session :a, on_mount: $$Admin do\nend", "Admin"),
        ("live_session :a do\n live \"/\", $$Admin\nend", "Web.Admin"),
    ] {
        let define = |name: &str| if name == target { format!("[|{name}|]") } else { name.to_owned() };
        let modules =
            format!("defmodule {} do\nend\ndefmodule {} do\nend", define("Admin"), define("Web.Admin"));
        // Only a block whose lines are indented is a container.
        for indentation in ["\n", "\n  "] {
            let routes = format!("\n{routes}").replace('\n', indentation);
            check(&format!("scope \"/\", Web do{routes}\nend\n--- lib/m.ex\n{modules}"));
        }
    }
}

#[test]
fn an_alias_in_a_scope_does_not_change_the_scopes_own() {
    let modules = "defmodule [|Web.Page|] do\nend\ndefmodule Old.Web.Page do\nend";
    check(&format!(
        "scope \"/\", Web do\n  alias Old.Web\n  get \"/\", $$Page, :a\nend\n--- lib/m.ex\n{modules}"
    ));
}

#[test]
fn modules_that_call_each_others_block_macros() {
    let module = |own: &str, other: &str, name: &str| {
        format!(
            "defmodule {own} do\n  import {other}\n  defmacro with_{name}(do: block), do: block\n  missing do\n    with_a do\n    end\n  end\n"
        )
    };
    check(&format!(
        "{}  def f, do: $$g()\nend\n--- lib/b.ex\n{}  def [|g|], do: 1\nend",
        module("A", "B", "a"),
        module("B", "A", "b")
    ));
}

#[test]
fn the_head_of_a_comprehension_binds_for_the_items_in_its_block() {
    check(
        "defmodule A do\n  for [|n|] <- 1..3 do\n    @doc false\n    def f(n), do: unquote($$n)\n  end\nend",
    );
    check("defmodule A do\n  [|n|] = 0\n  for n <- 1..3 do\n    n\n  end\n  $$n\nend");
}

#[test]
fn another_librarys_scope_is_no_router() {
    let modules = "\n--- lib/m.ex\ndefmodule [|Page|] do\nend\ndefmodule Web.Page do\nend";
    check(&format!("scope :admin, Web do\n  get :a, $$Page\nend{modules}"));
    check(&format!(
        "import Dsl\nscope \"/\", Web do\n  get \"/\", $$Page\nend{modules}\ndefmodule Dsl do\n  defmacro scope(a, b, c), do: c\nend"
    ));
}

#[test]
fn an_embedded_template_has_its_suffix() {
    let module = |call: &str| {
        format!(
            "defmodule A do\n  embed_templates \"a/*.html\", suffix: \"_html\"\n  embed_templates \"a/*.text\", suffix: \"_text\"\n  def f, do: $${call}(1)\nend"
        )
    };
    check(&format!("{}\n--- lib/a/mail.html.heex\n[||]a\n--- lib/a/mail.text.eex\na", module("mail_html")));
    check(&format!("{}\n--- lib/a/mail.html.heex\na\n--- lib/a/mail.text.eex\n[||]a", module("mail_text")));
    check(&format!("{}\n--- lib/a/mail.html.heex\na", module("mail")));
}

#[test]
fn code_in_a_string_sees_nothing_around_it() {
    check("defmodule A do\n  def g, do: 1\n  def f, do: Code.eval_string(\"$$g()\")\nend");
    check("Code.eval_string(\"def [|g|], do: $$g()\")");
}
