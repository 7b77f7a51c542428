use syntax::span;

use crate::edits::apply;
use crate::{Error, ErrorKind, Options, format_elixir_range};

/// Formats what stands between `«` and `»`.
fn format_marked(marked: &str) -> Result<String, Error> {
    let (start, end) = (marked.find('«').unwrap(), marked.find('»').unwrap() - '«'.len_utf8());
    let text = marked.replace(['«', '»'], "");
    Ok(apply(&text, &format_elixir_range(&text, span(start, end), &Options::default())?))
}

#[track_caller]
fn check_range(marked: &str, expected: &str) {
    assert_eq!(format_marked(marked).unwrap(), expected);
}

#[test]
fn only_the_touched_items_are_formatted() {
    check_range(
        "defmodule  A do\n  def a,do: 1\n  def b  do\n  «1»+1 #two\n  end\n  def c,do: 3\nend",
        "defmodule  A do\n  def a,do: 1\n  def b do\n    # two\n    1 + 1\n  end\n  def c,do: 3\nend",
    );
}

#[test]
fn a_caret_formats_its_item_and_a_range_ends_before_the_line_that_it_only_reaches() {
    check_range("a=1\n«»b=2\nc=3\n", "a=1\nb = 2\nc=3\n");
    check_range("«a=1\n»b=2\n", "a = 1\nb=2\n");
    check_range("a=1\n«»\nb=2\n", "a=1\n\nb=2\n");
}

#[test]
fn sound_functions_are_formatted_around_a_broken_one() {
    check_range(
        "«defmodule A do\n  def a,do: 1\n\n  def b  do\n    run(1,\n  end\n\n  def c,do: 3\nend\n»",
        "defmodule A do\n  def a, do: 1\n\n  def b  do\n    run(1,\n  end\n\n  def c, do: 3\nend\n",
    );
    check_range("defmodule A do\n  def a,do: «1»\n", "defmodule A do\n  def a, do: 1\n");
}

#[test]
fn items_are_indented_by_their_depth_and_spaced_as_in_a_whole_file() {
    check_range(
        "defmodule A do\n  describe \"a\" do\n    «@tag  :a\n\n\n     #note\n     test \"b\" do b end; c»\n  end\nend\n",
        "defmodule A do\n  describe \"a\" do\n    @tag :a\n\n    # note\n    test \"b\" do\n      b\n    end\n\n    c\n  end\nend\n",
    );
}

#[test]
fn comments_are_formatted_where_they_are_touched() {
    check_range(
        "defmodule A do #one\n#two\n«    #three\n  a=1\n#four»\nend #five\n",
        "defmodule A do #one\n#two\n  # three\n  a = 1\n  # four\nend #five\n",
    );
}

#[test]
fn a_module_that_is_covered_is_formatted_with_its_first_line() {
    check_range("a=1\n«defmodule  A do\n  b=2\nend»\n", "a=1\ndefmodule A do\n  b = 2\nend\n");
    check_range("«\n\na=1\n\n\n»", "a = 1\n");
}

#[test]
fn a_statement_keeps_the_meaning_that_it_has_among_the_others() {
    check_range("a\n«unquote_splicing( b )»\nc\n", "a\nunquote_splicing(b)\nc\n");
    check_range("a\n«(b; c)»\n", "a\n(\n  b\n  c\n)\n");
}

#[test]
fn line_ends_stay_crlf() {
    check_range("a=1\r\n«if b do c end»\r\n", "a=1\r\nif b do\r\n  c\r\nend\r\n");
}

#[test]
fn a_statement_that_would_change_is_left_and_is_an_error_only_by_itself() {
    check_range("«a=1\n<<b::(:c)>>\n»d=2\n", "a = 1\n<<b::(:c)>>\nd=2\n");
    let error = format_marked("a=1\n«<<b::(:c)>>»\n").unwrap_err();
    assert_eq!((error.kind, error.range), (ErrorKind::ChangesProgram, span(4, 15)));
}

#[test]
fn a_range_past_the_end_is_no_error() {
    assert_eq!(format_elixir_range("a=1\n", span(50, 60), &Options::default()), Ok(Vec::new()));
}
