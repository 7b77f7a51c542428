use syntax::RegexOptions;

use super::*;
use crate::regex_modifiers;

fn regex(modifiers: &str) -> Language {
    Language::Regex(regex_modifiers(modifiers).0)
}

#[track_caller]
fn check(marked: &str, words: &str) {
    check_diagnostics(regex(""), marked, words);
}

#[track_caller]
fn check_completion(before: &str, label: &str, after: Option<&str>) {
    let (Markup { text, caret, .. }, tree) = parse(regex(""), before);
    let offer = tree.completions(caret.unwrap()).into_iter().find(|offer| offer.label == label);
    let written = offer.map(|offer| {
        let (start, end) = (offer.edit.range.start().into(), offer.edit.range.end().into());
        [&text[..start], &offer.edit.text, &text[end..]].concat()
    });
    assert_eq!(written.as_deref(), after);
}

#[test]
fn colours() {
    check_colours(
        regex(""),
        r"{|regexAnchor:\A|}{|regexGroup:(?<|}{|parameter:n|}>{|regexp:xy|}{|regexClass:[^a-f\d]|}{|regexQuantifier:{1,2}+|})",
    );
    check_colours(
        regex(""),
        r"{|escapeSequence:\.|}{|invalidEscapeSequence:\y|}{|comment:(?#c)|}a{|regexQuantifier:{§}|}",
    );
    check_colours(regex("x"), "a {|comment:# (|}\n(?-x){|regexp:#|}");
}

#[test]
fn valid_patterns() {
    check_clean(
        regex(""),
        &[r"(?|(?<a>x)|(?<a>y))\k'a'\g{-1}", r"(?J)(?<a>x)(?<a>y)", r"[]\w-][^]][[:^alpha:]]"],
    );
    check_clean(
        regex(""),
        &[r"(?(DEFINE)(?<a>x))(?&a)", r"(?<=ab|c)", r"(*UTF)\x{100}", r"a{,}\Q(\E+", r"\12", "[a-\\\nz]"],
    );
    check_clean(regex("u"), &[r"[é-ü]\p{Greek}\P{^Lu}\pN"]);
}

#[test]
fn faults_in_escapes_and_classes() {
    check(r"a{|error:\|}", r"\ at end of pattern");
    check(r"{|error:\x{100}|}", "too large");
    check(r"{|error:\x{zz}|}a", "non-hex character");
    check(r"{|error:\p{Klingon}|}", "unknown property");
    check(r"{|error:\u|}0041", "does not support");
    check(r"[a{|error:z-a|}]", "range out of order");
    check(r"[{|error:a-\d|}]", "invalid range");
    check(r"[{|error:\w--|}\d]", "invalid range");
    check(r"[{|error:[:alfa:]|}]", "unknown POSIX class");
    check(r"{|error:[:alpha:]|}", "only within a class");
    check(r"[{|error:\N|}]", "not supported in a class");
    check(r"(a{|error:[|}b)", "missing terminating ]");
    check(r"(?[ [a] {|error:[|}b] ])", "no preceding operator");
}

#[test]
fn without_utf_a_range_runs_between_bytes() {
    check(r"[{|error:é-z|}]", "range out of order");
    check(r"[ü-é]", "");
    check_diagnostics(regex("u"), r"[{|error:ü-é|}]", "range out of order");
}

#[test]
fn faults_in_groups_and_quantifiers() {
    check(r"a{|error:(?:|}b", "missing closing parenthesis");
    check(r"a{|error:)|}", "unmatched closing parenthesis");
    check(r"^{|error:*|}", "does not follow a repeatable item");
    check(r"a{|error:{3,1}|}", "out of order");
    check(r"(a){|error:\2|}", "non-existent subpattern");
    check(r"(?<a>x)(?<{|error:a|}>y)", "the same name");
    check(r"(?|(?<a>x)|(?<{|error:b|}>y))", "different names");
    check(r"(a)(?(1)b|c{|error:||}d)", "more than two branches");
    check(r"{|error:(*STOP|})", "(*VERB) not recognized");
    check(r"{|error:(?C256|})", "greater than 255");
    check(r"{|error:(?<=a+)|}", "not limited");
    check(r"{|error:(?<=(?1))|}(a(?1))", "not limited");
    check(r"{|error:(?:abc){9999}|}", "too large");
}

#[test]
fn what_one_engine_refuses_is_a_warning() {
    check(r"[{|warning:\w-.|}]", "OTP 28 and later refuse");
    check(r"{|warning:\y|}", "OTP 28 and later refuse");
    check(r"(?={|warning:\K|})", "OTP 28 and later refuse");
    check(r"{|warning:(?<=ab?)|}", "OTP 27 and earlier refuse");
    check(r"{|warning:\p{greek}|}", "OTP 27 and earlier refuse");
    check(r"{|warning:(*pla|}:a)", "OTP 27 and earlier refuse");
    check(r"a?(?{|warning:R|})", "loop indefinitely");
    check(r"{|error:\y|}{|error:(|}", "unrecognized character");
}

#[test]
fn a_hole_mends_what_it_could() {
    check_clean(
        regex(""),
        &[
            r"§a)+",
            r"(a§",
            r"[§-§]",
            r"[a§",
            r"§*",
            r"\1§",
            r"\p{§}",
            r"\x{§}",
            r"(?§)a",
            r"(?<§>a)\k<§>",
            r"\§",
        ],
    );
    check(r"§[{|warning:z-a|}]", "range out of order");
    check(r"§{|warning:(|}", "missing closing parenthesis");
    check(r"{|warning:)|}§", "unmatched");
}

#[test]
fn fixes_escape_the_character() {
    check_fix(regex(""), r"[\w-.]", r"[\w\-.]");
    check_fix(regex(""), r"*.ex", r"\*.ex");
}

#[test]
fn partners() {
    check_partners(regex(""), r"[|(|]?:[(]\((b)$$[|)|]");
    check_partners(regex(""), r"$$[|[|]][:alpha:][|]|]");
    check_partners(regex(""), r"$$[|(|]?#([|)|]");
    check_partners(regex(""), r"(?<[|a|]>x)(y)\k<$$[|a|]>[|\1|]\2(?&[|a|])");
    check_partners(regex(""), r"(x)[|(|]y)$$[|\2|]\g{[|-1|]}");
    check_partners(regex(""), r"$$(a");
}

#[test]
fn completions() {
    check_completion(r"a\$$", r"\d", Some(r"a\d"));
    check_completion(r"a\\$$", r"\d", None);
    check_completion(r"[\$$ ]", r"\A", None);
    check_completion(r"\p{Gr$$", "Greek", Some(r"\p{Greek}"));
    check_completion(r"\P{^$$}", "Lu", Some(r"\P{^Lu}"));
    check_completion(r"\k<$$ (?<word>a)", "word", Some(r"\k<word> (?<word>a)"));
}

#[test]
fn modifiers() {
    let (options, diagnostics) = regex_modifiers("xgU");
    assert_eq!(options, RegexOptions { extended: true, ..RegexOptions::default() });
    assert_eq!(diagnostics.iter().map(|found| found.range).collect::<Vec<_>>(), [syntax::span(1, 2)]);
    assert_eq!(crate::Languages::default().named("RegEx", &["Extended", "iu"]), Some(regex("xiu")));
    assert_eq!(crate::Languages::default().named("regex", &["firstline", "U"]), Some(regex("")));
    assert_eq!(crate::Languages::default().named("cobol", &[]), None);
}
