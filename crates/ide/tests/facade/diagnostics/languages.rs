//! The checks that depend on which language a literal has.

use super::{check, check_fix};
use crate::fixture::Fixture;

#[track_caller]
fn check_query(condition: &str) {
    check("a.ex", &format!("import Ecto.Query\nwhere(Hen, [h], {condition})"));
}

#[test]
fn a_fragment_needs_an_argument_for_each_question_mark() {
    check_query(r#"fragment({|error:"? > ?"|}, h.age) and fragment({|error:"now()"|}, 1)"#);
    check_query(r#"fragment({|error:"? = '?'"|}, h.name)"#);
    check_query(r#"fragment("? \\? 'a'", h.tags) and fragment(~S"? \? 'a'", h.tags)"#);
    check_query(r#"fragment("? in (?)", h.age, splice(^ages))"#);
    check_query(r#"^dynamic(fragment({|error:"?"|}))"#);
}

#[test]
fn the_columns_of_a_fragment_are_no_argument() {
    check(
        "a.ex",
        r#"from f in fragment("f(?)", 1, columns: [:a]), select: fragment("?", [columns: 1, a: 2])"#,
    );
    check("a.ex", r#"from f in fragment({|error:"f(?)"|}, columns: [:a])"#);
}

#[test]
fn a_fragment_that_ecto_may_not_get_as_it_is_written_is_not_checked() {
    check("a.ex", r#"quote do: from(h in Hen, where: fragment("? ?", unquote_splicing(a)))"#);
    check_query(r#"h.a == ^fragment("what?")"#);
    check("a.ex", r#"import Ecto.Query; fragment("what?")"#);
}

#[test]
fn a_module_that_a_test_defines_is_not_compiled_with_the_file() {
    check("a.exs", "test \"a\" do\n  defmodule A do\n    def f, do: ~H\"<{|warning:Card|} />\"\n  end\nend");
    check("a.ex", "defmodule A do\n  defmodule B do\n    def f, do: ~H\"<{|error:Card|} />\"\n  end\nend");
}

#[test]
fn a_template_has_one_modifier() {
    check("a.ex", "[~H\"a\"noformat, ~H\"a\"{|error:i|}]");
    check("a.ex", "import Kernel, except: [sigil_r: 2]\n~r/(/q");
}

#[test]
fn an_unknown_language_is_a_warning_with_the_nearest_as_its_fix() {
    check("a.ex", "#  LANG = {|warning:regx|},x\n\"a\"\n# lang={|warning:cobol|}\n\"b\"");
    check_fix("# lang=JOSN\n\"1\"", "# lang=json\n\"1\"");
    let far = Fixture::plain("a.ex", "# lang=go\n\"a\"");
    assert!(far.analysis().diagnostics(far.file).unwrap()[0].message.contains("the IDs are css, date"));
}

#[test]
fn code_that_is_commented_out_names_no_language() {
    check(
        "a.ex",
        "# lang = locale\n# language = \"en\"\n# lang=conn.assigns.lang\n# lang=\n# lang=:en\na # lang=b",
    );
}

#[test]
fn only_html_has_htmls_tags() {
    check("a.html.heex", "<{|warning:entry|} />");
    check("a.heex", "<{|warning:entry|} />");
    check("a.mjml.heex", "<entry />");
    check("a.xml.heex", "<entry /><{|error:Card|} />");
}

#[test]
fn charlists_and_the_text_of_templates_are_spelled() {
    check("a.ex", "[~c\"a\\n{|hint:teh|}\", ~w(teh)]");
    check("a.heex", "<p class=\"teh\">{|hint:t&#101;h|} teh{@a}</p><code>teh</code>");
    check("a.text.eex", "{|hint:teh|} <%= teh %>");
    check_fix("~H\"<b>sep&#101;rate</b>\"", "~H\"<b>separate</b>\"");
}
