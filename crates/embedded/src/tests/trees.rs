//! The shapes of the trees of regexes and JSON.

use syntax::RegexOptions;

use super::*;

const JSON: Language = Language::Json { lenient: false };

fn regex() -> Language {
    Language::Regex(RegexOptions::default())
}

#[test]
fn branches_are_sequences_in_an_alternation() {
    check_tree(regex(), "ab|c|", "‹alternation ‹sequence ab›|‹sequence c›|›");
    check_tree(regex(), "a(?:b|c)", "‹sequence a‹group (?:‹alternation ‹sequence b›|‹sequence c››)››");
    check_tree(regex(), "(a|b", "‹sequence ‹group (‹alternation ‹sequence a›|‹sequence b››››");
}

#[test]
fn a_quantifier_holds_the_one_item_that_it_repeats() {
    check_tree(regex(), "abé+?c", "‹sequence ab‹quantifier é+?›c›");
    check_tree(regex(), "abc{1,2}", "‹sequence ab‹quantifier c{1,2}››");
    check_tree(regex(), "x(a)*", "‹sequence x‹quantifier ‹group (‹sequence a›)›*››");
    check_tree(regex(), "x(?1)*", "‹sequence x‹quantifier ‹group (?1)›*››");
    check_tree(regex(), r"\Qab\E+", r"‹sequence ‹escape \Q›a‹quantifier b‹escape \E›+››");
    check_tree(regex(), "a**", "‹sequence ‹quantifier a*›‹quantifier *››");
    check_tree(regex(), "(?x) a + ", "‹sequence ‹group (?x)› ‹quantifier a +›› ");
}

#[test]
fn classes_and_escapes_are_nodes() {
    check_tree(regex(), r"\.\d?\k<a>", r"‹sequence ‹escape \.›‹quantifier ‹escape \d›?›‹escape \k<a>››");
    check_tree(
        regex(),
        r"[a-\x7F[:word:]]+",
        r"‹sequence ‹quantifier ‹class [a-‹escape \x7F›‹class [:word:]›]›+››",
    );
}

#[test]
fn braces_pair_in_counts_and_escapes() {
    for pattern in [r"a$$[|{|]1,2[|}|]?", r"\p[|{|]L$$[|}|]", r"[\x$$[|{|]41[|}|]]", r"(a)\g$$[|{|]1[|}|]"] {
        check_partners(regex(), pattern);
    }
    check_partners(regex(), "a$${b}");
    check_partners(regex(), r"\p$${L");
}

#[test]
fn json_has_objects_properties_arrays_and_values() {
    check_tree(
        JSON,
        r#"{"a": [1, "b\n"] , "c": {}}"#,
        r#"‹object {‹property ‹key "a"›: ‹array [‹value 1›, ‹value "b\n"›]›› , ‹property ‹key "c"›: ‹object {}››}›"#,
    );
    check_tree(JSON, "{§: §}", "‹object {‹property ‹key §›: ‹value §››}›");
}

#[test]
fn broken_json_keeps_its_properties() {
    check_tree(
        JSON,
        r#"{"a": , "b": [1"#,
        r#"‹object {‹property ‹key "a"›:› , ‹property ‹key "b"›: ‹array [‹value 1››››"#,
    );
    check_tree(
        JSON,
        r#"[{"a": 1 "b"]"#,
        r#"‹array [‹object {‹property ‹key "a"›: ‹value 1›› ‹value "b"››]›"#,
    );
}
