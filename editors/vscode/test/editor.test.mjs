// Types into a real VS Code. editors/test sets ELIXIR_ANALYZER, CODE_SERVER and CHROMIUM.

import { execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { after, before, describe, test } from "node:test";

import { eventually, Workbench } from "./workbench.mjs";

const cases = JSON.parse(readFileSync(join(import.meta.dirname, "../../support/typing.json"), "utf8"));
const code = new Workbench();
// The colours of the theme Light Modern.
const ESCAPE = "rgb(238, 0, 0)";
const TAG = "rgb(128, 0, 0)";

async function openProject(settings, prepare = () => {}) {
  const folder = code.createFolder('"a\\tb"\n~r/(/\n');
  prepare(folder);
  await code.openWindow(folder, "a.ex", { "workbench.colorTheme": "Default Light Modern", ...settings });
}

before(() => code.start());
after(() => code.stop());

describe("with the server", () => {
  before(async () => {
    await openProject();
    await code.expectColour("\\t", ESCAPE);
  });

  let strokes = 0;
  const paces = [
    { pace: "with no pause", answerDelay: 0, pause: () => 0 },
    { pace: "far ahead of the server", answerDelay: 100, pause: () => 0 },
    { pace: "as the answers arrive", answerDelay: 0, pause: () => (++strokes * 37) % 90 },
  ];
  for (const { pace, answerDelay, pause } of paces) {
    describe(`typing ${pace}`, () => {
      before(() => code.delayAnswers(answerDelay));
      after(() => code.delayAnswers(0));
      for (const { name, file, before, keys, after } of cases) {
        test(name, async () => {
          await code.open(file, before);
          await code.type(keys, pause);
          await code.expectText(after);
        });
      }
    });
  }

  test("a late assist leaves a caret that has moved where it is", async (context) => {
    await code.open("ex", '"a $$ b"\n:next\n');
    code.delayAnswers(300);
    context.after(() => code.delayAnswers(0));
    await code.type("#{x");
    await code.press("Control+End");
    await code.type(":last");
    await code.expectText('"a #{x} b"\n:next\n:last$$');
  });

  test("an assist is undone with its key", async () => {
    await code.open("heex", "<p$$\n");
    await code.type(">");
    await eventually(() => code.shownText(), "<p></p>\n");
    await code.press("Control+z");
    await code.expectText("<p$$\n");
  });

  test("a comment has the syntax of its layer", async () => {
    await code.open("ex", 'spin($$)\n~H"""\n<br />\n"""\n');
    await code.press("Control+/");
    // VS Code runs a command's first use late, after any keys that follow it.
    await eventually(() => code.shownText(), '# spin()\n~H"""\n<br />\n"""\n');
    await code.press("ArrowDown", "ArrowDown", "Control+/", "ArrowDown");
    await eventually(() => code.shownText(), '# spin()\n~H"""\n<%!-- <br /> --%>\n"""\n');
  });

  test("a selection is uncommented", async () => {
    await code.open("heex", "$$<%!-- <br /> --%>\n");
    await code.press("Shift+End", "Control+/");
    await eventually(() => code.shownText(), "<br />\n");
  });

  test("the jump goes from do to end", async () => {
    await code.open("ex", "if dry $$do\n  :ok\nend\n");
    await code.press("Control+Shift+\\");
    await code.expectCaret(3, 1);
  });

  test("Elixir has colours and diagnostics", async () => {
    await code.open("ex", '"a\\nb"\n~r/$$a/\n');
    await code.expectColour("\\n", ESCAPE);
    await code.type("*");
    await code.expectErrors([2]);
    await code.type("\b");
    await code.expectErrors([]);
  });

  test("HEEx has colours, diagnostics and its icon", async () => {
    await code.open("heex", "<hr />\n$$\n");
    await code.expectColour("hr", TAG);
    await code.type("{1 +");
    await code.expectErrors([2]);
    const tab = code.page.locator(".tab.active .monaco-icon-label");
    const icon = () =>
      tab.evaluate((it) => /heex-\w+\.svg/.exec(getComputedStyle(it, "::before").backgroundImage)?.[0]);
    await eventually(icon, "heex-light.svg");
  });
});

test("colours, diagnostics and assists do not wait for the index, and heed the settings", async () => {
  // The search of the workspace stops at this pipe, which nobody writes to.
  await openProject({ "elixirAnalyzer.assists.end": false }, (folder) => {
    execFileSync("mkfifo", [join(folder, ".gitignore")]);
  });
  await code.expectColour("\\t", ESCAPE);
  await code.expectErrors([2]);
  await code.type("if dry do\n");
  await eventually(() => code.shownText(), 'if dry do\n  "a\\tb"\n~r/(/\n');
});

test("a missing binary is explained", async () => {
  await openProject({ "elixirAnalyzer.serverPath": "no-such-elixir-analyzer" });
  await code.page.locator(".notification-toast", { hasText: "cargo install" }).waitFor();
});
