//! Guards the fast path by counts that do not depend on the clock.

use std::alloc::{GlobalAlloc, Layout, System};
use std::cell::Cell;

use elixir_analyzer_ide::{TextEdit, TextRange, TextSize};

use crate::fixture::Fixture;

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
