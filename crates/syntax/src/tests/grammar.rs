//! The grammar, by the terms that it gives and the programs that it refuses.

use expect_test::{Expect, expect};

use crate::items::invariants::checked_parse;
use crate::{Element, Term, dump, parse, quote};

/// A term without its metadata: a form as `(head arguments…)`, and a variable as its name.
fn show(term: &Term) -> String {
    let all = |terms: &[Term]| terms.iter().map(show).collect::<Vec<_>>().join(" ");
    match term {
        Term::Atom(name) => format!(":{name}"),
        Term::Integer(digits) => digits.clone(),
        Term::Float(value) => format!("{value:?}"),
        Term::Binary(bytes) => format!("\"{}\"", bytes.escape_ascii()),
        Term::List(items) => format!("[{}]", all(items)),
        Term::Tuple(parts) => match &parts[..] {
            [Term::Atom(name), _, Term::Atom(_)] => name.clone(),
            [head, _, Term::List(arguments)] => {
                let head = if let Term::Atom(name) = head { name.clone() } else { show(head) };
                format!("({})", format!("{head} {}", all(arguments)).trim_end())
            }
            _ => format!("{{{}}}", all(parts)),
        },
    }
}

/// Each source, beside its term or the code of its first error.
fn check(sources: &[&str], expect: Expect) {
    let line = |source: &&str| {
        let outcome =
            quote(&checked_parse(source), source).map_or_else(|error| error.code.into(), |term| show(&term));
        format!("{:32} {outcome}\n", source.replace('\n', "⏎"))
    };
    expect.assert_eq(&sources.iter().map(line).collect::<String>());
}

#[test]
fn operators_bind_by_precedence() {
    let sources = [
        "a + b * c ** d",
        "a - b - c",
        "a ++ b ++ c",
        "a = b |> c == d",
        "a or b and not c",
        "-a.b",
        "@a.b[c]",
        "a not in b",
        "not a in b",
        "1..9//2",
        "a // b",
        "a :: b | c when d",
        "& &1 + 1",
        "&+/2",
        "[.., ...]",
    ];
    check(
        &sources,
        expect![[r#"
        a + b * c ** d                   (+ a (* b (** c d)))
        a - b - c                        (- (- a b) c)
        a ++ b ++ c                      (++ a (++ b c))
        a = b |> c == d                  (= a (== (|> b c) d))
        a or b and not c                 (or a (and b (not c)))
        -a.b                             (- ((. a :b)))
        @a.b[c]                          ((. :Elixir.Access :get) ((. (@ a) :b)) c)
        a not in b                       (not (in a b))
        not a in b                       (not (in a b))
        1..9//2                          (..// 1 9 2)
        a // b                           invalid-range-step
        a :: b | c when d                (when (:: a (| b c)) d)
        & &1 + 1                         (& (+ (& 1) 1))
        &+/2                             (& (/ + 2))
        [.., ...]                        [(..) (...)]
    "#]],
    );
}

#[test]
fn white_space_decides_what_is_a_call() {
    let sources = [
        "a -1", "a - 1", "a-1", "a[1]", "a [1]", "a (1)", "a (1, 2)", "a\n-1", "a\n|> b", "a \\\n1", "a.\nb",
    ];
    check(
        &sources,
        expect![[r#"
        a -1                             (a (- 1))
        a - 1                            (- a 1)
        a-1                              (- a 1)
        a[1]                             ((. :Elixir.Access :get) a 1)
        a [1]                            (a [1])
        a (1)                            (a 1)
        a (1, 2)                         space-before-parentheses
        a⏎-1                             (__block__ a (- 1))
        a⏎|> b                           (|> a b)
        a \⏎1                            (a 1)
        a.⏎b                             ((. a :b))
    "#]],
    );
}

#[test]
fn a_block_belongs_to_the_outermost_call() {
    check(
        &["a b c do 1 end", "a(b do 1 end)", "x = if a do 1 else 2 end", "a do end", "1 do end"],
        expect![[r#"
        a b c do 1 end                   (a (b c) [{:do 1}])
        a(b do 1 end)                    (a (b [{:do 1}]))
        x = if a do 1 else 2 end         (= x (if a [{:do 1} {:else 2}]))
        a do end                         (a [{:do (__block__)}])
        1 do end                         unexpected-token
    "#]],
    );
}

#[test]
fn commas_have_one_owner_and_keywords_come_last() {
    let sources = [
        "f g a, b",
        "f a, g b, c",
        "[g a, b]",
        "f(a, k: 1,)",
        "f(a,)",
        "f(k: 1, a)",
        "{k: 1}",
        "f(a when k: 1)",
        "f(a when k: 1, b)",
    ];
    check(
        &sources,
        expect![[r#"
        f g a, b                         (f (g a b))
        f a, g b, c                      ambiguous-call
        [g a, b]                         ambiguous-call
        f(a, k: 1,)                      (f a [{:k 1}])
        f(a,)                            missing-expression
        f(k: 1, a)                       misplaced-keywords
        {k: 1}                           misplaced-keywords
        f(a when k: 1)                   (f (when a [{:k 1}]))
        f(a when k: 1, b)                misplaced-keywords
    "#]],
    );
}

#[test]
fn clauses() {
    let sources = [
        "fn -> 1 end",
        "fn a, b when c -> d; e end",
        "fn (a, b) when c -> d end",
        "(() -> a)",
        "f do\n1 -> a\n2 -> b\nend",
        "a -> b",
        "fn a end",
    ];
    check(
        &sources,
        expect![[r#"
        fn -> 1 end                      (fn (-> [] 1))
        fn a, b when c -> d; e end       (fn (-> [(when a b c)] (__block__ d e)))
        fn (a, b) when c -> d end        (fn (-> [(when a b c)] d))
        (() -> a)                        [(-> [] a)]
        f do⏎1 -> a⏎2 -> b⏎end           (f [{:do [(-> [1] a) (-> [2] b)]}])
        a -> b                           misplaced-clause
        fn a end                         misplaced-clause
    "#]],
    );
}

#[test]
fn containers() {
    let sources = [
        "{1, 2}",
        "{1, 2, 3}",
        "<<a::8, b>>",
        "%{a => 1, k: 2}",
        "%{m | k: 1}",
        "%A{}",
        "%^a{}",
        "%...{}",
        "% {}",
        "A.{B, C}",
        "f.(1)(2)",
    ];
    check(
        &sources,
        expect![[r#"
        {1, 2}                           {1 2}
        {1, 2, 3}                        ({} 1 2 3)
        <<a::8, b>>                      (<<>> (:: a 8) b)
        %{a => 1, k: 2}                  (%{} {a 1} {:k 2})
        %{m | k: 1}                      (%{} (| m [{:k 1}]))
        %A{}                             (% (__aliases__ :A) (%{}))
        %^a{}                            (% (^ a) (%{}))
        %...{}                           (% (...) (%{}))
        % {}                             unexpected-token
        A.{B, C}                         ((. (__aliases__ :A) :{}) (__aliases__ :B) (__aliases__ :C))
        f.(1)(2)                         (((. f) 1) 2)
    "#]],
    );
}

#[test]
fn literals_and_names() {
    let sources = [
        "[0xFF, 1_000, 1.5e3, ?a, ?\\n]",
        "1.0e999",
        "\"a\\x41\\u00E9#{b}\"",
        "'ab'",
        ":\"a b\"",
        "[\"k\": 1]",
        "~r/a\\/#{b}/i",
        "~S(#{a})",
        "\"\"\"\n  a\n    b\n  \"\"\"",
        "cafe\u{301}",
        "aбв",
        "a_бв",
    ];
    check(
        &sources,
        expect![[r##"
        [0xFF, 1_000, 1.5e3, ?a, ?\n]    [255 1000 1500.0 97 10]
        1.0e999                          invalid-number
        "a\x41\u00E9#{b}"                (<<>> "aA\xc3\xa9" (:: ((. :Elixir.Kernel :to_string) b) binary))
        'ab'                             [97 98]
        :"a b"                           :a b
        ["k": 1]                         [{:k 1}]
        ~r/a\/#{b}/i                     (sigil_r (<<>> "a/" (:: ((. :Elixir.Kernel :to_string) b) binary)) [105])
        ~S(#{a})                         (sigil_S (<<>> "#{a}") [])
        """⏎  a⏎    b⏎  """              "a\n  b\n"
        café                            café
        aбв                              invalid-identifier
        a_бв                             a_бв
    "##]],
    );
}

#[test]
fn valid_code_is_never_read_by_its_indentation() {
    let sources = [
        "defmodule A do\ndef f do\ndef g, do: 1\nend end",
        "x = \"\ndef f\nend\"",
        "if a do\n  b\n  end |> c",
        "if a do\nb\n  c\nend",
        "if a do\n  b -> c\nend",
    ];
    check(
        &sources,
        expect![[r#"
        defmodule A do⏎def f do⏎def g, do: 1⏎end end (defmodule (__aliases__ :A) [{:do (def f [{:do (def g [{:do 1}])}])}])
        x = "⏎def f⏎end"                 (= x "\ndef f\nend")
        if a do⏎  b⏎  end |> c           (|> (if a [{:do b}]) c)
        if a do⏎b⏎  c⏎end                (if a [{:do (__block__ b c)}])
        if a do⏎  b -> c⏎end             (if a [{:do [(-> [b] c)]}])
    "#]],
    );
}

#[test]
fn the_tree_keeps_all_text() {
    expect![[r##"
        SOURCE_FILE@0..25
          ITEM@0..24
            COMMENT@0..5 "# why"
            WHITESPACE@5..6 "\n"
            CALL@6..24
              IDENT@6..7 "f"
              ARGS@7..24
                L_PAREN@7..8 "("
                STRING@8..17
                  STRING_BEGIN@8..9 "\""
                  TEXT@9..10 "a"
                  ESCAPE@10..12 "\\n"
                  INTERPOLATION@12..16
                    INTERPOLATION_START@12..14 "#{"
                    IDENT@14..15 "b"
                    INTERPOLATION_END@15..16 "}"
                  STRING_END@16..17 "\""
                COMMA@17..18 ","
                WHITESPACE@18..19 " "
                KEYWORDS@19..23
                  PAIR@19..23
                    KEY@19..21 "k:"
                    WHITESPACE@21..22 " "
                    INTEGER@22..23 "1"
                R_PAREN@23..24 ")"
          ITEM@24..25
            WHITESPACE@24..25 "\n"
    "##]]
    .assert_eq(&dump(Element::root(parse("# why\nf(\"a\\n#{b}\", k: 1)\n").green())));
}
