//! Folds, as the lines that they span, counted from 1.

use crate::{AnalysisHost, FileKind, FoldKind};

fn folds(text: &str) -> Vec<(u32, u32, FoldKind)> {
    let mut host = AnalysisHost::new();
    let file = host.open_file("a.ex", FileKind::Elixir, text);
    let line = |offset| host.source(file).line_at(offset) + 1;
    let folds = host.analysis().folds(file).unwrap();
    folds.iter().map(|fold| (line(fold.range.start()), line(fold.range.end()), fold.kind)).collect()
}

/// Checks the text with LF and with CRLF.
#[track_caller]
fn check(text: &str, expected: &str) {
    for line_break in ["\n", "\r\n"] {
        let found = folds(&text.replace('\n', line_break));
        let found: Vec<String> = found.iter().map(|(first, last, _)| format!("{first}-{last}")).collect();
        assert_eq!(found.join(" "), expected, "in\n{text}");
    }
}

#[test]
fn every_layer_folds() {
    let text = r#"# One,
# two.
defmodule A do
  alias B
  use C
  def a do
    ~H"""
    <p>
      x
    </p>
    """
  rescue
    _ -> 1
  end
end
"#;
    check(text, "1-2 3-14 4-5 6-11 7-10 8-9 12-13");
    let kinds: Vec<FoldKind> = folds(text).iter().map(|(_, _, kind)| *kind).collect();
    assert_eq!(kinds[..3], [FoldKind::Comment, FoldKind::Code, FoldKind::Imports]);
}

#[test]
fn a_closer_stays_in_view() {
    check("run(pots, fn pot ->\n  pot\nend)", "1-2");
    check("run(fn ->\n  1\nend, :slowly)", "1-2");
    check("x = run(%{\n  a: 1\n})", "1-2");
    check("run(\"\"\"\ntext\n\"\"\")", "1-2");
    check("assert run(1,\n  [\n    2\n  ])", "1-3 2-3");
    check("~w(\n  a\n)a", "1-2");
    check("x = [\n]", "");
    check("def a do\nend", "");
}

#[test]
fn a_name_that_starts_like_end_is_no_closer() {
    check("run(1,\n  ending)", "1-2");
    check("run(1,\n  end: 2)", "1-2");
}

#[test]
fn any_statement_of_several_lines_folds() {
    check("plug :fire,\n  cone: 6,\n  hours: 9", "1-3");
    check("@type cone ::\n  :low\n  | :high", "1-3");
    check("def a do\n  pots\n  |> glaze()\n  |> fire()\nend", "1-4 2-4");
    check("def a(x),\n  do: x", "1-2");
    check("x =\n  case y do\n    1 ->\n      a +\n        b\n  end", "1-6 2-5 3-5 4-5");
}

#[test]
fn a_head_folds_apart_from_its_block() {
    check("def a(\n  x,\n  y\n) do\n  x\nend", "1-3 4-5");
    check("with a <- 1,\n     b <- 2,\n     c <- 3 do\n  a\nelse\n  _ -> 0\nend", "1-2 3-4 5-6");
    check("def a(x)\n    when x > 1 do\n  x\nend", "2-3");
    check("case a do\n  %{\n    b: 1\n  } ->\n    2\nend", "1-5 2-3 4-5");
}

#[test]
fn a_line_that_ends_one_fold_and_starts_another_belongs_to_the_second() {
    check("run([\n  1\n], [\n  2\n])", "1-2 3-4");
    check("[\n  run(1,\n    2,\n    3) ++ [\n    4\n  ]\n]", "1-6 2-3 4-5");
}

#[test]
fn folds_nest_in_any_text() {
    let pieces = [
        "\n",
        "\n",
        "\n",
        "f(",
        ")",
        "[",
        "]",
        ", ",
        "a",
        " do",
        " end",
        " else ",
        "fn x -> ",
        " |> ",
        " = ",
        "\"",
        "# c\n",
        "use A\n",
        "~H\"\"\"\n<p>{f(\n1)}\n</p><b>\n\n</b>\n\"\"\"",
    ];
    let mut seed = 7_u64;
    let mut pick = || {
        seed = seed.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1);
        pieces[(seed >> 33) as usize % pieces.len()]
    };
    let mut nested = 0;
    for _ in 0..1500 {
        let text: String = (0..40).map(|_| pick()).collect();
        let found = folds(&text);
        for (index, &(first, last, _)) in found.iter().enumerate() {
            assert!(first < last, "{text:?}");
            for &(later_first, later_last, _) in &found[index + 1..] {
                assert!(first < later_first && (last < later_first || later_last <= last), "{text:?}");
                nested += usize::from(later_last <= last);
            }
        }
    }
    assert!(nested > 100);
}
