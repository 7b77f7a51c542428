//! Expressions, each beside the literal that Elixir evaluates it to.

use super::{Memory, ROOT, path};
use crate::evaluator::{self, Place, Surroundings};
use crate::value::Value;

fn evaluate(text: &str) -> Value {
    let system = Memory::new(&[("other.exs", "[width: 2 * 30]")]).with("lib/a.ex lib/.b.ex lib/c/d.ex");
    let place = Place { file: &path("sub/script.exs"), working_folder: &path("."), system: &system };
    let parse = syntax::parse(text);
    assert_eq!(parse.errors(), [], "{text}");
    evaluator::script(&parse, Surroundings { environment: "dev", place: Some(place) }, &mut 10_000)
}

/// Each line is an expression, ` #=> ` and its value.
#[track_caller]
fn check(cases: &str) {
    for line in cases.trim().lines() {
        let (expression, expected) = line.split_once(" #=> ").unwrap();
        let expected = evaluate(&expected.replace("ROOT", ROOT));
        assert_eq!(expected.doubt(), None, "{line}");
        assert_eq!(evaluate(expression), expected, "{line}");
    }
}

#[track_caller]
fn check_unknown(text: &str, cause: &str) {
    assert_eq!(evaluate(text).doubt().map(|doubt| &text[doubt.range]), Some(cause));
}

#[test]
fn literals() {
    check(
        r##"
        [a: 1, "b c": 1_0] #=> [{:a, 1}, {:"b c", 10}]
        [1, 2 | [3]] #=> [1, 2, 3]
        x = :b; "a#{x}#{1 + 1}#{nil}\x41" #=> "ab2A"
        x = "b c"; ~w(a #{x})a #=> [:a, :b, :c]
        ~W(a#{b} c) #=> ["a\#{b}", "c"]
        ~s(a) <> ~S(\n) #=> "a\\n"
        [Shop.Cart, Elixir.Till] #=> [:"Elixir.Shop.Cart", :"Elixir.Till"]
        %{:a => 1, a: 2}.a #=> 2
        'a' #=> [97]
        "##,
    );
}

#[test]
fn operators() {
    check(
        r#"
        [1, 2, 1, 3] -- [1, 3] #=> [2, 1]
        [1, 2] -- [1] ++ [2] #=> []
        [:a in [:a], :a not in [:a], !nil, not true, 1 < 2, 1 != 1] #=> [true, false, true, false, true, false]
        [nil || 1, 2 || 3, nil && 1, 2 && 3, true and false, false or true] #=> [1, 2, nil, 3, false, true]
        [[a: 1, a: 2][:a], [][:a], nil[:a]] #=> [1, nil, nil]
        "#,
    );
}

#[test]
fn variables_and_patterns() {
    check(
        r#"
        x = [1]; x = x ++ [2]; x #=> [1, 2]
        {a, [b | c]} = {1, [2, 3]}; [a, b, c] #=> [1, 2, [3]]
        x = 1; if true do x = 2; x end; x #=> 1
        x = 1; f = fn -> x end; x = 2; {f.(), x} #=> {1, 2}
        case {1, 2} do {x, x} -> :same; _ -> :other end #=> :other
        x = 2; case 1 do ^x -> :two; y when y in [0, 1] -> y end #=> 1
        "#,
    );
}

#[test]
fn control() {
    check(
        r#"
        if Mix.env() == :test, do: 1, else: 2 #=> 2
        unless Mix.env == :dev do 1 end #=> nil
        cond do false -> 1; :yes -> 2; true -> 3 end #=> 2
        Mix.env() |> case do :dev -> 1; _ -> 2 end #=> 1
        for name <- [:a, :b], arity <- 1..3, arity != 2, do: {name, arity} #=> [a: 1, a: 3, b: 1, b: 3]
        for {:ok, x} <- [ok: 1, error: 2] do x end #=> [1]
        "#,
    );
}

#[test]
fn functions_of_the_library() {
    check(
        r#"
        Enum.flat_map([1, 2], &[&1, -&1]) #=> [1, -1, 2, -2]
        ["a.ex", "b.exs"] |> Enum.reject(&String.ends_with?(&1, ".exs")) |> Enum.map(&Path.extname/1) #=> [".ex"]
        Enum.filter([a: 1, b: 2], fn {_, n} -> n > 1 end) #=> [b: 2]
        [[1, [2]], 1] |> List.flatten() |> Enum.uniq() #=> [1, 2]
        Enum.concat([[1], [2]]) ++ List.wrap(nil) ++ List.wrap(3) #=> [1, 2, 3]
        Enum.reduce([1, 2], [], &[&1 | &2]) #=> [2, 1]
        {Enum.any?([1, 2], &(&1 > 1)), Enum.all?([1, 2], &(&1 > 1))} #=> {true, false}
        Keyword.merge([a: 1, b: 2], a: 3) #=> [b: 2, a: 3]
        get_in([a: [b: 1]], [:a, :b]) #=> 1
        [1] |> length #=> 1
        Keyword.put([a: 1, b: 2], :b, 3) #=> [b: 3, a: 1]
        "b,a" |> String.split(",") |> Enum.sort() |> Enum.join("-") #=> "a-b"
        "#,
    );
}

#[test]
fn paths_and_files() {
    check(
        r#"
        [Path.join("a/", "/b/"), Path.join(["a", "", "b"]), Path.dirname("a")] #=> ["a/b", "a/b", "."]
        [__DIR__, Path.dirname(__ENV__.file), File.cwd!()] #=> ["ROOT/sub", "ROOT/sub", "ROOT"]
        Path.expand("../x/./y", __DIR__) #=> "ROOT/x/y"
        Path.relative_to_cwd(__DIR__) #=> "sub"
        Path.wildcard("./lib/**/*.ex") #=> ["lib/a.ex", "lib/c/d.ex"]
        Path.wildcard("lib/*", match_dot: true) #=> ["lib/.b.ex", "lib/a.ex", "lib/c"]
        Path.wildcard("lib/../l*") #=> ["lib/../lib"]
        Path.wildcard(Path.join(File.cwd!(), "lib/*.ex")) #=> ["ROOT/lib/a.ex"]
        [File.dir?("lib"), File.regular?("lib"), File.exists?("nothing")] #=> [true, false, false]
        {options, _} = Code.eval_file("../other.exs", __DIR__); options #=> [width: 60]
        "#,
    );
}

#[test]
fn a_doubt_points_at_its_cause() {
    check_unknown(r#"x = System.get_env("X"); ["a"] ++ ["b#{x}"]"#, r#"System.get_env("X")"#);
    check_unknown("if :os.type() == 1, do: 1, else: 2", ":os.type()");
    check_unknown("[1] -- missing", "missing");
    check_unknown("Enum.map([1], &Other.call(&1))", "Other.call(&1)");
    check_unknown("for x <- [1], into: %{}, do: {x, x}", "for x <- [1], into: %{}, do: {x, x}");
}

#[test]
fn a_statement_with_an_unknown_effect_makes_the_whole_unknown() {
    check_unknown(r#"File.write!("a", "b"); []"#, r#"File.write!("a", "b")"#);
    check_unknown("{:ok, _} = :error; []", "{:ok, _} = :error");
    check(r#"Code.require_file("plugin.exs"); unused = :os.type(); [] #=> []"#);
}

#[test]
fn a_choice_between_equals_needs_no_decision() {
    check("if :os.type(), do: 1, else: 1 #=> 1\nif :os.type() && false, do: 1, else: 2 #=> 2");
}
