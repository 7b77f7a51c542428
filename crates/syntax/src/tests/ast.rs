//! The typed views of the tree.

use crate::ast::{Attribute, Binary, Call, Expr, Head};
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

#[test]
fn a_map_has_a_name_an_updated_value_and_entries() {
    let parts = |text| {
        with(text, |element| {
            let Expr::Map(map) = element.expr() else { panic!("{text} is no map") };
            [sources(map.struct_name()), sources(map.updated()), sources(map.entries())]
                .map(|it| it.join("; "))
        })
    };
    assert_eq!(parts("%Pot{old | 1 => 2, a: 3}"), ["Pot", "old", "1 => 2; a: 3"]);
    assert_eq!(parts("%{1 => 2, a: 3}"), ["", "", "1 => 2; a: 3"]);
    assert_eq!(parts("%name{}"), ["name", "", ""]);
}

#[test]
fn a_block_has_sections_of_statements_or_clauses() {
    with("try do\n  a\n  b\nrescue\n  (c, d) when e -> f\nend", |element| {
        let Expr::DoBlock(block) = Call::cast(element).unwrap().do_block.unwrap().expr() else { panic!() };
        let sections: Vec<_> = block.sections().collect();
        assert_eq!(sources(sections.iter().map(|section| section.keyword)), ["do", "rescue"]);
        assert_eq!(sources(sections[0].elements()), ["a", "b"]);
        let Expr::Clause(clause) = sections[1].elements().next().unwrap().expr() else { panic!() };
        assert_eq!(sources(clause.patterns()), ["c", "d"]);
        assert_eq!(sources(clause.guard()), ["e"]);
        assert_eq!(sources(clause.statements()), ["f"]);
    });
}

#[test]
fn an_alias_has_segments_after_what_is_computed() {
    let parts = |text| {
        with(text, |element| {
            let Expr::Alias(alias) = element.expr() else { panic!("{text} is no alias") };
            (sources(alias.computed_head()), sources(alias.segments()).join("."))
        })
    };
    assert_eq!(parts("A"), (vec![], "A".to_owned()));
    assert_eq!(parts("A.B.C"), (vec![], "A.B.C".to_owned()));
    assert_eq!(parts("@for.B"), (vec!["@for".to_owned()], "B".to_owned()));
    with("A.{B, C}", |element| assert!(matches!(element.expr(), Expr::AliasGroup(_))));
}

#[test]
fn a_slash_in_a_capture_may_divide() {
    let arity = |text| {
        with(text, |element| {
            let Expr::Unary(capture) = element.expr() else { panic!("{text} is no capture") };
            capture.captured_function().map(|function| function.arity)
        })
    };
    assert_eq!([arity("&A.f/2"), arity("&f/1"), arity("&(&1.size / 2)")], [Some(2), Some(1), None]);
}

#[test]
fn the_items_of_a_module_are_elements_of_its_body() {
    with("defmodule A do\n  a\n  b\nend", |element| {
        let Expr::DoBlock(block) = Call::cast(element).unwrap().do_block.unwrap().expr() else { panic!() };
        let items = block.sections().next().unwrap().elements();
        assert_eq!(sources(items.flat_map(Element::operands)), ["a", "b"]);
    });
}
