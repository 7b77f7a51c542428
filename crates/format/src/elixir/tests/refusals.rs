use super::check;
use crate::{ErrorKind, Migrations, Options, format_elixir};

/// `place` is the text that the error points at.
#[track_caller]
fn check_refused(options: &Options, source: &str, kind: ErrorKind, place: &str) {
    let error = format_elixir(source, options).unwrap_err();
    assert_eq!((error.kind, &source[error.range]), (kind, place), "{error}");
}

#[test]
fn a_syntax_error_is_reported() {
    check_refused(&Options::default(), "a\nif b do\n", ErrorKind::Syntax, "do");
}

#[test]
fn what_mix_format_would_break_is_refused_at_its_line() {
    for line in ["<<a::(:binary)>>", "run.(a) do b end", ".. .. a", r#"["\\": 1]"#, r#":'a\"b'"#] {
        let source = format!("def run do\n  first  =  1\n  x = 2; {line}\n  last\nend\n");
        check_refused(&Options::default(), &source, ErrorKind::ChangesProgram, &format!("x = 2; {line}"));
    }
}

#[test]
fn a_migration_that_changes_the_program_is_refused() {
    // The `!` would apply to the whole pipeline.
    let source = "run do a end |> unless(do: b)";
    let options = Options { migrate: Migrations::all(), ..Options::default() };
    check_refused(&options, source, ErrorKind::ChangesProgram, source);
}

#[test]
fn other_spellings_of_one_program_are_not_refused() {
    check("[()]", "[nil]");
    check("((Shop).Cart) . Item", "Shop.Cart.Item");
    check("&run/0x10", "&run/16");
    check("&cart.total()/0", "&cart.total/0");
    check("\u{B5}s  =  1", "\u{3BC}s = 1");
}

#[test]
fn an_invalid_escape_is_left_to_the_compiler() {
    check(r#"a="\xZ""#, r#"a = "\xZ""#);
}
