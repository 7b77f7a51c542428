use expect_test::{Expect, expect};

use super::hover_in;
use crate::AnalysisHost;

fn hover(marked: &str) -> String {
    hover_in(&mut AnalysisHost::new(), marked)
}

fn in_module(body: &str) -> String {
    hover(&format!("defmodule Kiln do\n{body}\nend"))
}

/// Each line has a caret, and gets a line of the answer.
#[track_caller]
fn check_lines(lines: &[&str], expected: Expect) {
    expected.assert_eq(&lines.iter().map(|line| format!("{line}  {}\n", hover(line))).collect::<String>());
}

#[test]
fn a_function_has_its_head_specs_deprecation_and_doc() {
    let body = r#"
  @doc """
  Heats a pot to #{@most}.
  """
  @doc since: "1.0"
  @deprecated "Use bake/1"
  def fire(pot, heat \\ 900) when heat > 0, do: $$fire(pot)
  @spec fire(atom) :: atom
  @spec fire(atom, atom, atom) :: atom
  @spec fire(atom, integer) ::
          atom"#;
    expect![[""]].assert_eq(&in_module(body));
}

#[test]
fn a_doc_belongs_to_the_next_definition_alone() {
    let has_doc =
        |between: &str| in_module(&format!("@doc \"Hot.\"\n{between}\ndef $$f, do: 1")).contains("Hot.");
    assert!(has_doc("@impl true\nalias A.B\n@type t :: 1"));
    for between in [
        "def g, do: 1",
        "@callback g :: 1",
        "defstruct [:a]",
        "generate :g",
        "@doc false",
        "if a do\ndef g, do: 1\nend",
    ] {
        assert!(!has_doc(between), "{between}");
    }
    assert!(in_module("@doc \"Hot.\"\nif a do\ndef $$f, do: 1\nend").contains("Hot."));
    assert!(!in_module("@doc \"Hot.\"\ndefmodule B do\ndef $$f, do: 1\nend").contains("Hot."));
}

#[test]
fn types_modules_and_attributes() {
    let answers = [
        "@typedoc \"A pot.\"\n@type pot :: atom\n@doc \"No.\"\n@spec pot :: $$pot\ndef pot, do: 1",
        "@moduledoc \"Fires.\"\n@moduledoc deprecated: \"Cold\"\ndef f, do: $$__MODULE__",
        "@a 1\n@a \"```\"\ndef f, do: @a$$\n@a 3",
    ];
    expect![[""]].assert_eq(&answers.map(in_module).join("\n---\n"));
}

#[test]
fn a_delegate_takes_the_doc_of_its_target_and_a_circle_ends() {
    let target =
        "@doc \"Hot.\"\ndef c, do: 1\ndefdelegate b, to: Kiln, as: :c\ndefdelegate $$a, to: Kiln, as: :b";
    assert_eq!(in_module(target), "```elixir\n# Kiln\ndefdelegate a\n```\n\nHot.");
    assert_eq!(in_module("defdelegate $$a, to: Kiln"), "```elixir\n# Kiln\ndefdelegate a\n```");
}

#[test]
fn a_component_and_its_attributes() {
    let component = r#"
  @doc "A mark."
  attr :tone, :atom, values: [:loud, :soft], default: :soft, doc: "How it looks."
  slot :icon, required: true do
    attr :name, :string, required: true
  end
  def badge(assigns), do: nil
  def page(assigns), do: "#;
    let answers = [r#"~H"<.$$badge />""#, r#"~H"<.badge $$tone={:loud} />""#]
        .map(|it| in_module(&format!("{component}{it}")));
    expect![[""]].assert_eq(&answers.join("\n---\n"));
}

#[test]
fn nothing_for_variables_comments_and_unknown_names() {
    for body in [
        "def f(a), do: $$a",
        "def f, do: 1 # $$f()",
        "def f, do: \"$$f()\"",
        "def f, do: Other.$$f()",
        "def f, do: $$:lists",
    ] {
        assert_eq!(in_module(body), "");
    }
}

#[test]
fn escapes() {
    let lines = [
        r#""a$$\u00e9""#,
        r#""\xC3\x$$A9""#,
        r#""$$\xff""#,
        r#""\$$n""#,
        r#""\$$"""#,
        r#""$$\u202e""#,
        r#"~S"$$\n""#,
        r#""\n$$a""#,
        r"[$$?\s]",
        "[$$?`]",
    ];
    check_lines(&lines, expect![[""]]);
}

#[test]
fn the_constructs_of_a_regex() {
    let lines = [
        r"~r/\$$d/",
        r"~r/$$\b/",
        r"~r/[$$\b]/",
        r"~r/$$\./",
        r"~r/$$\x41/",
        r"~r/$$\P{Lu}/u",
        r"~r/(a)$$\1/",
        r"~r/(?<n>a)\k<$$n>/",
        r"~r/a$$*/",
        r"~r/a$${2,3}?/",
        r"~r/a+$$+/",
        r"~r/$$(a)/",
        r"~r/(?<$$n>a)/",
        r"~r/(?<!a$$)/",
        r"~r/$$(?i-s:a)/",
        r"~r/$$(?x)a/",
        r"~r/$$[^a]/",
        r"~r/[$$[:alpha:]]/",
        r"~r/$$./",
        r"~r/$$^/",
        r"~r/a$$|b/",
        r"~r/[$$.]/",
        r"~r/\Q$$.\E/",
        r"~r/$$a/",
        r#"Regex.compile!("$$\\w")"#,
    ];
    check_lines(&lines, expect![[""]]);
}
