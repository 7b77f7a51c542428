// Tests the grammars without an editor. editors/test sets ELIXIR_ANALYZER.

import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";

import { compare } from "./compare.mjs";
import { kindsByGrammar, scopeAt } from "./textmate.mjs";

const binary = process.env.ELIXIR_ANALYZER ?? "elixir-analyzer";
const SIGIL_DELIMITERS = ['""', "''", "//", "||", "()", "[]", "{}", "<>"];

/** By the name of a file, texts that are easy to misread. */
const TRICKY = {
  "a.ex": [
    readFileSync(join(import.meta.dirname, "../../support/live_view.txt"), "utf8").replace(/[«»]/g, ""),
    `[?", ?', ?#, ?\\\\, ?\\", ok?("a"), é?"😀", a]`,
    `"a # b #{c <> "d #{%{e: "}"}}"} \\#{f} \\" g" # "h`,
    `"#{a # b }\n}" <> c`,
    `[:"a#{b}", "c": 1, 'd': :'e', f::"g", h."i"(), :ok?, :%{}, a: 1]`,
    `"""\n  a "" # b \\""" #{c}\n  """ <> d\n'''\n"\n'''\ne`,
    `~S"""\n#{a} \\\n"""x <> ~SQL"#{b}" <> ~R/#{c}/ <> ~~~d`,
    `"a\\\nb" <> c`,
    ...SIGIL_DELIMITERS.map(([opener, closer]) =>
      ["s", "S", "r", "H"].map((letter) => `~${letter}${opener}a\\${closer}b${closer}u <> c`).join("\n"),
    ),
    `~H"<p id='a'>{@b} # c</p>" <> d`,
    `~L"""\n<p id="<%= @a %>">{"b"}</p>\n"""`,
  ],
  "a.heex": [
    `<p id="a {b}" class={["c", d]} {@e}>It's "f" # g {"h#{i}"} &amp;</p>`,
    `<%!-- <%= "a" %> --%><%# b %><!-- c {d} <%= "e" %> f --><% g # h %>"i"`,
    `<script src="a">if (b < c) { d("<%= "e" %>") }</script>{"f"}<style>g { content: "h" }</style>{"i"}`,
    `<script\n  src="a"\n/>{"b"}`,
    `<code phx-no-curly-interpolation>{"a"}<b id={"c"}>{"d"}</b></code>{"e"}`,
    `<.a :let={%{b: "c"}} style="d: e"><:f g='"' /><H.i /></.a>{1 # j\n}`,
    `<%= a(%{b: fn -> %>"c"<% end}) %>"d"`,
  ],
  "a.html.eex": [`<a href="<%= b("c") %>" d=e <%= "f" %>>{"g"} < "h"</a><!-- i --><%% "j" %>`],
  "a.eex": [`# "a" <p id="b"> <%= "c" # d %> <!-- e --> <%# f %>`],
};

test("the grammars agree with our lexers on strings, comments and code", async () => {
  const files = Object.entries(TRICKY).flatMap(([name, texts]) =>
    texts.flatMap((text, index) => [
      { path: `${index}/${name}`, bytes: Buffer.from(text) },
      { path: `${index}/crlf/${name}`, bytes: Buffer.from(text.replaceAll("\n", "\r\n")) },
    ]),
  );
  const comparisons = await compare(binary, files);
  assert.deepEqual(
    comparisons.flatMap((it) => it.first ?? []),
    [],
  );
});

test("a difference from our lexers is noticed", async () => {
  // Only the lexer ends an unclosed string with its line.
  const [comparison] = await compare(binary, [{ path: "a.ex", bytes: Buffer.from('a = "b\ncd') }]);
  assert.equal(comparison?.differences, "cd".length);
});

test("what is left open in a template ends with its sigil", async () => {
  for (const open of ["<p", '<p id="', "{[", '{"', "<%", "<!--", "<script>"]) {
    assert.equal(await scopeAt("a.ex", `~H"""\n${open}\n"""\nend`, "end"), "keyword.control.elixir", open);
  }
});

test("names have the scopes that themes know", async () => {
  const text = `def fire(%Kiln{} = pot), do: @heat.end\n~H"<p id='a'><.card><:row>{nil}"`;
  for (const [word, scope] of Object.entries({
    def: "keyword.control.elixir",
    fire: "entity.name.function.elixir",
    Kiln: "entity.name.namespace.elixir",
    pot: "variable.other.readwrite.elixir",
    "do:": "constant.other.symbol.elixir",
    "@heat": "variable.language.attribute.elixir",
    end: "variable.other.property.elixir",
    "p id": "entity.name.tag.html",
    id: "entity.other.attribute-name.html",
    ".card": "support.class.component.heex",
    ":row": "entity.name.type.slot.heex",
    nil: "constant.language.elixir",
  })) {
    assert.equal(await scopeAt("a.ex", text, word), scope, word);
  }
});

test("a fence in Markdown has its language, up to its end", async () => {
  for (const { language, code } of [
    { language: "elixir", code: '"open' },
    { language: "EXS title", code: '"open' },
    { language: "heex", code: '{"open' },
    { language: "html+eex", code: '<p id="open' },
    { language: "eex", code: '<%= "open' },
  ]) {
    for (const fence of ["```", "  ~~~"]) {
      const text = `${fence}${language}\n${code}\n${fence}\nprose`;
      assert.match((await scopeAt("a.md", text, "open")) ?? "", /^string/, text);
      assert.equal(await scopeAt("a.md", text, "prose"), "text.html.markdown", text);
    }
  }
});

test("other fences are left alone", async () => {
  for (const text of ['```excel\n"a"\n```', '````\n```elixir\n"a"\n```\n````']) {
    const kinds = await kindsByGrammar("a.md", text.split("\n"));
    assert.equal(kinds.flat().includes("string"), false, text);
  }
});
