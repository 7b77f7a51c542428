//! Seeded random texts and edits, held against the invariants of parsing and reparsing.

use std::panic::{AssertUnwindSafe, catch_unwind};

use text_size::TextRange;

use super::{Rng, at};
use crate::items::invariants::{checked_edit, checked_parse};
use crate::span;

#[rustfmt::skip]
pub(super) const SNIPPETS: &[&str] = &[
    "x", " ", "  ", "\n", "\r\n", "\r", "\t", "\"", "\"\"\"", "\"\"\"\n", "'", "'''\n", "#{", "}", "{", "(", ")", "[", "]",
    "<<", ">>", ",", ";", "\\", "\\\n", "#", " do", " do\n", "\nend", "end", "\n  end\n", " fn ", "->", "|> ", "é😀",
    "\\u{D800}", "\\x", "~r/(", "~H", "~s(", "~S\"", "?", ".", "..", "...", "%", "&", "@", ":", "k: ", "/", "-", "=", "=>",
    " not ", " in ", " when ", "else", "\nelse\n", "\n  else\n", "rescue", "1", "A", "\n  def f do\n", "\ndefmodule B do\n",
    "\n  describe \"d\" do\n", "\nif a do\n", "\n@doc ", "\u{a0}", "\u{200b}", "\u{feff}", "\u{202e}", "\n<<<<<<< a\n",
    "\n=======\n", "\n=======\n(\n>>>>>>> b\n", "\n>>>>>>> b\n", ", do ",
];

const STATEMENTS: &[&str] = &[
    "@limit 5",
    "alias Kiln.{Door, Shelf}",
    "# a note on \"firing\"",
    "def cold?(t), do: t < 20",
    "def heat(t) do\n  if t > 1 do\n    :hot\n  else\n    \"at #{t}°\"\n  end\nend",
    "@doc \"\"\"\nFires it.\n\n    def example do\n\"\"\"",
    "defp load(pots) do\n  pots\n  |> Enum.map(fn pot ->\n    %{pot | glazed: true}\n  end)\nend",
    "def cone(n) when n in 1..9 do\n  case n do\n    1 -> ~w(a b)a\n    _ -> [\n      ?a\n    ]\n  end\nend",
    "@spec cone(integer) ::\n        atom\n        | nil",
    "test \"fires\", %{kiln: kiln} do\n  assert \"#{kiln}\" =~ ~r/k/\nend",
];

const HEADERS: &[&str] = &[
    "defmodule Kiln",
    "defmodule Kiln",
    "describe \"a kiln\"",
    "if @fast",
    "scope \"/kilns\", Web",
    "for cone <- 1..9,\n    cone > 2",
];

fn body(rng: &mut Rng, length: usize, depth: usize) -> String {
    let statement = |rng: &mut Rng| {
        if depth == 3 || rng.below(if depth == 0 { 1 } else { 7 }) > 0 {
            return format!("{}\n{}", rng.pick(STATEMENTS), rng.pick(&["", "\n"]));
        }
        let header = rng.pick(HEADERS);
        let length = rng.pick(if depth == 0 { &[0, 2, 3, 5, 8, 33] } else { &[0, 1, 2, 3] });
        let inner: String = body(rng, length, depth + 1).lines().map(|line| format!("  {line}\n")).collect();
        format!("{header} do\n{inner}{}end\n", rng.pick(&["", "", "", "else\n  :ok\n"]))
    };
    std::iter::repeat_n(statement, length).map(|statement| statement(rng)).collect()
}

fn random_edit(rng: &mut Rng, text: &str) -> (TextRange, String) {
    let mut start = text.floor_char_boundary(rng.below(text.len() + 1));
    let line = text[..start].rfind('\n').map_or(0, |newline| newline + 1);
    let line_end = text[start..].find('\n').map_or(text.len(), |length| start + length);
    match rng.below(10) {
        0 => return (span(line, (line_end + 1).min(text.len())), String::new()),
        1 => return (at(line), format!("{}\n", &text[line..line_end])),
        2 => start = line,
        3 | 4 => start = line_end,
        _ => {}
    }
    let end = text.floor_char_boundary(start + rng.pick(&[0, 0, 0, 0, 1, 1, 3, 40]));
    (span(start, end), if start == end || rng.below(3) == 0 { rng.pick(SNIPPETS) } else { "" }.to_owned())
}

/// Mostly undoes the last edit, so that the text moves between valid and broken.
/// On a failure, gives the text and the edit that failed on it.
pub(super) fn edit_at_random(
    rng: &mut Rng,
    mut text: String,
    edits: usize,
) -> Result<(), (String, TextRange, String)> {
    let mut parse =
        catch_unwind(|| checked_parse(&text)).map_err(|_| (text.clone(), at(0), String::new()))?;
    let mut undo = Vec::new();
    for _ in 0..edits {
        let (range, new) = undo.pop_if(|_| rng.below(100) < 55).unwrap_or_else(|| {
            let (range, new) = random_edit(rng, &text);
            undo.push((TextRange::at(range.start(), (new.len() as u32).into()), text[range].to_owned()));
            (range, new)
        });
        let before = text.clone();
        let edited = catch_unwind(AssertUnwindSafe(|| checked_edit(&parse, &mut text, range, &new)));
        parse = edited.map_err(|_| (before, range, new))?.0;
    }
    Ok(())
}

pub(super) fn modules(rng: &mut Rng) -> String {
    let count = 1 + rng.below(2);
    body(rng, count, 0).replace('\n', rng.pick(&["\n", "\n", "\r\n"]))
}

pub(super) fn soup(rng: &mut Rng) -> String {
    (0..rng.below(14)).map(|_| rng.pick(SNIPPETS)).collect()
}

fn check_edits(seeds: u64, text: impl Fn(&mut Rng) -> String) {
    for seed in 0..seeds {
        let mut rng = Rng(seed);
        let text = text(&mut rng);
        assert_eq!(edit_at_random(&mut rng, text, 30), Ok(()), "seed {seed}");
    }
}

#[test]
fn reparsing_modules_gives_a_fresh_parse() {
    check_edits(200, modules);
}

#[test]
fn reparsing_blocks_that_may_be_containers_gives_a_fresh_parse() {
    const LINES: &[&str] = &[
        "get \"/a\", Page, :show",
        "field :tags, {:array, :string}, default: []",
        "plug(:accepts, [\n      \"html\"\n    ])",
        "put(a,\n    b)",
        "(a\n    b)",
        "[\"k\":\n    v]",
        "pipeline :api do\n      plug :a\n    end",
        "size = 1",
    ];
    const SPOILERS: &[&str] =
        &["", "", "", "    a -> b\n", "  rescue\n    e -> e\n", "  else\n    a\n", "  a\n"];
    check_edits(600, |rng| {
        let lines: String = (0..rng.below(6)).map(|_| format!("    {}\n", rng.pick(LINES))).collect();
        let (spoiler, after) = (rng.pick(SPOILERS), rng.pick(&["", "", "", " |> f()"]));
        let block = if rng.below(2) == 0 { format!("{lines}{spoiler}") } else { format!("{spoiler}{lines}") };
        format!("defmodule A do\n  Web.scope \"/\" do\n{block}  end{after}\n  def f, do: 1\nend\n")
    });
}

#[test]
fn reparsing_functions_that_may_end_with_a_quote_gives_a_fresh_parse() {
    const HEADS: &[&str] = &[
        "defmacro m(a) do\n  quote do",
        "def m(a) do # why\n  b = [\n    a\n  ]\n\n  quote location: :keep do",
        "using do\n  quote bind_quoted: [\n          a: 1\n        ] do",
        "defp m do\n  a =\n    quote do\n      1\n    end\n  quote do",
    ];
    const ENDS: &[&str] =
        &["  end", "  end", "  end # why\n  # not", "  end |> f()", "  end\n  nil", "    a -> b\n  end"];
    check_edits(500, |rng| {
        let length = rng.pick(&[0, 1, 2, 3, 5, 5, 31, 33]);
        let quoted: String = body(rng, length, 2).lines().map(|line| format!("    {line}\n")).collect();
        // Some heads are about as long as that of a container may be.
        let comment = "#".repeat(rng.pick(&[1, 1, 1, crate::items::MAX_HEAD - 40]));
        let function = format!("{comment}\n{}\n{quoted}{}\nend", rng.pick(HEADS), rng.pick(ENDS));
        let function: String = function.lines().map(|line| format!("  {line}\n")).collect();
        format!("defmodule A do\n{function}  def f, do: 1\nend\n")
            .replace('\n', rng.pick(&["\n", "\n", "\r\n"]))
    });
}

#[test]
fn reparsing_token_soup_gives_a_fresh_parse() {
    check_edits(500, soup);
}

#[test]
fn reparsing_inside_a_module_of_token_soup_gives_a_fresh_parse() {
    check_edits(500, |rng| format!("defmodule A do\n  {}\n  def f, do: 1\nend\n", soup(rng)));
}

#[test]
fn reparsing_around_the_limit_of_broken_items_gives_a_fresh_parse() {
    check_edits(15, |rng| {
        let broken = "  def f, do: [1 2]\n".repeat(98 + rng.below(6));
        format!("defmodule A do\n{broken}end\n{}", modules(rng))
    });
}

#[test]
fn reparsing_a_large_raw_heredoc_gives_a_fresh_parse() {
    // Some are just past the size from which a heredoc is patched in place.
    check_edits(12, |rng| {
        let rows =
            "    <p a=\"\">\"\" é\n".repeat(crate::lexer::SEARCHED_HEREDOC / 18 + 1 + rng.below(2) * 500);
        format!("defmodule A do\n  def a do\n    ~H\"\"\"\n{rows}    \"\"\"\n  end\nend\n")
            .replace('\n', rng.pick(&["\n", "\r\n"]))
    });
}

#[test]
fn reparsing_a_large_doc_gives_a_fresh_parse() {
    check_edits(12, |rng| {
        let line = "  Fires # the {kiln}.\n";
        let lines = line.repeat(crate::lexer::SEARCHED_HEREDOC / line.len() + rng.pick(&[0, 1, 2, 200]));
        format!("defmodule A do\n  @doc \"\"\"\n  #{{a}} \\x4 b\n{lines}  \\u{{1F6}} b\n  \"\"\"\nend\n")
    });
}

/// Statements that hold a run of rows at `@@`, each with the rows that may stand there.
const WIDE_SHAPES: &[(&str, &[&str])] = &[
    ("@rows [\n@@  nil\n]", &["%{id: 1, name: \"a#{b}\"},", "a, b,", "# a note", "{\n    1\n  }, # why"]),
    ("@rows %{\n@@}", &["1 => [2],", "a.b => c,"]),
    ("defstruct a: 1,\n@@  z: 2", &["b: [],", "\"c d\": f(1),"]),
    ("%{old |\n@@}", &["b: -1,", "c: fn -> 1 end,"]),
    ("quote do\n@@end", &["get \"/p\", Page, :a", "x = 1", "a\n  |> b()", "f -1", "(a)"]),
    ("case a do\n@@end", &["{:k, b} -> {b, :v}", "x when x ->\n    y\n    z", "(a, b) -> c"]),
    ("try do\n  a\n  b\nrescue\n@@after\n  c\nend |> f()", &["e -> e", "x in [A] ->\n    y"]),
    ("f(fn\n@@end)", &["a, b -> c", "1, 2 ->\n    3"]),
    ("def m do\n a = [\n@@ ]\n quote do\n  a\n end\nend", &["{:a_long_atom, :and_another},", "b,"]),
    (
        "defmacro m do\n quote do\n@@ end\nend",
        &["def f(a), do: {a, :k}", "def g do\n    1\n  end", "@doc \"d\""],
    ),
];

/// One of the [`WIDE_SHAPES`] in a module. `rows` makes its rows from those that may stand there.
fn wide_statement(rng: &mut Rng, rows: impl Fn(&mut Rng, &[&str]) -> String) -> String {
    let (around, possible_rows) = rng.pick(WIDE_SHAPES);
    let rows = rows(rng, possible_rows);
    let statement: String = around.replace("@@", &rows).lines().map(|line| format!("  {line}\n")).collect();
    format!("defmodule A do\n{statement}  def f, do: 1\nend\n").replace('\n', rng.pick(&["\n", "\n", "\r\n"]))
}

#[test]
fn reparsing_the_rows_of_a_wide_node_gives_a_fresh_parse() {
    check_edits(400, |rng| {
        wide_statement(rng, |rng, rows| {
            // A row is two or three children, so the nodes lie on both sides of being wide, and of having chunks.
            let count = crate::WIDE_NODE / 4 + rng.below(crate::chunks::FEWEST_CHUNKED / 2);
            (0..count).map(|_| format!("  {}\n", rng.pick(rows))).collect()
        })
    });
}

#[test]
fn reparsing_between_far_chunks_gives_a_fresh_parse() {
    check_edits(40, |rng| {
        wide_statement(rng, |rng, rows| {
            // Most rows are alike, so that whole chunks are passed over.
            let row = |_| format!("  {}\n", if rng.below(200) == 0 { rng.pick(rows) } else { rows[0] });
            (0..500).map(row).collect()
        })
    });
}

#[test]
fn reparsing_lines_that_span_many_chunks_gives_a_fresh_parse() {
    check_edits(40, |rng| {
        let line = |_| format!("  {}\n", "1, ".repeat(rng.pick(&[1, 1, 1, 20, 300])));
        format!("[\n{}  1\n]\n", (0..12).map(line).collect::<String>())
    });
}
