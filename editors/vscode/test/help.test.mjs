// Completion, Emmet and hover in a real VS Code. editors/test sets the environment.

import assert from "node:assert/strict";
import { basename } from "node:path";
import { after, before, describe, test } from "node:test";

import { eventually, Workbench } from "./workbench.mjs";

const KILN = 'defmodule Kiln do\n  @doc "Heats a pot."\n  def fire(pot), do: pot\n  def douse, do: :ok\n';
const code = new Workbench();

before(async () => {
  await code.start();
  const oven = "defmodule Oven do\n  def fire(pot), do: pot\nend\n";
  await code.openWindow(code.createFolder({ "a.ex": "~r/(/\n", "oven.ex": oven }), "a.ex");
  // The error shows that the server is running.
  await code.expectErrors([1]);
});
after(() => code.stop());

test("a completion is accepted", async () => {
  await code.open("ex", `${KILN}end\n$$\n`);
  await code.type("Kiln.fi");
  await code.awaitSuggestion("fire/1");
  await code.press("Tab");
  await eventually(() => code.shownText(), `${KILN}end\nKiln.fire(pot)\n`);
});

test("suggestions pop up in a sigil's template, and not in a comment", async () => {
  await code.open("ex", 'porcelain = 1\n~H"""\n{$$}\n"""\n# \n');
  await code.type("porc");
  await code.awaitSuggestion("porcelain");
  await code.press("Escape");
  await code.goTo(basename(code.path), 5, 3);
  // A menu would have opened by the time that the server has reported this error.
  await code.type("\u202eporc");
  await code.expectErrors([5]);
  assert.equal(await code.page.locator(".suggest-widget.visible").count(), 0);
});

test("Emmet expands an abbreviation in HEEx", async () => {
  await code.open("heex", "$$\n");
  await code.type("p.wide");
  // Emmet starts some time after the first file is opened.
  const isOffered = async () => {
    await code.press("Escape", "Control+Space");
    const row = code.page.locator(".suggest-widget.visible .monaco-list-row.focused", { hasText: "Emmet" });
    return row.waitFor({ timeout: 3000 }).then(
      () => true,
      () => false,
    );
  };
  await eventually(isOffered, true);
  await code.press("Tab");
  await eventually(() => code.shownText(), '<p class="wide"></p>\n');
});

test("our completions come before Emmet's between braces", async () => {
  for (const { keys, label, completed } of [
    { keys: "{porc", label: "porcelain", completed: "{porcelain}" },
    { keys: "{1 + porc", label: "porcelain", completed: "{1 + porcelain}" },
    { keys: '{"$1" <> lengt', label: "length/1", completed: '{"$1" <> length()}' },
  ]) {
    await code.open("heex", "<p :for={porcelain <- @pots}>\n$$\n</p>\n");
    await code.type(keys);
    await eventually(async () => (await code.shownText()).includes(`${keys}}`), true);
    await code.press("Escape", "Control+Space");
    await code.awaitSuggestion(label);
    await code.press("Tab");
    await eventually(async () => (await code.shownText()).split("\n")[1], completed);
  }
});

describe("a completion keeps a closer that came after its menu was asked for", () => {
  const template = "<p :for={porcelain <- @pots}>\n$$\n</p>\n";
  for (const { name, text = template, keys, closed, label, completed } of [
    { name: "a brace", keys: "{@", closed: "{@}", label: "pots", completed: "{@pots$$}" },
    { name: "an EEx tag", keys: "<%= @", closed: "<%= @ %>", label: "pots", completed: "<%= @pots$$ %>" },
    { name: "two", keys: "<b>{@", closed: "<b>{@}</b>", label: "pots", completed: "<b>{@pots$$}</b>" },
    {
      name: "behind a snippet",
      keys: "{Oven.",
      closed: "{Oven.}",
      label: "fire/1",
      completed: "{Oven.fire($$)}",
    },
    {
      name: "at the end of the file",
      text: "{@pots}\n$$",
      keys: "{@",
      closed: "{@}",
      label: "pots",
      completed: "{@pots$$}",
    },
  ]) {
    test(name, async (context) => {
      await code.open("heex", text);
      code.delayAnswers(500);
      context.after(() => code.delayAnswers(0));
      await code.type(keys);
      await eventually(() => code.shownText(), text.replace("$$", closed));
      await code.awaitSuggestion(label);
      await code.press("Tab");
      await code.expectSaved(text.replace("$$", () => completed));
    });
  }
});

test("a closer that is selected can be typed over", async () => {
  await code.open("heex", "$$\n");
  await code.type("{");
  await eventually(() => code.shownText(), "{}\n");
  await code.press("End", "Shift+ArrowLeft");
  await code.type("1");
  await code.expectText("{1$$\n");
});

test("a dashed class is one word in HEEx", async () => {
  await code.open("heex", '<p class="te$$xt-red-500" />\n<b class="" />\n');
  await code.press("Control+d");
  await code.type("wide-2");
  await code.goTo(basename(code.path), 2, 11);
  await code.type("wide-");
  await code.press("Control+Space");
  await code.awaitSuggestion("wide-2");
  await code.press("Tab");
  await eventually(() => code.shownText(), '<p class="wide-2" />\n<b class="wide-2" />\n');
});

test("the menu closes at do", async () => {
  await code.open("ex", `${KILN}  def dry(wet) do\n    if wet $$\n  end\nend\n`);
  await code.type("d");
  await code.page.locator(".suggest-widget.visible").waitFor();
  await code.type("o");
  await code.page.locator(".suggest-widget.visible").waitFor({ state: "hidden" });
});

test("a hover is shown", async () => {
  await code.open("ex", `${KILN}end\nKiln.fi$$re(1)\n`);
  await code.runCommand("Show or Focus Hover");
  await code.page.locator(".monaco-hover", { hasText: "Heats a pot." }).first().waitFor();
});
