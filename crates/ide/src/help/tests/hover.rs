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
    expect![[r#"
        ```elixir
        # Kiln
        @spec fire(atom) :: atom
        @spec fire(atom, integer) ::
                atom
        def fire(pot, heat \\ 900) when heat > 0
        ```

        **Deprecated.** Use bake/1

        Heats a pot to #{@most}."#]]
    .assert_eq(&in_module(body));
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
    expect![[r#"
        ```elixir
        # Kiln
        @type pot :: atom
        ```

        A pot.
        ---
        ```elixir
        defmodule Kiln
        ```

        **Deprecated.** Cold

        Fires.
        ---
        ````elixir
        @a "```"
        ````"#]]
    .assert_eq(&answers.map(in_module).join("\n---\n"));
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
    expect![[r#"
        ```elixir
        # Kiln
        def badge(assigns)
        ```

        A mark.

        **Attributes**

        - `tone` (`:atom`; default `:soft`; one of `:loud`, `:soft`): How it looks.

        **Slots**

        - `icon` (required)
          - `name` (`:string`; required)
        ---
        `tone` (`:atom`; default `:soft`; one of `:loud`, `:soft`): How it looks."#]]
    .assert_eq(&answers.join("\n---\n"));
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
    check_lines(
        &lines,
        expect![[r#"
        "a$$\u00e9"  `é`, U+00E9 (233)
        "\xC3\x$$A9"  `é`, U+00E9 (233)
        "$$\xff"  The byte 0xFF, which is not UTF-8
        "\$$n"  A line feed, U+000A (10)
        "\$$""  `"`, U+0022 (34)
        "$$\u202e"  A character with no shape of its own, U+202E (8238)
        ~S"$$\n"  
        "\n$$a"  
        [$$?\s]  A space, U+0020 (32)
        [$$?`]  `` ` ``, U+0060 (96)
    "#]],
    );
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
    check_lines(
        &lines,
        expect![[r#"
        ~r/\$$d/  `\d`: A digit
        ~r/$$\b/  `\b`: The edge of a word
        ~r/[$$\b]/  `\b`: A backspace
        ~r/$$\./  `\.`: The character `.` itself
        ~r/$$\x41/  `\x41`: `A`, U+0041 (65)
        ~r/$$\P{Lu}/u  `\P{Lu}`: A character without the property `Lu` (An upper-case letter)
        ~r/(a)$$\1/  `\1`: The text that capture 1 matched, again
        ~r/(?<n>a)\k<$$n>/  `\k<n>`: The text that capture `n` matched, again
        ~r/a$$*/  `*`: Any number of times
        ~r/a$${2,3}?/  `{2,3}?`: From 2 to 3 times, as few as possible (with the option `U`, as many)
        ~r/a+$$+/  `++`: Once or more, giving nothing back
        ~r/$$(a)/  `(a)`: A group that captures its text
        ~r/(?<$$n>a)/  `(?<n>a)`: A group that captures its text as `n`
        ~r/(?<!a$$)/  `(?<!a)`: Matches where this does not come before
        ~r/$$(?i-s:a)/  `(?i-s:a)`: Turns `caseless` on and `dotall` off, inside this group
        ~r/$$(?x)a/  `(?x)`: Turns `extended` on, from here on
        ~r/$$[^a]/  `[^a]`: Any one character but these
        ~r/[$$[:alpha:]]/  `[:alpha:]`: A character in the POSIX class `alpha`
        ~r/$$./  `.`: Any character but a line break, or with the option `s` any character
        ~r/$$^/  `^`: The start of the subject, or with the option `m` of any line
        ~r/a$$|b/  `|`: What stands before it, or else what stands after it
        ~r/[$$.]/  `[.]`: One of these characters
        ~r/\Q$$.\E/  
        ~r/$$a/  
        Regex.compile!("$$\\w")  `\w`: A letter, a digit or an underscore
    "#]],
    );
}
