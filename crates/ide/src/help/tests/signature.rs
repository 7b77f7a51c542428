use super::signature_in;
use crate::AnalysisHost;

#[track_caller]
fn check(body: &str, expected: &str) {
    let text = format!(
        r"defmodule Paint do
  def mix(base), do: base
  def mix(base, tint, opts \\ []) when is_atom(tint), do: base
  defp thin(%{{
    water: water # in drops
  }}), do: water
  def run(x) do
    {body}
  end
end"
    );
    assert_eq!(signature_in(&mut AnalysisHost::new(), &text), expected);
}

#[test]
fn the_arity_that_fits_is_active() {
    check("mix($$)", "mix([|base|])");
    check("mix($$1, 2)", r"mix([|base|], tint, opts \\ [])");
    check("Paint.mix(1, $$)", r"mix(base, [|tint|], opts \\ [])");
    check("mix(1, 2, 3, $$)", r"mix(base, tint, opts \\ [])");
}

#[test]
fn a_piped_value_and_keywords_are_one_argument_each() {
    check("x |> mix($$)", r"mix(base, [|tint|], opts \\ [])");
    check("mix(1, 2, a: 1, b: $$2)", r"mix(base, tint, [|opts \\ []|])");
    check("mix(1, 2, a: 1, $$)", r"mix(base, tint, [|opts \\ []|])");
}

#[test]
fn the_innermost_open_call_counts() {
    check("mix(1, thin($$", "thin([|%{water: water}|])");
    check("mix(thin(1), [2, $$", r"mix(base, [|tint|], opts \\ [])");
    check("mix(thin(1)$$)", "mix([|base|])");
    check("mix(1, ~r/a,$$/)", r"mix(base, [|tint|], opts \\ [])");
    check("mix(\n      1, # one\n      $$", r"mix(base, [|tint|], opts \\ [])");
    check("mix(fn -> 1 end, $$)", r"mix(base, [|tint|], opts \\ [])");
}

#[test]
fn calls_without_parentheses_and_in_templates() {
    check("mix 1, $$", r"mix(base, [|tint|], opts \\ [])");
    check(r#"~H"<b>{mix($$)}</b>""#, "mix([|base|])");
}

#[test]
fn where_there_is_no_help() {
    check("mix(1)$$", "");
    check("mi$$x(1)", "");
    check("mix 1\n    $$", "");
    check("mix(fn -> $$ end)", "");
    check("mix(unknown($$))", "");
    check("Paint.thin($$)", "");
    check(r#"mix(~H"<b>a$$</b>")"#, "");
    assert_eq!(signature_in(&mut AnalysisHost::new(), "defmodule A do\n  def f(a, $$b), do: a\nend"), "");
}
