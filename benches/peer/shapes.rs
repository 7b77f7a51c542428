//! What a keystroke costs in files of many shapes, at two sizes.

use std::io;

use crate::editors::{Colours, Editor, Position, Server, type_lines};
use crate::input::{File, MixProject};
use crate::report::{percentiles, seconds, show};

const SIZES: [usize; 2] = [200, 2000];
const ROUNDS: usize = 20;
/// In each round. They leave the text as it was.
const KEYSTROKES: usize = 40;

/// A file that repeats one unit.
struct Shape {
    title: &'static str,
    file: &'static str,
    /// The text around the units, which stand at `@@`.
    frame: &'static str,
    /// `N` stands for its number, and `$$` for the caret.
    unit: &'static str,
}

const MODULE: &str = "defmodule Long do\n@@end\n";
const FUNCTION: &str = "  def step_N(opts, b) do\n    {opts, b, :step_N$$}\n  end\n\n";
const ELEMENT: &str = "      <li id=\"rN\" class=\"row\">\n        {@row_N$$}\n      </li>\n";

const SHAPES: [Shape; 14] = [
    Shape { title: "Functions, in a body", file: "long.ex", frame: MODULE, unit: FUNCTION },
    Shape {
        title: "Functions, in a name",
        file: "long.ex",
        frame: MODULE,
        unit: "  def step_N$$(b) do\n    {b, :next_N}\n  end\n\n",
    },
    Shape {
        title: "Tests in a `describe`",
        file: "long_test.exs",
        frame: "defmodule LongTest do\n  use ExUnit.Case\n\n  describe \"steps\" do\n@@  end\nend\n",
        unit: "    test \"step N\" do\n      assert N == :done$$\n    end\n\n",
    },
    Shape {
        title: "Functions in a `quote`",
        file: "long.ex",
        frame: "defmodule Long do\n  defmacro __using__(_) do\n    quote do\n@@    end\n  end\nend\n",
        unit: "      def step_N(b), do: {b, :step_N$$}\n",
    },
    Shape {
        title: "Routes in a `scope`",
        file: "long.ex",
        frame: "defmodule Long do\n  use Phoenix.Router\n\n  scope \"/\", Web do\n@@  end\nend\n",
        unit: "    get \"/pages/N\", PageController, :show_N$$\n",
    },
    Shape {
        title: "Fields in a `schema`",
        file: "long.ex",
        frame: "defmodule Long do\n  use Ecto.Schema\n\n  schema \"rows\" do\n@@  end\nend\n",
        unit: "    field :column_N$$, :string\n",
    },
    Shape {
        title: "Elements of a list",
        file: "long.ex",
        frame: "defmodule Long do\n  @rows [\n@@    nil\n  ]\n  def rows, do: @rows\nend\n",
        unit: "    %{id: N, title: \"row N$$\"},\n",
    },
    Shape {
        title: "Entries of a map",
        file: "long.ex",
        frame: "defmodule Long do\n  def titles do\n    %{\n@@      last: nil\n    }\n  end\nend\n",
        unit: "      row_N: \"row N$$\",\n",
    },
    Shape {
        title: "Clauses of a `case`",
        file: "long.ex",
        frame: "defmodule Long do\n  def step(a) do\n    case a do\n@@    end\n  end\nend\n",
        unit: "      {:step_N, b} -> {b, :next_N$$}\n",
    },
    Shape {
        title: "Doctests in a doc",
        file: "long.ex",
        frame: "defmodule Long do\n  @moduledoc \"\"\"\n@@  \"\"\"\nend\n",
        unit: "  Step N$$:\n\n      iex> min(N, 0)\n      0\n\n",
    },
    Shape {
        title: "Elements in a `.heex` file",
        file: "long.html.heex",
        frame: "    <ul>\n@@    </ul>\n",
        unit: ELEMENT,
    },
    Shape {
        title: "Elements in a `~H`",
        file: "long.ex",
        frame: "defmodule Long do\n  use Phoenix.Component\n\n  def rows(assigns) do\n    ~H\"\"\"\n    <ul>\n@@    </ul>\n    \"\"\"\n  end\nend\n",
        unit: ELEMENT,
    },
    Shape {
        title: "Lines of a `<script>`",
        file: "long.html.heex",
        frame: "<script>\n@@</script>\n",
        unit: "  let row_N$$ = rows.get(\"rN\");\n",
    },
    Shape {
        title: "Rules of a `<style>`",
        file: "long.html.heex",
        frame: "<style>\n@@</style>\n",
        unit: "  .row_N$$ { top: Npx; }\n",
    },
];

/// The title of a shape, and a line that is typed among its units.
const NEW_ROWS: [(&str, &str); 5] = [
    ("Functions in a `quote`", "      def step(opts), do: Map.get(opts, :key, [1])"),
    ("Routes in a `scope`", "    get \"/pages/:id\", PageController, :show, as: :page"),
    ("Fields in a `schema`", "    field :keywords, {:array, :string}, default: []"),
    ("Elements of a list", "    %{id: 0, title: \"first row\", tags: [:new]},"),
    ("Clauses of a `case`", "      {:first, opts} -> Map.get(opts, :key, [1])"),
];

impl Shape {
    /// The file with `count` units, and the caret in the middle one.
    fn write(&self, project: &MixProject, count: usize) -> io::Result<(File, Position)> {
        let unit = |number: usize| {
            let unit = self.unit.replace('N', &number.to_string());
            if number == count / 2 { unit } else { unit.replace("$$", "") }
        };
        let marked = self.frame.replace("@@", &(0..count).map(unit).collect::<String>());
        let before = marked.split("$$").next().unwrap_or_default();
        let column = before.len() - before.rfind('\n').map_or(0, |newline| newline + 1);
        let caret = (before.matches('\n').count() as u32, column as u32);
        Ok((project.add(self.file, marked.replace("$$", ""))?, caret))
    }

    /// Prints the median of the times that `typing` gives, at both sizes.
    fn measure(&self, typing: impl Fn(&mut Server, &File, Position) -> Vec<f64>) -> io::Result<()> {
        let open = |count: usize| -> io::Result<_> {
            let project = MixProject::new()?;
            let (file, caret) = self.write(&project, count)?;
            let mut server = Server::start(Some(project.root()));
            server.colours = Colours::Delta;
            server.open(&file);
            Ok((server, file, caret, project))
        };
        let (mut sides, mut times) = ([open(SIZES[0])?, open(SIZES[1])?], [Vec::new(), Vec::new()]);
        // The sizes take turns, so that a busy moment does not fall on one of them.
        for _ in 0..ROUNDS {
            for ((server, file, caret, _), times) in sides.iter_mut().zip(&mut times) {
                times.extend(typing(server, file, *caret));
            }
        }
        let [small, large] = times.map(|times| percentiles(times)[0]);
        println!("{:<30}{:>10}{:>10}{:>8.1}×", self.title, show(small), show(large), large / small);
        Ok(())
    }
}

pub fn run() -> io::Result<()> {
    println!("Letters in a word, p50 at {} and at {} units", SIZES[0], SIZES[1]);
    for shape in &SHAPES {
        shape.measure(|server, _, caret| type_letters(server, caret))?;
    }
    println!("\nA line of half-typed code");
    let has_own_units = |shape: &&Shape| shape.unit == FUNCTION || shape.unit == ELEMENT;
    for shape in SHAPES.iter().filter(has_own_units) {
        shape.measure(|server, file, _| type_lines(server, file, KEYSTROKES))?;
    }
    for (title, row) in NEW_ROWS {
        let shape = SHAPES.iter().find(|shape| shape.title == title).expect("it is one of the shapes");
        shape.measure(|server, _, (line, _)| type_row(server, line, row))?;
    }
    Ok(())
}

/// Types `row` as a line of its own before `line`, and deletes it at once.
fn type_row(server: &mut Server, line: u32, row: &str) -> Vec<f64> {
    let code = row.trim_start();
    let indentation = &row[..row.len() - code.len()];
    server.key((line, 0), (line, 0), &format!("{indentation}\n"));
    let keystroke = |column: usize| {
        let caret = (line, column as u32);
        seconds(|| server.key(caret, caret, &row[column..=column]))
    };
    let times = (indentation.len()..row.len()).map(keystroke).collect();
    server.key((line, 0), (line + 1, 0), "");
    times
}

/// Types seven letters, deletes them at once, and starts again.
fn type_letters(server: &mut Server, (line, column): Position) -> Vec<f64> {
    let keystroke = |count: usize| {
        let caret = (line, column + count as u32 % 8);
        let (start, text) = if count % 8 < 7 { (caret, "x") } else { ((line, column), "") };
        seconds(|| server.key(start, caret, text))
    };
    (0..KEYSTROKES).map(keystroke).collect()
}
