use Language::{
    Css, CssDeclarations, Date, IoFormat, JavaScript, NaiveDateTime, Strftime, Time, UtcDateTime,
};

use super::*;

const JSON: Language = Language::Json { lenient: false };
const LENIENT: Language = Language::Json { lenient: true };

#[test]
fn json_colours_and_pairs() {
    check_colours(
        JSON,
        r#"{{|property:"a"|}: [{|number:-0.5e+3|}, {|keyword:true|}, {|string:"x|}{|escapeSequence:\u00e9|}"]}"#,
    );
    check_partners(JSON, r#"{"a": $$[|[|]"]", [][|]|]}"#);
}

#[test]
fn json_faults() {
    check_clean(JSON, &["0", "{}", " [[], {\"a\": null}]\r\n"]);
    check_diagnostics(JSON, "[1{|warning:,|}]", "trailing comma");
    check_diagnostics(JSON, "[{|warning:01|}]", "malformed number");
    check_diagnostics(JSON, "{{|warning:a|}: 1}", "a key must be a string");
    check_diagnostics(JSON, "[{|warning:'a'|}]", "double quotes");
    check_diagnostics(JSON, "{\"a\":{|warning:}|}", "expected a value");
    check_diagnostics(JSON, "[1{|warning:}|}", "expected `]`");
    check_diagnostics(JSON, "{\"a\": {|warning:[|}1}", "has no `]`");
    check_diagnostics(JSON, "[{|warning:\"a]|}", "not closed");
    check_diagnostics(JSON, r#""{|warning:\q|}""#, "unknown escape");
    check_diagnostics(JSON, "1 {|warning:2|}", "one value");
    check_diagnostics(JSON, "1 {|warning:// one|}", "comments");
    check_fix(JSON, "[1 2]", "[1, 2]");
    check_fix(JSON, "[1,]", "[1]");
}

#[test]
fn lenient_json() {
    check_clean(LENIENT, &["{a: ['b\\'',], /* c */ $d: 1,} // e"]);
    check_clean(LENIENT, &["[NaN, Infinity, -Infinity, undefined]"]);
    check_diagnostics(JSON, "[{|warning:NaN|}, {|warning:undefined|}]", "expected a string");
    check_diagnostics(LENIENT, "[1,{|warning:,|}]", "expected a value");
}

#[test]
fn a_hole_in_json_is_any_tokens() {
    check_clean(JSON, &["§", "{§}", "[1§", "§]", "{\"a\": 1 § \"b\": 2}", "{§: -§.5}", "\"\\u§\""]);
    check_diagnostics(JSON, "[§, [1{|warning:,|}]]", "trailing comma");
}

#[test]
fn css() {
    check_colours(
        Css,
        "{|keyword:@media|} ({|property:width|}: 1px) { {|tag:a|}:hover .{|attribute:b|} { {|property:top|}: {|number:-1.5em|} } }",
    );
    check_colours(
        CssDeclarations,
        "{|property:background|}: {|function:url|}({|string:a;b.png|}) §; {|property:--x|}: {|string:'§}'|}",
    );
    check_partners(Css, "a $$[|{|] content: '}'; /* } */ [|}|]");
}

#[test]
fn javascript() {
    check_colours(
        JavaScript,
        "{|keyword:let|} a = b {|operator:/|} {|number:0x1F|} / c.{|property:new|}; {|comment:// § '|}",
    );
    check_colours(
        JavaScript,
        "if (a) {|regexp:/[/]'/g|}.{|function:test|}({ {|property:if|}: § {|operator:/|} 2 / 3 })",
    );
    check_colours(JavaScript, "{|string:`a\\`|}${ {b: {|number:1|}} }{|string:c`|}; {|variable:d|}");
    check_partners(JavaScript, "f$$[|(|]')', `)${(1)}`, [[|)|]");
}

#[test]
fn formats() {
    check_colours(Strftime, "{|formatSpecifier:%_10B|}{|none: of |}{|formatSpecifier:%%|}{|none:Y|}");
    check_diagnostics(Strftime, "%§ {|warning:%e|} {|warning:%2000d|} {|warning:%-|}", "`%e`");
    check_colours(IoFormat, "{|formatSpecifier:~-*.2.xts|}{|none:s|}");
    check_diagnostics(IoFormat, "~~ ~.16# {|warning:~d|}", "`~d`");
}

#[test]
fn dates_and_times() {
    check_clean(Date, &["2000-02-29", "-0004-02-29", "2023-13-40 My.Calendar"]);
    check_clean(Time, &["T23:59:59,1234567", "00:00:00+01"]);
    check_clean(NaiveDateTime, &["2020-01-01T00:00:00-0230"]);
    check_clean(UtcDateTime, &["2020-01-01 00:00:00Z", "2020-01-01 00:00:00.0+00:00"]);
    check_diagnostics(Date, "1900-02-{|error:29|} Calendar.ISO", "01 to 28");
    check_diagnostics(Time, "{|error:12:30|}", "hh:mm:ss");
    check_diagnostics(UtcDateTime, "2020-01-01 00:00:00{|error:+01:00|}", "only UTC");
    check_fix(UtcDateTime, "2020-01-01 00:00:00", "2020-01-01 00:00:00Z");
}

#[test]
fn marks_nest_and_may_enclose_their_own_characters() {
    let markup = Markup::parse("{|a:[|}x[|y$$[||>|]|] [|[|] |] {|z [|");
    assert_eq!(markup.text, "[xy|> [ |] {|z [|");
    assert_eq!(markup.caret, Some(3.into()));
    let spans: Vec<_> =
        markup.spans.iter().map(|span| (span.name.as_deref(), &markup.text[span.range])).collect();
    assert_eq!(spans, [(Some("a"), "["), (None, "y|>"), (None, "|>"), (None, "[")]);
}

#[test]
fn test_markup_injects_the_rest() {
    let tree = crate::parse(Language::ElixirTest, &VirtualChars::verbatim("f([|a$$|])", 0.into())).unwrap();
    let injection = &tree.injections()[0];
    assert_eq!(injection.chars.text(), "f(a)");
    assert_eq!(injection.chars.source_range(syntax::span(3, 4)), syntax::span(9, 10));
    assert_eq!(tree.partners(2.into()), [syntax::span(2, 4), syntax::span(7, 9)]);
}
