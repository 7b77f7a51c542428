//! The languages of well-known libraries' functions and sigils.

use super::check;

#[test]
fn sql_in_adapters_and_migrations() {
    check("Ecto.Adapters.SQL.query!(Repo, \"{|sql:a|}\", [\"b\"])\nPostgrex.query(conn, \"{|sql:a|}\", [])");
    check("alias Ecto.Adapters.SQL\n@a \"{|sql:a|}\"\ndef f, do: Repo |> SQL.query(@a)");
    check(
        "defmodule A do\n  use Ecto.Migration\n  def change, do: execute(\"{|sql:a|}\", \"{|sql:b|}\")\nend",
    );
    check("defmodule A do\n  def up, do: execute(\"a\")\nend");
}

#[test]
fn sql_in_a_repos_query() {
    check(
        "Shop.Repo.query!(\"{|sql:a|}\")\nrepo().query(\"{|sql:a|}\")\nrepo.query!(\"{|sql:a|}\")\nA.query(\"a\")",
    );
    check(
        "Store.query(\"{|sql:a|}\")\n--- lib/store.ex\ndefmodule Store do\n  use Ecto.Repo, otp_app: :a\nend",
    );
    check(
        "alias Git.Repo\nRepo.query(\"a\")\n--- lib/repo.ex\ndefmodule Git.Repo do\n  def query(a), do: a\nend",
    );
}

#[test]
fn sql_in_a_fragment() {
    check("from h in Hen, where: fragment(\"{|sql:? > 1|}\", \"a\")");
    check("import Ecto.Query\n@a \"{|sql:now()|}\"\ndef f(q), do: select(q, fragment(@a))");
    check("def f(q) do\n  import Ecto.Query\n  where(q, fragment(\"{|sql:a|}\"))\nend");
    check("defmacro lower(a), do: quote(do: fragment(\"{|sql:lower(?)|}\", unquote(a)))");
    check("fragment(\"a\")\nselect(page, fragment(\"a\"))");
}

#[test]
fn graphql_yaml_and_toml_in_their_decoders() {
    check("\"{|graphql:{ a }|}\" |> Absinthe.run(Schema)");
    check("YamlElixir.read_from_string!(\"{|yaml:a|}\")\n:yamerl_constr.string(~c\"{|yaml:a|}\")");
    check("Toml.decode!(\"{|toml:a = 1|}\")\n:tomerl.parse(\"{|toml:a = 1|}\")");
}

#[test]
fn older_template_sigils() {
    check("[~L\"{|eex:<b>|}\", ~E\"{|eex:a|}\", ~e\"{|eex:<b>|}\", ~e[* * * * *]]");
}

const SIGILS: &str = "
--- lib/sigils.ex
defmodule Sigils do
  defmacro sigil_H(text, _), do: text
  defmacro __using__(_), do: quote(do: import(Sigils))
end";

#[test]
fn a_modules_own_sigil_has_no_language() {
    check(
        "defmodule A do\n  def f, do: [~H\"a\", ~r/{|regex:a|}/]\n  defp sigil_H(a, _), do: a\nend\n~H\"{|heex:a|}\"",
    );
    check("import Kernel, except: [sigil_D: 2]\n[~D[a], ~T[{|time:a|}], ~H\"{|heex:a|}\"]");
    check("import Elsewhere, only: [sigil_H: 2]\n~H\"a\"");
    for source in [
        "import Sigils\n~H\"a\"",
        "use Sigils\n~H\"a\"",
        "import Sigils, except: [sigil_H: 2]\n~H\"{|heex:a|}\"",
        "def f do\n  ~H\"{|heex:a|}\"\n  import Sigils\n  ~H\"a\"\nend\ndef g, do: ~H\"{|heex:a|}\"",
    ] {
        check(&format!("{source}{SIGILS}"));
    }
}

#[test]
fn the_sigils_of_kernel_and_phoenix_are_the_standard_ones() {
    check("defmodule Kernel do\n  defmacro sigil_D(a, _), do: a\n  def f, do: ~D[{|date:a|}]\nend");
    check("import Phoenix.Component, only: [sigil_H: 2]\n~H\"{|heex:a|}\"");
}
