// Accepts a completion and shows a hover in a real VS Code. editors/test sets the environment.

import { after, before, test } from "node:test";

import { eventually, Workbench } from "./workbench.mjs";

const KILN = 'defmodule Kiln do\n  @doc "Heats a pot."\n  def fire(pot), do: pot\n  def douse, do: :ok\n';
const code = new Workbench();

/** @param {string} label */
async function awaitSuggestion(label) {
  await code.page.locator(".suggest-widget.visible .monaco-list-row.focused", { hasText: label }).waitFor();
}

before(async () => {
  await code.start();
  await code.openWindow(code.createFolder('"a\\tb"\n'), "a.ex", {
    "workbench.colorTheme": "Default Light Modern",
  });
  // The colour of an escape shows that the server is running.
  await code.expectColour("\\t", "rgb(238, 0, 0)");
});
after(() => code.stop());

test("a completion is accepted", async () => {
  await code.open("ex", `${KILN}end\nKiln.$$\n`);
  await code.type("f");
  await awaitSuggestion("fire/1");
  await code.press("Tab");
  await eventually(() => code.shownText(), `${KILN}end\nKiln.fire(pot)\n`);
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
