// Works on a Mix project in a real VS Code, with the server that the package carries. editors/test sets the environment.

import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { after, before, test } from "node:test";

import { eventually, Workbench } from "./workbench.mjs";

const KILN = "defmodule Pots.Kiln do\n  def fire(pot), do: pot\nend\n";
const STUDIO =
  "defmodule Pots.Studio do\n  alias Pots.Kiln\n\n  def run, do: Kiln.fire(Kiln.fire(:cup))\nend\n";
const code = new Workbench();

/** @param {Record<string, unknown>} settings */
async function openProject(settings = {}) {
  const folder = code.createFolder({
    "mix.exs": "defmodule Pots.MixProject do\n  def project, do: [app: :pots]\nend\n",
    "lib/pots/kiln.ex": KILN,
    "lib/pots/studio.ex": STUDIO,
    "broken.exs": "~r/(/\n",
  });
  await code.openWindow(folder, "broken.exs", { "elixirAnalyzer.serverPath": undefined, ...settings });
  // The error shows that the server is running.
  await code.expectErrors([1]);
}

/**
 * @param {string} path
 * @param {string | undefined} text None for a file that must be gone.
 */
function expectFile(path, text) {
  const file = join(code.folder, path);
  return eventually(() => (existsSync(file) ? readFileSync(file, "utf8") : undefined), text);
}

/** @param {string} name */
async function rename(name) {
  await code.press("F2");
  await code.page.locator(".rename-box input:focus").fill(name);
  await code.press("Enter");
}

before(() => code.start());
after(() => code.stop());

test("references are listed, and a function is renamed in every file", async () => {
  await openProject();
  await code.goTo("lib/pots/kiln.ex", 2, 8);
  await code.press("Shift+F12");
  const peek = code.page.locator(".peekview-widget");
  await peek.locator(".peekview-title", { hasText: "References (3)" }).waitFor();
  await peek.locator(".ref-tree .monaco-list-row", { hasText: "studio.ex" }).waitFor();
  await code.press("Escape");
  await peek.waitFor({ state: "hidden" });

  await code.goTo("lib/pots/kiln.ex", 2, 8);
  await rename("bake");
  await expectFile("lib/pots/kiln.ex", KILN.replace("fire", "bake"));
  await expectFile("lib/pots/studio.ex", STUDIO.replaceAll("fire", "bake"));
});

test("a module is renamed, and its file moves", async () => {
  await openProject();
  await code.goTo("lib/pots/kiln.ex", 1, 17);
  await rename("Pots.Oven");
  await expectFile("lib/pots/oven.ex", KILN.replace("Kiln", "Oven"));
  await expectFile("lib/pots/kiln.ex", undefined);
  await expectFile("lib/pots/studio.ex", STUDIO.replaceAll("Kiln", "Oven"));

  await code.goTo("lib/pots/studio.ex", 4, 22);
  await code.press("F12");
  await code.awaitEditor("oven.ex");
});

test("a file is formatted when it is saved", async () => {
  await openProject({ "editor.formatOnSave": true });
  await code.open("ex", "f( $$ )\n");
  await code.type("1");
  await eventually(() => code.savedText(), "f(1)\n");
});

test("a command shows the status", async () => {
  await openProject();
  await code.runCommand("elixir-analyzer: Show Status");
  await code.page.locator(".panel .view-line", { hasText: "Index:" }).waitFor();
});

test("a finding appears while typing, a quick fix applies, and what is unused is faded", async () => {
  await openProject();
  await code.open("ex", "defmodule Pots.Glaze do\n  def dip(pottery), do: pottery$$\nend\n");
  await code.type("\b");
  await code.expectErrors([2]);
  await code.press("Escape", "Control+.");
  await code.page.locator(".action-widget .monaco-list-row.focused", { hasText: "pottery" }).waitFor();
  await code.press("Enter");
  await eventually(() => code.shownText(), "defmodule Pots.Glaze do\n  def dip(pottery), do: pottery\nend\n");
  await code.expectErrors([]);

  await code.press("End", "Control+Backspace");
  await code.type("1");
  const faded = code.page.locator(".editor-instance .squiggly-inline-unnecessary");
  await eventually(() => faded.allTextContents(), ["pottery"]);
});

test("a change in one file updates the findings of another", async () => {
  await openProject();
  await code.goTo("lib/pots/studio.ex", 1, 1);
  await code.goTo("lib/pots/kiln.ex", 2, 11);
  // A tab shows how many findings its file has.
  const tab = code.page.locator(".tab", { hasText: "studio.ex" }).locator(".monaco-icon-label");
  const badge = () => tab.evaluate((it) => /\d+/.exec(getComputedStyle(it, "::after").content)?.[0]);
  await code.type("d");
  await eventually(badge, "2");
  await code.type("\b");
  await eventually(badge, undefined);
});
