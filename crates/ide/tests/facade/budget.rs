//! Guards the fast path by counts that do not depend on the clock.

use std::alloc::{GlobalAlloc, Layout, System};
use std::cell::Cell;

use elixir_analyzer_ide::{AnalysisHost, FileKind, TextEdit, TextRange, TextSize};

use crate::fixture::{Fixture, answers, numbered};

thread_local!(static ALLOCATIONS: Cell<u64> = const { Cell::new(0) });

struct Counting;

// SAFETY: every call goes to the system's allocator unchanged.
unsafe impl GlobalAlloc for Counting {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        ALLOCATIONS.set(ALLOCATIONS.get() + 1);
        unsafe { System.alloc(layout) }
    }

    unsafe fn dealloc(&self, pointer: *mut u8, layout: Layout) {
        unsafe { System.dealloc(pointer, layout) }
    }
}

#[global_allocator]
static ALLOCATOR: Counting = Counting;

/// Bytes reparsed, queries run and allocations per key, for a line typed after the middle unit's first.
fn cost(name: &str, (head, unit, tail): (&str, &str, &str), count: usize, line: &str) -> [u64; 3] {
    let units: Vec<String> = (0..count).map(|n| unit.replace('N', &n.to_string())).collect();
    let before =
        format!("{head}{}{}\n", units[..count / 2].concat(), units[count / 2].lines().next().unwrap());
    let mut it = Fixture::plain(name, &format!("{head}{}{tail}", units.concat()));
    let (file, start) = (it.file, TextSize::of(&before));
    it.codes();
    let (bytes, allocations) = (it.host.bytes_reparsed(), ALLOCATIONS.get());
    let ((), queries) = it.host.record_queries(|host| {
        for (at, key) in [(0, '\n')].into_iter().chain((0..).zip(line.chars())) {
            host.edit_file(file, &TextEdit::insert(start + TextSize::new(at), key)).unwrap();
            host.analysis().diagnostics(file).unwrap();
            host.analysis().highlight_range(file, TextRange::at(start, 1000.into())).unwrap();
        }
    });
    [it.host.bytes_reparsed() - bytes, queries.len() as u64, ALLOCATIONS.get() - allocations]
        .map(|total| total / line.len() as u64)
}

#[track_caller]
fn check(name: &str, shape: (&str, &str, &str), line: &str, budget: [u64; 3]) {
    for count in [500, 5000] {
        let cost = cost(name, shape, count, line);
        assert!(cost.iter().zip(budget).all(|(cost, budget)| *cost <= budget), "{cost:?} at {count}");
    }
}

const CODE: &str = r#"      note = Map.get(opts, :k, "a\n#{inspect([b])}")"#;
const MARKUP: &str = r#"      <p class="note">{Map.get(opts, :k, "a#{b}")}</p>"#;
const ROW: &str = "    <li id=\"rN\">\n      <.cell value={@rows[N]} />\n    </li>\n";

#[test]
fn a_key_in_a_long_module() {
    check(
        "a.ex",
        ("defmodule A do\n", "  def fN(b) do\n    {:ok, \"N #{b}\\n\"}\n  end\n\n", "end\n"),
        CODE,
        [200, 6, 260],
    );
}

#[test]
fn a_key_in_a_long_describe() {
    let test = "    test \"N\" do\n      assert f(N) == \"done\"\n    end\n\n";
    check("a.exs", ("defmodule A do\n  describe \"all\" do\n", test, "  end\nend\n"), CODE, [200, 7, 280]);
}

#[test]
fn a_key_in_a_function_of_a_long_quote() {
    let function = "      def fN(b) do\n        {unquote(a), \"N #{b}\"}\n      end\n";
    let head = "defmodule A do\n  defmacro __using__(a) do\n    quote do\n";
    check("a.ex", (head, function, "    end\n  end\nend\n"), &format!("    {CODE}"), [140, 4, 240]);
}

#[test]
fn a_key_in_a_long_template() {
    check("a.heex", ("    <ul>\n", ROW, "    </ul>\n"), MARKUP, [2500, 2, 1600]);
}

#[test]
fn a_key_in_a_large_sigil() {
    check(
        "a.ex",
        ("def render(assigns) do\n    ~H\"\"\"\n    <ul>\n", ROW, "    </ul>\n    \"\"\"\nend\n"),
        MARKUP,
        [2500, 4, 1600],
    );
}

/// What one keystroke may cost, on average.
#[derive(Debug)]
struct Cost {
    bytes_reparsed: u64,
    bytes_repainted: u64,
    queries: u64,
    allocations: u64,
}

/// Letters are typed at the `$$` of the middle unit, with the checks of names on, and the colours that changed are
/// painted. The first two letters are not counted, as they are what the later ones build on.
fn cost_of_letters(name: &str, frame: &str, unit: &str, count: usize) -> Cost {
    const LETTERS: u64 = 8;
    let unit =
        |n: usize| unit.replace('N', &n.to_string()).replace("$$", if n == count / 2 { "$$" } else { "" });
    let marked = frame.replace("@@", &(0..count).map(unit).collect::<String>());
    let caret = TextSize::new(marked.find("$$").unwrap() as u32);
    let mut it = Fixture::in_project(name, &marked.replace("$$", ""));
    let (file, mut version) = (it.file, it.analysis().highlight_version(it.file).unwrap());
    let mut type_letter = |host: &mut AnalysisHost| {
        host.edit_file(file, &TextEdit::insert(caret, 'x')).unwrap();
        host.analysis().diagnostics(file).unwrap();
        let earlier = std::mem::replace(&mut version, host.analysis().highlight_version(file).unwrap());
        let changed = version.changed_since(&earlier);
        host.analysis().highlight_range(file, changed).unwrap();
        u64::from(u32::from(changed.len()))
    };
    type_letter(&mut it.host);
    type_letter(&mut it.host);
    let (bytes, allocations) = (it.host.bytes_reparsed(), ALLOCATIONS.get());
    let (repainted, queries) =
        it.host.record_queries(|host| (0..LETTERS).map(|_| type_letter(host)).sum::<u64>());
    Cost {
        bytes_reparsed: (it.host.bytes_reparsed() - bytes) / LETTERS,
        bytes_repainted: repainted / LETTERS,
        queries: queries.len() as u64 / LETTERS,
        allocations: (ALLOCATIONS.get() - allocations) / LETTERS,
    }
}

/// The budget is the bytes reparsed and repainted, the queries and the allocations.
#[track_caller]
fn check_letters(name: &str, frame: &str, unit: &str, budget: [u64; 4]) {
    for count in [500, 5000] {
        let cost = cost_of_letters(name, frame, unit, count);
        let counts = [cost.bytes_reparsed, cost.bytes_repainted, cost.queries, cost.allocations];
        assert!(counts.iter().zip(budget).all(|(count, budget)| *count <= budget), "{cost:?} at {count}");
    }
}

#[test]
fn a_letter_in_a_body_or_a_name_of_a_long_module() {
    check_letters(
        "a.ex",
        "defmodule A do\n@@end\n",
        "  def fN(a) do\n    {a, :kN$$}\n  end\n",
        [100, 20, 18, 290],
    );
    check_letters(
        "a.ex",
        "defmodule A do\n@@end\n",
        "  def fN$$(a) do\n    {a, :kN}\n  end\n",
        [160, 60, 19, 300],
    );
}

#[test]
fn a_letter_in_a_long_block() {
    let quote = "defmodule A do\n  defmacro __using__(_) do\n    quote do\n@@    end\n  end\nend\n";
    check_letters("a.ex", quote, "      def fN(a), do: {a, :kN$$}\n", [200, 20, 14, 480]);
    check_letters("a.ex", quote, "      def fN(a), do: {a, unbound$$}\n", [200, 20, 14, 480]);
    let unquoting = "      def fN, do: {unquote(a), :kN$$}\n";
    check_letters("a.ex", &quote.replace("(_)", "(a)"), unquoting, [220, 20, 14, 520]);
    let sound = "      def fN(a), do: a\n";
    let with_open_bracket = quote.replace("@@", &format!("@@      def g, do: [:k$$\n{}", sound.repeat(400)));
    check_letters("a.ex", &with_open_bracket, sound, [200, 40, 14, 520]);
    let bound = "defmodule A do\n  def f do\n    a =\n      quote do\n@@      end\n    a\n  end\nend\n";
    check_letters("a.ex", bound, "        def fN(a), do: {a, :kN$$}\n", [280, 20, 10, 550]);
    let scope = "defmodule A do\n  use Phoenix.Router\n  scope \"/\" do\n@@  end\nend\n";
    check_letters("a.ex", scope, "    get \"/N\", Page, :aN$$\n", [160, 40, 22, 380]);
}

#[test]
fn a_letter_after_an_open_bracket_in_a_long_schema() {
    let schema = "defmodule A do\n  use Ecto.Schema\n  schema \"a\" do\n@@  end\nend\n";
    let (sound, open) = ("    field :cN, :string\n", "    field :tags, {:array, :s$$\n");
    let frame = schema.replace("@@", &format!("@@{open}{}", sound.repeat(400)));
    check_letters("a.ex", &frame, sound, [200, 40, 24, 420]);
}

#[test]
fn a_letter_in_a_long_list_or_case() {
    check_letters(
        "a.ex",
        "defmodule A do\n  @rows [\n@@    nil\n  ]\nend\n",
        "    %{id: \"N$$\"},\n",
        [130, 10, 10, 380],
    );
    let case = "defmodule A do\n  def f(a) do\n    case a do\n@@    end\n  end\nend\n";
    check_letters("a.ex", case, "      {N, b} -> {b, :vN$$}\n", [240, 20, 10, 400]);
}

#[test]
fn a_letter_in_a_long_doc() {
    let unit = "  Step N$$.\n\n      iex> min(N, 0)\n      0\n\n";
    check_letters(
        "a.ex",
        "defmodule A do\n  @moduledoc \"\"\"\n@@  \"\"\"\nend\n",
        unit,
        [800, 800, 12, 1400],
    );
}

#[test]
fn a_letter_in_a_long_template_or_script() {
    check_letters("a.html.heex", "<ul>\n@@</ul>\n", "  <li id=\"rN\">{@rowN$$}</li>\n", [1400, 20, 7, 4400]);
    // The template's lexer searches the whole script for its end, so those bytes have no bound.
    check_letters(
        "a.html.heex",
        "<script>\n@@</script>\n",
        "  let rowN$$ = rows.get(N);\n",
        [u64::MAX, 1400, 5, 900],
    );
}

#[test]
fn a_function_is_put_to_rest_once_typing_has_left_it_for_long() {
    // The layers that are computed for a letter in a third function, after `letters` in a second.
    let layers_computed = |letters: usize| {
        let functions = "  def one, do: :a\n  def two, do: :b\n  def three, do: :c\n";
        let mut it = Fixture::plain("a.ex", &format!("defmodule A do\n{functions}end\n"));
        it.replace(":a", ":ax");
        (0..letters).for_each(|_| it.replace(":b", ":bx"));
        it.codes();
        let (file, caret) = (it.file, TextSize::of(it.text().trim_end_matches("\nend\n")));
        let ((), queries) = it.host.record_queries(|host| {
            host.edit_file(file, &TextEdit::insert(caret, 'x')).unwrap();
            host.analysis().diagnostics(file).unwrap();
        });
        queries.iter().filter(|query| query.contains("item_layer")).count()
    };
    // Those of the function, the module and the file, and at last that of the first function too.
    assert_eq!([layers_computed(30), layers_computed(31)], [3, 4]);
}

/// Opens `count` files, and then types a letter after the `:key` of the first. Gives the allocations of that keystroke.
fn cost_after_others(extension: &str, text_of: impl Fn(usize) -> String, count: usize) -> u64 {
    let name = |n: usize| format!("{n}.{extension}");
    let mut it = Fixture::plain(&name(0), &text_of(0));
    it.codes();
    for n in 1..count {
        let other = it.host.open_file(name(n), FileKind::of_path(name(n).as_ref()).unwrap(), text_of(n));
        it.analysis().diagnostics(other).unwrap();
    }
    it.replace(":key", ":keys");
    let before = ALLOCATIONS.get();
    it.codes();
    let allocations = ALLOCATIONS.get() - before;
    let fresh = Fixture::plain(&name(0), &it.text());
    assert_eq!(answers(&it.analysis(), it.file), answers(&fresh.analysis(), fresh.file));
    allocations
}

#[test]
fn the_last_eight_long_templates_and_statements_are_kept() {
    let template = |n: usize| numbered(&format!("<p>{{f{n}(:key, N)}}</p>\n"), 400);
    let list = |n: usize| format!("f{n}([\n{}])\n", numbered(&format!("  {{:key, ~r/{n}-N/}},\n"), 400));
    for (extension, text_of) in [("heex", &template as &dyn Fn(usize) -> String), ("ex", &list)] {
        let [kept, dropped] = [8, 9].map(|count| cost_after_others(extension, text_of, count));
        assert!(kept * 3 < dropped, "{extension}: {kept} and {dropped}");
    }
}

#[test]
fn completion_in_an_open_string_analyses_only_its_statement() {
    for count in [500, 5000] {
        let others = "  def f(a), do: {~r/a+/, \"\\n\"}\n".repeat(count / 2);
        let head = format!("defmodule A do\n{others}  def g, do: Regex.compile!(\"\\\\");
        let it = Fixture::plain("a.ex", &format!("{head}\n{others}end\n"));
        it.codes();
        let (caret, before) = (TextSize::of(&head), ALLOCATIONS.get());
        let offers = it.analysis().completions(it.file, caret).unwrap();
        let allocations = ALLOCATIONS.get() - before;
        assert!(
            offers.iter().any(|offer| offer.label == "\\d" && offer.edit.range.end() == caret),
            "{offers:?}"
        );
        assert!(allocations <= 2000, "{allocations} at {count}");
    }
}
