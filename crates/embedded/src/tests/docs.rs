use syntax::Checks::{self, Off, Warnings};

use super::*;

#[track_caller]
fn check_injections(doc: &str, wanted: &[(&str, Checks)]) {
    for newline in ["\n", "\r\n"] {
        let injections = parse(Language::Markdown, &doc.replace('\n', newline)).1.injections();
        let texts: Vec<_> =
            injections.iter().map(|found| found.chars.text().replace(newline, "\n")).collect();
        let found: Vec<_> =
            texts.iter().zip(&injections).map(|(text, found)| (&**text, found.checks)).collect();
        assert_eq!(found, wanted);
    }
}

#[test]
fn a_doctest_is_an_expression_and_a_result() {
    let doc =
        "Adds.\n\n    iex(1)> x = 1\n    iex> f(x,\n    ...>   2)\n    [1,\n     2]\n    iex> g()\n\nDone.";
    check_injections(doc, &[("x = 1\nf(x,\n  2)", Warnings), ("[1,\n 2]", Warnings), ("g()", Warnings)]);
    check_colours(
        Language::Markdown,
        "{|none:Adds.|}\n\n  {|markup:iex>|} {|none:1|}\n{|markup:```elixir|}\n{|markup:```|}",
    );
}

#[test]
fn results_that_are_not_code() {
    for result in
        ["#PID<0.1.0>", "{:ok, #Ecto.Query<from p>}", "** (RuntimeError) (", "[1, 2, ...", "Hello there"]
    {
        check_injections(&format!("iex> f()\n{result}\n"), &[("f()", Warnings)]);
    }
    check_injections("iex> f()\n%User{...}", &[("f()", Warnings), ("%User{...}", Off)]);
    check_injections("iex> IO.puts(x)\n1)", &[("IO.puts(x)", Warnings), ("1)", Off)]);
}

#[test]
fn an_expression_that_shows_a_syntax_error_is_unchecked() {
    check_injections("iex> 1 +* 2\n** (SyntaxError) iex:1", &[("1 +* 2", Off)]);
}

#[test]
fn a_pipe_from_the_last_result_is_unchecked() {
    check_injections("iex(2)> |> Enum.sum()", &[("|> Enum.sum()", Off)]);
}

#[test]
fn fences() {
    check_injections(
        "```elixir\nf(\n\niex> 1\n1\n```\n```sh\nls\n```",
        &[("f(\n\n", Off), ("1", Warnings), ("1", Warnings)],
    );
    let injections = parse(Language::Markdown, "  ~~~heex\n  <p>\n  ~~~").1.injections();
    assert_eq!((injections[0].language, injections[0].chars.text()), (Language::Heex, "  <p>\n"));
}

#[test]
fn a_fence_has_any_language_that_is_known() {
    let doc = "```JSON\n1\n```\n```sh\nls\n```\n```sql title\nSELECT 1\n```\n~~~yml\na: 1\n~~~";
    let injections = parse(Language::Markdown, doc).1.injections();
    let found: Vec<_> = injections.iter().map(|it| (it.language.name(), it.checks)).collect();
    assert_eq!(found, [("json", Off), ("sql", Off), ("yaml", Off)]);
}

#[test]
fn only_a_fence_at_the_prompts_column_ends_a_result() {
    let result = "\"\"\"\n- a\n  ```\n\"\"\"";
    check_injections(&format!("iex> f()\n{result}\n"), &[("f()", Warnings), (result, Warnings)]);
    check_injections("  iex> f()\n  1\n  ```\n  2", &[("f()", Warnings), ("1", Warnings)]);
}

#[test]
fn prose_leaves_out_code_and_addresses() {
    let doc = "[|Use |]``a`b``[| at |]https://a.b/c[| or [this]|](d.md[|).\n\n|]    code\n[|\n  * item\n\n    more\n|]```\nfenced\n```\n";
    let (markup, tree) = parse(Language::Markdown, doc);
    assert_eq!(tree.prose(), markup.ranges());
}
