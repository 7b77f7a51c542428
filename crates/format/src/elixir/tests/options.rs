use super::{check, check_with, width};
use crate::{Arity, LocalWithoutParens, Migrations, Options};

fn forced() -> Options {
    Options { force_do_end_blocks: true, ..Options::default() }
}

fn migrating() -> Options {
    Options { migrate: Migrations::all(), ..Options::default() }
}

#[test]
fn keyword_blocks_can_be_forced_into_do_and_end() {
    check_with(&forced(), "if a, do: b, else: c", "if a do\n  b\nelse\n  c\nend");
    check_with(&forced(), "for a <- b, do: a, into: c", "for a <- b, do: a, into: c");
}

#[test]
fn unless_becomes_if() {
    check_with(&migrating(), "unless a, do: b", "if !a, do: b");
    check_with(&migrating(), "unless a == b, do: c", "if a != b, do: c");
    check_with(&migrating(), "unless is_nil(a), do: b", "if not is_nil(a), do: b");
    check_with(&migrating(), "unless a in b, do: c", "if a not in b, do: c");
    check_with(&migrating(), "unless !a, do: b", "if a, do: b");
    check_with(&migrating(), "a |> b() |> unless(do: c)", "a |> b() |> Kernel.!() |> if(do: c)");
}

#[test]
fn defining_unless_ends_its_migration() {
    check_with(
        &migrating(),
        "unless a, do: b\ndefmacro unless(a, b), do: a\nunless a, do: b",
        "if !a, do: b\ndefmacro unless(a, b), do: a\nunless a, do: b",
    );
}

#[test]
fn pipes_charlists_and_modifiers_are_migrated() {
    check_with(&migrating(), "a |> b |> c.d", "a |> b() |> c.d()");
    check_with(&migrating(), r#"['a', '"', '#{a}']"#, r##"[~c"a", ~c'"', ~c"#{a}"]"##);
    check_with(&migrating(), "<<a::binary()-custom, b::size*8>>", "<<a::binary-custom(), b::size*8>>");
}

#[test]
fn each_migration_is_asked_for_by_itself() {
    let options =
        Options { migrate: Migrations { unless: true, ..Migrations::default() }, ..Options::default() };
    check_with(&options, "unless a |> b, do: 'c'", "if !(a |> b), do: 'c'");
}

#[test]
fn listed_locals_stay_without_parentheses() {
    let locals = [("field", Arity::Exactly(2)), ("route", Arity::Any)];
    let locals_without_parens = locals.map(|(name, arity)| LocalWithoutParens::new(name, arity)).into();
    let source = "field a\nfield a, b\nfield(a, b)\nroute a, b, c";
    let options = Options { locals_without_parens, ..Options::default() };
    check_with(&options, source, "field(a)\nfield a, b\nfield(a, b)\nroute a, b, c");
    check(source, "field(a)\nfield(a, b)\nfield(a, b)\nroute(a, b, c)");
}

#[test]
fn the_largest_line_length_is_no_limit() {
    let list = format!("[{}]", ["item"; 500].join(", "));
    check_with(&width(u32::MAX), &list, &list);
}
