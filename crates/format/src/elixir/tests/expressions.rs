//! Expressions of templates, and templates in sigils.

use syntax::span;

use crate::doc::Docs;
use crate::elixir::{Shape, Sigil, expression, format_file, is_same_expression};
use crate::error::{Error, ErrorKind};
use crate::{Options, TemplateOptions};

#[track_caller]
fn check_quoted(code: &str, expected: &str) {
    let (mut docs, options) = (Docs::new(), Options::default());
    let doc = expression(&mut docs, code, &options, None).unwrap().doc;
    assert_eq!(docs.render(doc, 98), expected);
    assert!(is_same_expression(code, expected, &options));
}

#[test]
fn the_quoted_form_has_sigils_for_charlists_but_after_a_key() {
    check_quoted("f('a', b: 'c')", r#"f(~c"a", b: 'c')"#);
}

#[test]
fn a_charlist_counts_as_standing_on_the_line_of_its_call() {
    check_quoted("f(a,\nb,\n'c')", r#"f(a, b, ~c"c")"#);
}

#[test]
fn keywords_before_an_interpolated_key_become_tuples_or_arrows() {
    check_quoted(r#"[a: 1, "b#{c}": 2, d: 3]"#, r#"[{:a, 1}, {:"b#{c}", 2}, d: 3]"#);
    check_quoted(r#"%{a: 1, "b#{c}": 2}"#, r#"%{:a => 1, "b#{c}": 2}"#);
    check_quoted("a[[b: 1]]", "a[b: 1]");
    check_quoted("{1, 2, a: 3}", "{1, 2, a: 3}");
}

#[test]
fn another_expression_is_not_the_same() {
    let options = Options::default();
    for other in ["f(a, 2) # note", "f(a.b, 1) # note", "f(a, 1)", "f(a, 1) # other", "f(a, # note"] {
        assert!(!is_same_expression("f a, 1 #note", other, &options), "{other}");
    }
    assert!(is_same_expression("f a, 1 #note", "# note\nf(a, 1)", &options));
    assert!(!is_same_expression("a.b", "a.b()", &options));
}

#[test]
fn shapes() {
    let shape = |code| expression(&mut Docs::new(), code, &Options::default(), None).unwrap().shape;
    assert_eq!(shape(r#""a\"\n""#), Shape::String { content: r#"a"\n"#.to_owned(), is_heredoc: false });
    assert_eq!([shape(r#""a#{b}""#), shape("a <> b")], [Shape::Binary, Shape::Binary]);
    assert_eq!([shape("[a]"), shape("[]"), shape("[a] # note")], [Shape::List, Shape::Other, Shape::Other]);
}

/// Writes a template in capitals, and refuses a `!`.
fn shout(sigil: Sigil<'_>, _: &Options) -> Result<String, Error> {
    match sigil.content.find('!') {
        Some(offset) => Err(Error::new(ErrorKind::Syntax, span(offset, offset + 1), "too loud")),
        None => Ok(sigil.content.to_uppercase()),
    }
}

#[test]
fn sigils_are_formatted_only_where_the_plugin_is_listed() {
    let source = "~H\"\"\"\n    one\n    \"\"\"x\n~H[two\\]]\n~s(six)\n";
    let mut options = Options::default();
    assert_eq!(
        format_file(source, &options, shout).unwrap(),
        "~H\"\"\"\none\n\"\"\"x\n\n~H[two\\]]\n~s(six)\n"
    );
    options.template = Some(TemplateOptions::default());
    assert_eq!(
        format_file(source, &options, shout).unwrap(),
        "~H\"\"\"\nONE\n\"\"\"x\n\n~H[TWO\\]]\n~s(six)\n"
    );
}

#[test]
fn an_error_in_a_sigil_points_into_the_file() {
    let source = "a = ~H\"\"\"\n  one\n  two!\n  \"\"\"\n";
    let options = Options { template: Some(TemplateOptions::default()), ..Options::default() };
    assert_eq!(&source[format_file(source, &options, shout).unwrap_err().range], "!");
}
