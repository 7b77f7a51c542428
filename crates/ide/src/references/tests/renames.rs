use super::Workspace;
use crate::*;

impl Workspace {
    fn rename(&self, new: &str) -> Result<Rename, RenameRefusal> {
        self.host
            .analysis()
            .rename(self.file, self.caret, new, FileMoves::Allowed, &SearchControl::default())
            .unwrap()
    }

    /// The lines that differ afterwards, and then the moves.
    fn changes(&self, rename: &Rename) -> Vec<String> {
        let mut changes = Vec::new();
        for of_file in &rename.edits {
            let before = self.host.source(of_file.file);
            let mut text = before.text().to_owned();
            for edit in of_file.edits.iter().rev() {
                text.replace_range(std::ops::Range::<usize>::from(edit.range), &edit.text);
            }
            let is_new = |line: &&str| before.text().lines().all(|old| old != *line);
            changes.extend(text.lines().filter(is_new).map(|line| line.trim().to_owned()));
        }
        changes.extend(rename.moves.iter().map(|it| format!("{} -> {}", it.from.display(), it.to.display())));
        changes
    }
}

/// The spans are the places to review.
#[track_caller]
fn check(new: &str, marked: &str, changes: &[&str]) {
    let workspace = Workspace::new(marked);
    let rename = workspace.rename(new).unwrap();
    assert_eq!(workspace.changes(&rename), changes);
    assert_eq!(Vec::from_iter(rename.to_review.iter().map(|it| (it.file, it.range))), workspace.spans);
}

#[track_caller]
fn check_refusal(new: &str, text: &str, reason: &str) {
    let refusal = Workspace::new(&format!("--- a.ex\n{text}")).rename(new).unwrap_err().to_string();
    assert!(refusal.contains(reason), "{refusal}");
}

#[test]
fn a_delegate_keeps_working_from_either_side() {
    let text = "--- a.ex\ndefmodule A do\n  def {1}f(x), do: x\nend\ndefmodule B do\n  defdelegate {2}f(x), to: A\nend\n";
    let at = |caret, other| text.replace(caret, "$$").replace(other, "");
    check("g", &at("{1}", "{2}"), &["def g(x), do: x", "defdelegate f(x), to: A, as: :g"]);
    check("g", &at("{2}", "{1}"), &["defdelegate g(x), to: A, as: :f"]);
}

#[test]
fn certain_atoms_follow_and_others_are_listed() {
    check(
        "guard",
        "--- a.ex
defmodule A do
  plug :auth
  def $$auth(conn, _), do: conn
end
--- b.ex
defmodule B do
  scope \"/\" do
    get \"/\", A, :auth
  end
  def job, do: {A, :auth, []}
  def run(module), do: {module.[|auth|](1, 2), apply(module, :[|auth|], [1, 2]), :auth, Other.auth(1, 2)}
end
",
        &[
            "plug :guard",
            "def guard(conn, _), do: conn",
            "get \"/\", A, :guard",
            "def job, do: {A, :guard, []}",
        ],
    );
}

#[test]
fn a_default_that_a_use_defines_goes_with_its_callback_and_its_overrides() {
    check(
        "go",
        "--- a.ex
defmodule Job do
  @callback run() :: term
  defmacro __using__(_) do
    quote do
      @behaviour Job
      def run, do: 0
      defoverridable run: 0
    end
  end
end
--- b.ex
defmodule Mine do
  use Job
  def $$run, do: 1
end
",
        &["@callback go() :: term", "def go, do: 0", "defoverridable go: 0", "def go, do: 1"],
    );
}

#[test]
fn a_default_that_adds_a_clause_to_another_function_takes_that_along() {
    check(
        "g",
        "--- a.ex\ndefmodule A do\n  def f(0), do: 0\n  def $$f(a, b \\\\ 1), do: a + b\nend\n",
        &["def g(0), do: 0", "def g(a, b \\\\ 1), do: a + b"],
    );
}

#[test]
fn a_template_file_follows_its_component() {
    check(
        "tile",
        "--- ui.ex\ndefmodule Ui do\n  embed_templates \"ui/*\"\nend\n--- ui/card.html.heex\n<b />\n--- ui/page.html.heex\n<.$$card />\n",
        &["<.tile />", "ui/card.html.heex -> ui/tile.html.heex"],
    );
}

#[test]
fn files_folders_tests_and_templates_follow_their_module() {
    check(
        "BasketHTML",
        "--- lib/shop/cart.ex\ndefmodule Shop.$$Cart do\n  embed_templates \"cart/*\"\nend
--- lib/shop/cart.html.heex\n<b />
--- lib/shop/cart/item.ex\ndefmodule Shop.Cart.Item do\nend
--- lib/shop/cart/show.html.heex\n<b />
--- test/shop/cart_test.exs\n:ok\n",
        &[
            "defmodule Shop.BasketHTML.Item do",
            "defmodule Shop.BasketHTML do",
            "embed_templates \"basket_html/*\"",
            "lib/shop/cart.ex -> lib/shop/basket_html.ex",
            "lib/shop/cart.html.heex -> lib/shop/basket_html.html.heex",
            "lib/shop/cart -> lib/shop/basket_html",
            "test/shop/cart_test.exs -> test/shop/basket_html_test.exs",
        ],
    );
}

#[test]
fn a_module_that_moves_away_leaves_its_group() {
    check(
        "Store.Basket",
        "--- a.ex\ndefmodule Shop.$$Cart do\nend\ndefmodule B do\n  alias Shop.{Cart, Till}\n  def f, do: Cart.Item\nend\n",
        &["defmodule Store.Basket do", "alias Shop.{Till}", "alias Store.Basket", "def f, do: Basket.Item"],
    );
}

#[test]
fn a_string_that_spells_a_module_is_listed_and_a_doc_is_not() {
    check(
        "Bag",
        "--- a.ex\ndefmodule S.$$Cart do\n  @doc \"S.Cart\"\n  def f, do: \"no [|S.Cart|] or S.Carts\"\nend\n",
        &["defmodule S.Bag do"],
    );
}

#[test]
fn moving_a_file_renames_its_module() {
    let workspace = Workspace::new("--- lib/shop/cart.ex\n$$defmodule Shop.Cart do\nend\n");
    let after_move = |path: &str| {
        let (analysis, control) = (workspace.host.analysis(), SearchControl::default());
        let rename =
            analysis.rename_for_move(workspace.file, path.as_ref(), FileMoves::Allowed, &control).unwrap();
        rename.map(|rename| workspace.changes(&rename.unwrap()).concat())
    };
    assert_eq!(after_move("lib/store/big_cart.ex").unwrap(), "defmodule Store.BigCart do");
    assert_eq!(after_move("old/cart.ex"), None);
}

#[test]
fn what_would_change_the_meaning_is_refused() {
    check_refusal("b", "fn {$$a, b} -> 1 end", "another variable");
    check_refusal("a b", "fn $$a -> a end", "no name");
    check_refusal("x", "def f($$assigns), do: ~H\"<b />\"", "template reads");
    check_refusal("y", "defmodule A do\n  @$$derive X\nend", "meaning of its own");
    check_refusal("y", "defmodule A do\n  @impl true\n  def $$f, do: 1\nend", "outside the project");
    check_refusal("y", "defmodule A do\n  use GenServer\n  def $$init(x), do: x\nend", "GenServer");
    let importing =
        "defmodule A do\n  def $$f, do: 1\nend\ndefmodule B do\n  import A\n  def g, do: f()\nend";
    check_refusal("g", importing, "something else");
    check_refusal("_f", importing, "leaves out");
    check_refusal("Map", "defmodule S.$$Cart do\nend\nalias S.Cart\nMap.new()", "would hide");
}

#[test]
fn a_file_that_has_changed_on_disk_gets_no_edits() {
    let workspace = Workspace::new("--- a.ex\ndefmodule A do\n  def $$f, do: 1\nend\n--- b.ex\nA.f()\n");
    assert_eq!(workspace.rename("g").unwrap().edits.len(), 2);
    workspace.disk.0.lock().unwrap().insert("b.ex".into(), "  A.f()".into());
    assert!(workspace.rename("g").unwrap_err().to_string().contains("changed on disk"));
}

#[test]
fn the_name_of_an_implementation_follows_its_type() {
    let text = "--- a.ex
defmodule Shop.$$Cart do
  @derive Inspect
end
defprotocol Shop.Size do
  def of(a)
end
defimpl Shop.Size, for: Shop.Cart.Item do
  def of(_), do: 1
end
defmodule Tasks.Shop.Cart do
  alias Shop.Size
  def a, do: Inspect.Shop.Cart.inspect(1, 2)
  def b, do: Size.Shop.Cart.Item.of(1)
  def c, do: {Tasks.Shop.Cart, Inspect.Old.Shop.Cart}
end
";
    check(
        "Store.Bag",
        text,
        &[
            "defmodule Store.Bag do",
            "defimpl Shop.Size, for: Store.Bag.Item do",
            "def a, do: Inspect.Store.Bag.inspect(1, 2)",
            "def b, do: Size.Store.Bag.Item.of(1)",
        ],
    );
}

#[test]
fn a_protocol_and_its_type_may_both_move() {
    let text =
        "--- a.ex\ndefmodule $$S do\nend\ndefprotocol S.P do\nend\ndefimpl S.P, for: S.T do\nend\nS.P.S.T\n";
    check("U", text, &["defmodule U do", "defprotocol U.P do", "defimpl U.P, for: U.T do", "U.P.U.T"]);
}

#[test]
fn an_implementation_has_no_name_of_its_own() {
    check_refusal("Bag", "defimpl Inspect, for: Cart do\nend\nInspect.$$Cart", "named after its protocol");
    check_refusal("Bag", "defmodule $$Cart do\nend\nalias Inspect.Cart", "has an alias");
}

#[test]
fn a_variable_that_two_quotes_may_share_keeps_its_name() {
    let quotes = |second: &str| format!("defmacro m, do: [quote(do: $$a = 1), quote(do: {second})]");
    check_refusal("b", &quotes("a + 1"), "a quote reads `a`");
    check_refusal("b", &quotes("b + 1"), "a quote reads `b`");
    let apart = format!("--- a.ex\n{}", quotes("fn a -> a end"));
    check("b", &apart, &["defmacro m, do: [quote(do: b = 1), quote(do: fn a -> a end)]"]);
}

#[test]
fn a_word_of_a_query_is_no_call_of_a_function_of_that_name() {
    check(
        "total",
        "--- a.ex
defmodule A do
  import Ecto.Query
  def $$count(a), do: a
  def f(a), do: from(p in a, where: p.n > ^count(a), select: [|count|](p.id))
end
",
        &["def total(a), do: a", "def f(a), do: from(p in a, where: p.n > ^total(a), select: count(p.id))"],
    );
}

#[test]
fn an_implementation_may_rename_what_its_protocol_does_not_ask_for() {
    let implementation = |protocol: &str, name: &str| {
        format!("defimpl {protocol}, for: A do\ndef $${name}(a, b), do: a\nend\n")
    };
    check("g", &format!("--- a.ex\n{}", implementation("Inspect", "helper")), &["def g(a, b), do: a"]);
    check_refusal("g", &implementation("Inspect", "inspect"), "has its name from `Inspect`");
    check_refusal("g", &implementation("NotFetched", "helper"), "has its name from `NotFetched`");
}

#[test]
fn the_exception_that_a_doctest_expects_is_renamed() {
    check(
        "Gone",
        "--- a.ex
defmodule Shop.$$SoldOut do
  @moduledoc \"\"\"
      iex> buy()
      ** (Shop.SoldOut) no more
      iex> sell()
      ** (Shop.SoldOutToo) no more
  \"\"\"
  # ** (Shop.SoldOut)
end
",
        &["defmodule Shop.Gone do", "** (Shop.Gone) no more"],
    );
}

#[test]
fn a_name_that_others_call_by_convention_is_kept() {
    for (body, caller) in [
        ("def $$child_spec(a), do: a", "`Supervisor`"),
        ("use GenServer\ndef $$start_link(a), do: a", "`GenServer`"),
        ("defexception [:a]\ndef $$message(a), do: a", "`Exception`"),
        ("use Mix.Project\ndef $$project, do: []", "`Mix.Project`"),
        ("def $$on_mount(a, b, c, d), do: a", "`Phoenix.LiveView`"),
        ("defimpl protocol, for: A do\ndef $$encode(a), do: a\nend", "a behaviour"),
    ] {
        check_refusal("g", &format!("defmodule A do\n{body}\nend"), &format!("has its name from {caller}"));
    }
    check("g", "--- a.ex\ndefmodule A do\ndef $$start_link(a), do: a\nend\n", &["def g(a), do: a"]);
    check("g", "--- a.ex\ndefmodule A do\ndef $$message(a), do: a\nend\n", &["def g(a), do: a"]);
}

#[test]
fn an_atom_may_name_a_function_of_any_arity_that_the_beam_has() {
    let with_arity = |arity: usize| {
        format!("defmodule A do\n  def $$f({}), do: 1\nend\n{{A, :f, []}}\n", vec!["_"; arity].join(", "))
    };
    let workspace = Workspace::new(&format!("--- a.ex\n{}", with_arity(255)));
    assert_eq!(workspace.changes(&workspace.rename("g").unwrap())[1], "{A, :g, []}");
    check_refusal("g", &with_arity(256), "cannot be renamed");
}
