//! Which language a literal is written in. The named spans are all the injections.

mod libraries;

use crate::fixture::Fixture;
use crate::project::Project;

#[track_caller]
fn check(marked: &str) {
    Project::new(marked).in_every_state(|project| {
        let (file, _, marks) = &project.files[0];
        let found = project.host.analysis().injections(*file).unwrap();
        let found: Vec<_> = found.iter().map(|it| (*it.languages.last().unwrap(), it.range)).collect();
        let spans: Vec<_> = marks.spans.iter().map(|it| (it.name.as_deref().unwrap(), it.range)).collect();
        assert_eq!(found, spans, "{marked}");
    });
}

#[test]
fn a_comment_marks_the_next_literal_statement_or_attribute() {
    check("# lang=json\na = [\"{|json:1|}\", \"{|json:2|}\"]\nb = \"3\"");
    check("defmodule A do\n  #LANGUAGE = Regex,x why\n  # A note.\n  @a \"{|regex:a|}\"\n  @b \"b\"\nend");
    check("f(\"a\",\n  # lang=css\n  \"{|css:b|}\", \"c\")");
    check("f(\n  # lang=json\n  a: \"{|json:1|}\",\n  b: \"2\"\n)");
    check("# lang=json\n\"{|json:1|}\" |> f(\"2\")");
    check("# lang=json\ndef f, do: \"{|json:1|}\"");
    check("# lang=json\nRegex.compile(\"{|json:1|}\")");
}

#[test]
fn a_comment_reaches_into_no_block() {
    check("# lang=json\ndefmodule A do\n  @a \"1\"\nend");
    check("# lang=json\ndef f do\n  \"1\"\nend");
    check("# lang=json\n\"{|json:#{f(\"a\")}|}\"");
    check("# lang=unknown\n\"1\"\n# slang=json\n\"1\"");
}

#[test]
fn a_comment_that_ends_a_line_of_code_marks_nothing_after_it() {
    check("a = 1 # lang=json\nb = \"1\"");
    check("def f do\n  a # lang=json\n  \"1\"\nend");
    check("f( # lang=json\n  \"{|json:1|}\")");
}

#[test]
fn well_known_functions() {
    check(":re.run(\"a\", ~c\"{|regex:b|}\", [:global])");
    check(":re.replace(\"a\", '{|regex:b|}', \"c\")");
    check("\"{|json:1|}\" |> Jason.decode!()");
    check("a |> Calendar.strftime(\"{|strftime:%Y|}\")");
    check(":io.format(:stderr, \"{|io-format:~n|}\", [])");
    check("EEx.eval_string(\"{|eex:a|}\")");
    check("Code.eval_string(~S[{|elixir:JSON.decode(\"{|json:1|}\")|}])");
    check("Regex.run(\"a\", \"b\")\nString.split(\"a\", \"b\")\ncompile(\"a\")\nregex.compile(\"a\")");
}

#[test]
fn aliases_and_imports_decide() {
    check("alias Jason, as: J\nJ.decode(\"{|json:1|}\")");
    check("import Regex, only: [compile!: 1]\ncompile!(\"{|regex:a|}\")\ncompile(\"a\")");
    check(
        "def f do\n  alias Mine.Regex\n  Regex.compile(\"a\")\nend\ndef g, do: Regex.compile(\"{|regex:a|}\")",
    );
    check(
        "defmodule A do\n  defmodule JSON do\n  end\n  JSON.decode(\"1\")\nend\nJSON.decode(\"{|json:1|}\")",
    );
}

#[test]
fn literal_options_are_read() {
    for (call, codes) in [
        ("Regex.compile(\"a # (\")", &["invalid-regex"][..]),
        ("Regex.compile(\"a # (\", \"x\")", &[]),
        (":re.run(a, \"a # (\", [:extended, {:capture, :all}])", &[]),
        ("Regex.compile(\"a # (\", options)", &[]),
        ("@a \"a # (\"\ndef f, do: Regex.compile(@a, [:extended])", &[]),
        ("Code.eval_string(\"f(a: 1, __cursor__())\")", &[]),
        ("EEx.tokenize(\"<% 1 + %>\")", &[]),
    ] {
        assert_eq!(Fixture::plain("a.ex", call).codes(), codes, "{call}");
    }
}

#[test]
fn the_language_flows_back_to_the_binding_that_reaches() {
    check("def f do\n  a = \"x\"\n  a = \"{|regex:y|}\"\n  if b, do: a = \"z\"\n  Regex.compile(a)\nend");
    check("def f do\n  a = \"x\"\n  fn a -> Regex.compile(a) end\nend");
    check("a = \"x\"\na = \"{|regex:y|}\"\nb = \"z\"\na |> Regex.compile()");
    check("a = \"x\"\n{a, _} = f()\nRegex.compile(a)");
    check("a = \"x\"\ndef f(a), do: Regex.compile(a)");
    check("defmodule A do\n  @a \"x\"\n  @a \"{|json:1|}\"\n  def f, do: JSON.decode(@a)\n  @a \"y\"\nend");
    check("defmodule A do\n  @a \"x\"\n  defmodule B do\n    def f, do: JSON.decode(@a)\n  end\nend");
}

const SEARCH: &str = r#"
--- lib/search.ex
defmodule My.Search do
  @typedoc string_syntax: [body: :json]
  @type t :: %__MODULE__{}

  @doc "Finds."
  @doc string_syntax: [pattern: :regex]
  @spec find(term, term, term) :: term
  def find(text, limit \\ 1, pattern), do: {text, limit, pattern}
  def other(pattern), do: pattern

  def style(
        name,
        # lang=css
        rules
      ), do: {name, rules}

  defmacro __using__(_), do: quote(do: import(My.Search))
end"#;

#[test]
fn annotated_parameters_and_fields() {
    for source in [
        "My.Search.find(\"a\", \"b\", \"{|regex:c|}\")\nMy.Search.other(\"a\")",
        "alias My.Search\n\"a\" |> Search.find(\"{|regex:c|}\")",
        "import My.Search\nstyle(\"a\", \"{|css:b|}\")",
        "use My.Search\n@a \"{|css:b|}\"\ndef f, do: style(1, @a)",
        "%My.Search{name: \"a\", body: \"{|json:1|}\"}\n%{body: \"1\"}",
        "%My.Search{old | body: \"{|json:1|}\"}",
        "Search.find(\"a\", \"b\")",
        "--- lib/search.html.heex\n{{|elixir:style(1, \"{|css:b|}\")|}}",
    ] {
        check(&format!("{source}{SEARCH}"));
    }
    check(
        "defmodule A do\n  def f, do: g(\"{|json:1|}\")\n  @doc string_syntax: [a: :json]\n  defp g(a), do: a\nend",
    );
}

#[test]
fn an_annotation_that_is_edited_takes_effect_in_other_files() {
    let mut project = Project::new(&format!("My.Search.find(1, \"a\"){SEARCH}"));
    let file = project.open(0);
    let language = |project: &Project| project.host.analysis().injections(file).unwrap()[0].languages[1];
    assert_eq!(language(&project), "regex");
    project.files[1].2.text = project.files[1].2.text.replace(":regex", ":json");
    let search = project.open(1);
    assert_eq!(language(&project), "json");
    project.host.close_file(search);
    assert_eq!(language(&project), "regex");
}
