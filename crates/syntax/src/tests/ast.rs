//! The typed views of the tree.

use crate::ast::{Attribute, Binary, Call, Head};
use crate::{Element, SyntaxKind, parse};

/// Runs `test` on the first statement of `text`.
fn with<T>(text: &str, test: impl FnOnce(Element<'_>) -> T) -> T {
    test(Element::root(parse(text).green()).expressions().next().unwrap())
}

fn sources<'a>(elements: impl IntoIterator<Item = Element<'a>>) -> Vec<String> {
    elements.into_iter().map(Element::source).collect()
}

#[test]
fn a_call_has_a_receiver_arguments_and_a_body() {
    with("Kiln.fire(pot, cone: 6) do :ok end", |element| {
        let call = Call::cast(element).unwrap();
        assert_eq!(sources(call.receiver.into_iter().chain(call.name)), ["Kiln", "fire"]);
        assert_eq!(sources(call.arguments()), ["pot", "cone: 6"]);
        assert_eq!((call.local_name(), call.arity()), (None, 3));
        assert_eq!(sources(call.body()), ["do :ok end"]);
    });
    with("if a, do: b", |element| assert_eq!(sources(Call::cast(element).unwrap().body()), ["b"]));
    with("a.b", |element| assert_eq!(Call::cast(element).unwrap().arity(), 0));
    with("a", |element| assert!(Call::cast(element).is_none()));
}

#[test]
fn a_broken_operator_lacks_an_operand() {
    with("a +", |element| {
        let binary = Binary::of(element, "+").unwrap();
        assert_eq!((sources(binary.left), binary.right), (vec!["a".to_owned()], None));
    });
}

#[test]
fn an_attribute_may_have_a_value() {
    with("@limit 5", |element| assert_eq!(sources(Attribute::cast(element).unwrap().value), ["5"]));
    with("@limit", |element| assert_eq!(Attribute::cast(element).unwrap().value, None));
}

#[test]
fn a_head_is_a_name_a_call_or_an_operator() {
    let parts = |text| {
        with(text, |element| {
            Head::cast(element)
                .map(|head| sources([head.name].into_iter().chain(head.parameters()).chain(head.guard)))
        })
    };
    assert_eq!(parts("fire").unwrap(), ["fire"]);
    assert_eq!(parts("fire(a, b) when a > b").unwrap(), ["fire", "a", "b", "a > b"]);
    assert_eq!(parts("(a <~> b)").unwrap(), ["<~>", "a", "b"]);
    assert_eq!(parts("unquote(name)(a)"), None);
}

#[test]
fn keywords_are_found_by_bare_or_quoted_key() {
    with(r#"[a: 1, "b c": 2]"#, |list| {
        assert_eq!(sources(["b c", "a", "d"].into_iter().filter_map(|key| list.keyword(key))), ["2", "1"]);
    });
}

#[test]
fn a_literal_has_text_parts_and_interpolations() {
    with(r#""a\n#{b}\#{c}""#, |string| {
        assert_eq!(sources(string.text_parts()), ["a", "\\n", "\\#", "{c}"]);
        assert_eq!(sources(string.interpolations()), ["#{b}"]);
    });
    with("~S(#{a})", |sigil| assert!(!sigil.is_interpolated()));
    with(r##""#{a""##, |string| {
        assert_eq!(string.interpolations().next().unwrap().kind(), SyntaxKind::ERROR)
    });
}
