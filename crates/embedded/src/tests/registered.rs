//! The languages that ship through the public trait.

use super::*;

const SQL: Language = Language::Registered("sql");
const GRAPHQL: Language = Language::Registered("graphql");
const YAML: Language = Language::Registered("yaml");
const TOML: Language = Language::Registered("toml");

#[test]
fn sql_colours() {
    check_colours(
        SQL,
        "{|keyword:Select|} {|function:count|}(*), h.{|variable:order|}::{|type:date|} {|keyword:from|} \
         {|variable:\"from\"|} {|comment:-- it's|}\n{|keyword:WHERE|} a = {|string:'it''s'|} {|operator:<>|} \
         {|string:E'\\''|} {|keyword:LEFT|} JOIN {|function:left|}({|number:1.5e3|}, {|parameter:$1|})",
    );
    check_colours(
        SQL,
        "{|parameter:?|} {|escapeSequence:\\?|} § {|keyword:IS|} {|string:$$|} {|keyword:BEGIN|}"
            .replace("$$", "$a$")
            .as_str(),
    );
}

#[test]
fn sql_pairs_and_is_never_checked() {
    check_partners(SQL, "f$$[|(|]')', /* ) */ a[1 [|)|] ]");
    check_clean(SQL, &["SELEC (", "'open", ")"]);
    check_tree(SQL, "f(a); -- b\n(c)", "‹statement f‹brackets (a)›;› -- b\n‹statement ‹brackets (c)››");
}

#[test]
fn graphql_colours_and_pairs() {
    check_colours(
        GRAPHQL,
        "{|keyword:query|} {|function:Q|}({|variable:$n|}: {|type:Int|}!) { {|property:type|}({|parameter:first|}: \
         {|number:3|}, a: {|string:\"é|}{|escapeSequence:\\n|}\", b: §, c: {|atom:ASC|}, d: {|keyword:null|}) \
         {|decorator:@skip|} { ... {|keyword:on|} {|type:Hen|} { a } } } {|comment:# b|}",
    );
    check_partners(GRAPHQL, "$$[|{|] a(b: \"}\") { c } [|}|]");
    check_tree(
        GRAPHQL,
        "{ a(b: 1) }",
        "‹operation ‹selection-set { ‹field a‹arguments (‹argument b: 1›)›› }››",
    );
}

#[test]
fn graphql_faults() {
    check_clean(GRAPHQL, &["", "{ a }", "type Hen { age: Int }", "{ a(b: §) § }", "§", "query { a(§ }"]);
    check_diagnostics(GRAPHQL, "{ a { b {|warning:}|}\n", "expected `}` before the end");
    check_diagnostics(GRAPHQL, "{ a(b: {|warning:)|} }", "expected a valid value");
    check_diagnostics(GRAPHQL, "{ a(b: \"§\"\n{|warning:}|}", "expected `)`");
    check_diagnostics(GRAPHQL, "{ a {|warning:\u{1B}|} }", "unexpected character \"\\u{1b}\"");
}

#[test]
fn yaml_colours_and_pairs() {
    check_colours(
        YAML,
        "{|keyword:---|}\n{|property:é|}: {|number:-1.5|} {|comment:# a: [|}\n{|property:\"b\"|}: {|variable:&x|} \
         {|type:!t|}\n  - {|string:c#d|}\n  - {|string:'e'|} {|comment:# f|}\n  - [{|keyword:true|}, {|variable:*x|}]\n\
         {|property:g|}:\n{|property:h|}: {|operator:>-|}\n  {|string:# i|}\n{|property:j|}: {|string:§ k|}",
    );
    check_partners(YAML, "a: $$[|[|]\"]\", {b: c}[|]|]");
    check_tree(
        YAML,
        "a:\n  - [1]\nb: # c\n",
        "‹mapping ‹property ‹key a›:\n  ‹sequence - ‹sequence [‹value 1›]›››\n‹property ‹key b›››: # c\n",
    );
}

#[test]
fn yaml_faults() {
    check_clean(YAML, &["", "\u{FEFF}a: 1\r\n", "a: 1\n§\n  b: 2", "a: [§"]);
    check_clean(YAML, &["a:\n  b: [\n    c\n]", "a: [\nb\n]", "a:\n  b: \"c\nd\""]);
    check_diagnostics(YAML, "a: [1,\n{|warning:b|}: [2]", "indentation");
    check_diagnostics(YAML, "é: b{|warning::|} c", "mapping values are not allowed");
    check_diagnostics(YAML, "a: {|warning:\"|}b\nc: 1", "quoted scalar");
    check_diagnostics(YAML, "a: [1, {|warning:2|}\n", "expected ',' or ']'");
}

#[test]
fn yaml_is_coloured_past_an_error() {
    check_colours(YAML, "a:\n  b: c: d\n  {|property:e|}: {|number:1|}\n{|property:f|}: {|keyword:null|}");
}

#[test]
fn toml_colours_and_pairs() {
    check_colours(
        TOML,
        "[{|namespace:a|}] {|comment:# b|}\n{|property:c|}.d = [{|number:1_0|}, {|keyword:true|}, {|number:1979-05-27|}]\n\
         e = = 1\n{|property:'f'|} = {|string:\"é|}{|escapeSequence:\\u00e9|}\"\ng = {|string:'\\n'|}",
    );
    check_partners(TOML, "a = $$[|[|]\"]\", {b = 1}[|]|]");
    check_partners(TOML, "[|[[|]a$$[|]]|]");
    check_tree(
        TOML,
        "[a]\nb = {c = [1]}\n",
        "‹table ‹header [a]›\n‹property b = ‹inline-table {‹property c = ‹array [1]››}›››\n",
    );
}

#[test]
fn toml_faults() {
    check_clean(TOML, &["", "a = §", "§\n]", "a = \"§\""]);
    check_diagnostics(TOML, "a = {|warning:=|} 3", "invalid TOML");
    check_diagnostics(TOML, "a = \"§\"\nb = {|warning:yes|}", "must be quoted");
    check_diagnostics(TOML, "a = [1, {|warning:2|}\n", "expected `]`");
    check_diagnostics(TOML, "a = {|warning:1979-13-01|}", "month");
}
