//! Each case is a file with `$$` at the caret, beside [`LIBRARY`].

use super::{Suggestion, SuggestionOptions};
use crate::{AnalysisHost, FileId, FileKind, TextSize};

const LIBRARY: &str = r#"
defmodule Pottery.Kiln do
  defstruct [:door, :"odd key", heat: 20]
  @type load :: [term]
  @callback cooled(pot :: term, integer) :: :ok
  @doc "Fires a pot."
  def fire(pot, %Pottery.Glaze{}, hours \\ 8), do: finish(pot, hours)
  defp finish(pot, _), do: pot
end

defmodule Pottery.Order do
  use Ecto.Schema
  schema "orders" do
    belongs_to :buyer, Pottery.Buyer
    timestamps(updated_at: false)
  end
end

defmodule Parts do
  use Phoenix.Component
  attr :shade, :atom, values: [:dark, :pale]
  attr :size, :string, required: true, values: ~w(big tiny)
  slot :side do
    attr :width, :integer
  end
  def shelf(assigns), do: ~H""
  def shorten(text), do: text
end

defmodule Web.Router do
  scope "/shop" do
    get "/$5/:id", Sale, :show
    resources "/pots", PotController, only: [:index, :edit]
  end
end
"#;

const SNIPPETS: SuggestionOptions =
    SuggestionOptions { is_automatic: false, wants_snippets: true, avoids_index: false };

fn open(name: &str, text: &str) -> (AnalysisHost, FileId) {
    let mut host = AnalysisHost::new();
    host.open_file("library.ex", FileKind::Elixir, LIBRARY);
    let file = host.open_file(name, FileKind::of_path(name.as_ref()).unwrap(), text);
    (host, file)
}

fn ask(name: &str, marked: &str, options: SuggestionOptions) -> Vec<Suggestion> {
    let (host, file) = open(name, &marked.replace("$$", ""));
    host.analysis().suggestions(file, TextSize::new(marked.find("$$").unwrap() as u32), options).unwrap()
}

fn in_function(body: &str) -> String {
    format!(
        "defmodule Shop do\n  alias Pottery.Kiln\n  import Parts\n\n  def sell(pot) do\n    {body}\n  end\nend\n"
    )
}

fn in_template(markup: &str) -> String {
    in_function(&format!("~H\"\"\"\n    {markup}\n    \"\"\""))
}

fn names(marked: &str) -> Vec<String> {
    ask("a.ex", marked, SNIPPETS).into_iter().map(|it| it.name).collect()
}

/// What the first suggestion writes in an editor that takes snippets.
fn written(marked: &str) -> String {
    let first = ask("a.ex", marked, SNIPPETS).remove(0);
    first.snippet.unwrap_or(first.edit.text)
}

#[test]
fn a_blank_sees_the_variables_in_scope_with_the_latest_first() {
    let body = "Enum.each(pot, fn gone -> gone end)\n    price = 1\n    $$\n    later = 2";
    let all = names(&in_function(body));
    assert_eq!(all[..2], ["price", "pot"]);
    assert!(!all.contains(&"gone".into()) && !all.contains(&"later".into()));
}

#[test]
fn a_script_sees_the_variables_of_earlier_statements() {
    assert_eq!(names("glaze = 1\ngla$$\nglare = 2\n"), ["glaze"]);
}

#[test]
fn a_block_outside_functions_sees_the_variables_of_its_head() {
    assert_eq!(names("for glaze <- [1] do\n  glass = 2\n  gla$$\nend\n"), ["glass", "glaze"]);
    assert_eq!(names("for glaze <- [1] do\n  glass = 2\nend\ngla$$\n"), [""; 0]);
}

#[test]
fn empty_braces_in_a_template_file_see_the_variable_of_for() {
    assert_eq!(ask("a.heex", "<p :for={row <- @rows}>{$$}</p>", SNIPPETS)[0].name, "row");
}

#[test]
fn a_dot_at_the_end_of_a_line_does_not_take_the_next_line() {
    assert_eq!(written(&in_function("Kiln.$$\n    sell(pot)")), "fire(${1:pot}, ${2:glaze})");
}

#[test]
fn a_snippet_minds_a_pipe_parentheses_and_a_capture() {
    assert_eq!(written(&in_function("pot |> Kiln.fi$$")), "fire(${1:glaze})");
    assert_eq!(written(&in_function("Kiln.fi$$(pot)")), "fire");
    assert_eq!(written(&in_function("&Kiln.fi$$")), "fire/3");
    assert_eq!(written(&in_function("&Kiln.fi$$/2")), "fire");
    assert_eq!(ask("a.ex", &in_function("Kiln.fi$$"), SuggestionOptions::default())[0].snippet, None);
}

#[test]
fn a_callback_comes_with_its_block() {
    let module = "defmodule Shop do\n  @behaviour Pottery.Kiln\n  def co$$\nend\n";
    assert_eq!(written(module), "cooled(${1:pot}, ${2:integer}) do\n\t$0\nend");
}

#[test]
fn a_module_without_an_alias_gets_one_after_the_last() {
    let marked = in_function("Orde$$");
    let edit = ask("a.ex", &marked, SNIPPETS).remove(0).alias_edit.unwrap();
    assert_eq!(edit.text, "\n  alias Pottery.Order");
    assert!(marked[..edit.range.start().into()].ends_with("alias Pottery.Kiln"));
    assert_eq!(written("Orde$$"), "Pottery.Order");
    assert_eq!(written("defmodule Shop do\n  alias Orde$$\nend"), "Pottery.Order");
}

#[test]
fn keys_leave_out_those_that_are_written() {
    assert_eq!(names(&in_function("%Kiln{heat: 1, $$}")), ["door", "odd key"]);
    assert_eq!(written(&in_function("%Kiln{od$$}")), "\"odd key\": ");
    assert_eq!(names(&in_function("%Kiln{} = kiln = pot\n    %{kiln | h$$}")), ["heat"]);
    assert_eq!(names("%Pottery.Order{$$}"), ["id", "buyer", "buyer_id", "inserted_at", "__meta__"]);
}

#[test]
fn erlang_modules_follow_a_colon() {
    assert_eq!(written(":list$$"), "lists");
    assert_eq!(names(":lists.keyfin$$"), ["keyfind"]);
}

#[test]
fn a_spec_has_types() {
    assert_eq!(names("@spec f(non_neg$$) :: term"), ["non_neg_integer"]);
    assert_eq!(names("@spec f(Pottery.Kiln.$$) :: term"), ["load"]);
}

#[test]
fn a_name_that_is_used_more_comes_first() {
    assert_eq!(names("Enum.reject(a, b)\nEnum.re$$")[0], "reject");
    assert_eq!(names("Enum.reverse(a)\nEnum.re$$")[0], "reverse");
}

#[test]
fn nothing_is_offered_where_enter_may_come_next() {
    for body in [
        "if pot do$$",
        "if pot do\n    else$$\n    end",
        "nil$$",
        "pot and$$",
        ":error$$",
        "sell(pot) d$$",
        "[do:$$]",
    ] {
        assert_eq!(names(&in_function(body)), [""; 0], "{body}");
    }
}

#[test]
fn nothing_is_offered_in_text() {
    for body in ["# po$$", "\"po$$\"", "\"Kiln.$$\"", "~s(po$$)", "1$$"] {
        assert_eq!(names(&in_function(body)), [""; 0], "{body}");
    }
    for markup in ["di$$", "<!-- <di$$ -->", "<p title=\"<di$$\">", "<p id=\"a\"$$>", "<br> cl$$"] {
        assert_eq!(names(&in_template(markup)), [""; 0], "{markup}");
    }
}

#[test]
fn a_key_opens_the_menu_only_where_it_announces_a_name() {
    let automatic = SuggestionOptions { is_automatic: true, ..SNIPPETS };
    for (body, opens) in [("Kiln.$$", true), ("pot <$$", false), ("%Kiln{$$}", false), ("1..$$", false)] {
        assert_eq!(!ask("a.ex", &in_function(body), automatic).is_empty(), opens, "{body}");
    }
}

#[test]
fn a_tag_has_components_with_their_attributes_slots_and_values() {
    assert_eq!(names(&in_template("<.sh$$")), ["shelf"]);
    assert_eq!(names(&in_template("<.shelf s$$ />")), ["size", "shade"]);
    assert_eq!(written(&in_template("<.shelf si$$ />")), "size=\"$1\"");
    assert_eq!(names(&in_template("<.shelf size=\"$$\" />")), ["big", "tiny"]);
    assert_eq!(names(&in_template("<.shelf shade={:$$} />")), ["dark", "pale"]);
    assert_eq!(names(&in_template("<.shelf><:side w$$ /></.shelf>")), ["width"]);
    assert_eq!(names(&in_template("<a hre$$")), ["href", "hreflang"]);
}

#[test]
fn a_path_has_placeholders_for_its_parameters_and_stays_text() {
    assert_eq!(names(&in_function("~p\"/shop/p$$\"")), ["/shop/pots", "/shop/pots/:id/edit"]);
    assert_eq!(written(&in_function("~p\"/s$$\"")), "/shop/\\$5/#{${1:id}}");
}

#[test]
fn without_the_index_the_file_and_the_standard_library_are_known() {
    let options = SuggestionOptions { avoids_index: true, ..SNIPPETS };
    assert_eq!(ask("a.ex", &in_function("sel$$"), options)[0].name, "sell");
    assert_eq!(ask("a.ex", &in_function("Enum.uniq_$$"), options)[0].name, "uniq_by");
    assert_eq!(ask("a.ex", &in_function("Kiln.$$"), options), []);
}

#[test]
fn docs_are_found_by_the_key() {
    let key = ask("a.ex", "Pottery.Kiln.fi$$", SNIPPETS).remove(0).docs_key.unwrap();
    let (host, file) = open("a.ex", "");
    assert!(host.analysis().suggestion_docs(file, &key).unwrap().unwrap().contains("Fires a pot."));
    assert_eq!(host.analysis().suggestion_docs(file, "no\nkey").unwrap(), None);
}

#[test]
fn every_caret_in_every_start_of_a_file_gets_edits_that_end_there() {
    let markup =
        "<.shelf é size=\"b\" shade={:d} {@r}><:side>{@é.a}</:side></.shelf><%= if @a do %>x<% end %>";
    let code = "@a \"é#{pot.x}\"\r\n    %Kiln{é | h: &Kiln.f/1, b: ~p\"/#{1}\"} |> :e.f(<<a::b>>)";
    for (name, text) in
        [("a.heex", markup.to_owned()), ("a.ex", in_template(markup)), ("a.ex", in_function(code))]
    {
        let (whole, whole_file) = open(name, &text);
        for caret in (0..=text.len()).filter(|at| text.is_char_boundary(*at)) {
            let (cut, cut_file) = open(name, &text[..caret]);
            let caret = TextSize::new(caret as u32);
            for (host, file) in [(&whole, whole_file), (&cut, cut_file)] {
                let all = host.analysis().suggestions(file, caret, SNIPPETS).unwrap();
                assert!(all.iter().all(|it| it.edit.range.end() == caret));
            }
        }
    }
}

/// Whether the component named `card`, the struct and the routes of a module with this body are known to be whole.
fn wholeness(body: &str) -> [Option<bool>; 3] {
    use hir::candidates::{components::Component, routes::Router, structs::Struct};
    let text = format!("defmodule Shop do\n{body}\nend\n");
    let (host, file) = open("a.ex", &text);
    let answers = host.analysis().with_file(file, |db, file| {
        let module = hir_def::ModuleFinder::new(db, file, hir_def::Reach::File).modules_named("Shop")[0];
        let place = text.rfind("card").map(|at| hir::Place { file, range: syntax::span(at, at) });
        [
            place.and_then(|place| Component::at(db, place)).map(|it| it.is_whole),
            Struct::of(db, module).map(|it| it.is_whole),
            Router::of(db, module).map(|it| it.is_whole),
        ]
    });
    answers.unwrap()
}

#[test]
fn declarations_say_whether_they_are_whole() {
    assert_eq!(wholeness("attr :a, :any\ndef card(assigns), do: 1")[0], Some(true));
    assert_eq!(wholeness("attr @name, :any\ndef card(%{}), do: 1\ndef card(assigns), do: 1")[0], Some(false));
    assert_eq!(wholeness("@keys [:a]\ndefstruct @keys ++ [b: 1]")[1], Some(true));
    assert_eq!(wholeness("@keys @keys ++ @keys\ndefstruct @keys")[1], Some(false));
    assert_eq!(wholeness("schema \"a\" do\nmoney :price\nend")[1], Some(false));
    assert_eq!(wholeness("get \"/\", Page, :home")[2], Some(true));
    assert_eq!(wholeness("live_dashboard \"/board\"")[2], Some(false));
}
