// Types into a real VS Code. editors/test sets ELIXIR_ANALYZER, CODE_SERVER and CHROMIUM.

import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { existsSync, mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { after, before, describe, test } from "node:test";

import { eventually, Workbench } from "./workbench.mjs";

/** @type {{ name: string, file: string, before: string, keys: string, after: string }[]} */
const cases = JSON.parse(readFileSync(join(import.meta.dirname, "../../support/typing.json"), "utf8"));
// The closers that the assists write are between « and ». Nobody types indentation.
const marked = readFileSync(join(import.meta.dirname, "../../support/live_view.txt"), "utf8").trimEnd();
const liveView = marked.replace(/[«»]/g, "");
/** @param {string} text */
const unindented = (text) => text.replace(/\n +/g, "\n");
const code = new Workbench();
// The colours of the theme Light Modern.
const ESCAPE = "rgb(238, 0, 0)";
const TAG = "rgb(128, 0, 0)";
const ATTRIBUTE = "rgb(229, 0, 0)";
const KEYWORD = "rgb(175, 0, 219)";
const STRING = "rgb(163, 21, 21)";
const OUTER_BRACKET = "rgb(4, 49, 250)";
const INNER_BRACKET = "rgb(49, 147, 49)";
const PLAIN = "rgb(59, 59, 59)";

/**
 * Opens a file that has an error in its second line.
 * @param {Record<string, unknown>} settings
 * @param {(folder: string) => void} prepare
 */
async function openProject(settings = {}, prepare = () => {}) {
  const folder = code.createFolder({ "a.ex": "~r/a\\t/\n~r/(/\n" });
  prepare(folder);
  await code.openWindow(folder, "a.ex", settings);
}

/** The grammar gives a regex one colour, so that of its escape comes from the server. */
function awaitServer() {
  return code.expectColour("\\t", ESCAPE);
}

before(() => code.start());
after(() => code.stop());

describe("with the server", () => {
  before(async () => {
    await openProject();
    await awaitServer();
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

      test("a LiveView is typed in full", async () => {
        await code.open("ex", "$$\n");
        await code.type(unindented(liveView), pause);
        await code.expectSaved(`${liveView}$$\n`);
      });
    });
  }

  test("a LiveView is typed by relying on the assists", async () => {
    await code.open("ex", "$$\n");
    let done = "";
    for (const [part, typed = "", lineBreak, closer = ""] of marked.matchAll(/([^«]*?)(\n *)?«(.*?)»/g)) {
      await code.type(unindented(typed));
      // Nobody moves past a closer before they see it.
      done += part.replace(/[«»]/g, "");
      // The line of `<% else %>` moves only with the next key, so indentation is compared at the end.
      const wanted = unindented(done);
      await eventually(async () => unindented(await code.savedText()).slice(0, wanted.length), wanted);
      if (lineBreak) {
        // Until the closer has come, that of the block outside stands on its line.
        const lines = done.split("\n");
        const closersLine = async () => (await code.savedText()).split("\n")[lines.length - 1];
        await eventually(async () => (await closersLine())?.startsWith(lineBreak.slice(1) + closer), true);
        await code.press("ArrowDown", "End", "Home");
      }
      await code.press(...Array(closer.length).fill("ArrowRight"));
    }
    await code.expectSaved(`${liveView}$$\n`);
  });

  test("a double quote closes in code, and not in a comment", async () => {
    await code.open("ex", "$$\n");
    await code.type('puts("hi');
    await eventually(() => code.shownText(), 'puts("hi")\n');
    await code.press("End");
    await code.type(' # a "b');
    await code.expectText('puts("hi") # a "b$$\n');
  });

  test("a completion of `end` gives the block its end back", async () => {
    await code.open("ex", "endpoint = 1\n$$\n");
    await code.type("if a do\nend");
    await eventually(() => code.shownText(), "endpoint = 1\nif a do\nend\n");
    await code.paste("point");
    await code.expectText("endpoint = 1\nif a do\n  endpoint$$\nend\n");
  });

  test("a paste of several lines is re-indented", async () => {
    await code.open("ex", "def f do\n  $$\nend\n");
    await code.paste('if a do\n"""\n  b\n"""\nend');
    await code.expectText('def f do\n  if a do\n    """\n      b\n    """\n  end$$\nend\n');
  });

  test("a command re-indents", async () => {
    await code.open("heex", "$$<p>\n<b>a</b>\n    </p>\n");
    await code.runCommand("elixir-analyzer: Re-indent Selection or File");
    await eventually(() => code.shownText(), "<p>\n  <b>a</b>\n</p>\n");
  });

  test("a tag's names stay linked through an empty name", async () => {
    await code.open("heex", '<div$$ id="a">text</div>\n');
    await eventually(() => code.page.locator(".linked-editing-decoration").count(), 2);
    // After a pause VS Code asks for the names again, and links no key that comes before the answer.
    const pause = () => 2000;
    await code.type("\b\b\b", pause);
    await eventually(() => code.shownText(), '< id="a">text</>\n');
    await code.type("nav", pause);
    await eventually(() => code.shownText(), '<nav id="a">text</nav>\n');
  });

  test("every comment command writes the syntax of the layer", async () => {
    /** @param {string} line */
    const sigil = (line) => `~H"""\n${line}\n"""\n`;
    await code.open("ex", sigil("$$<br />"));
    const commented = sigil("<%!-- <br /> --%>");
    /** @type {[() => Promise<void>, string][]} */
    const steps = [
      [() => code.press("Control+k", "Control+c"), commented],
      [() => code.press("Control+k", "Control+u"), sigil("<br />")],
      [() => code.runCommand("Toggle Block Comment"), commented],
      [() => code.runCommand("Toggle Line Comment"), sigil("<br />")],
      [() => code.runCommand("Add Line Comment"), commented],
    ];
    for (const [run, text] of steps) {
      await run();
      await eventually(() => code.shownText(), text);
    }
  });

  test("other languages keep VS Code's comment commands", async () => {
    await code.open("ex", "$$\n");
    await code.open("notes", "$$1\n");
    // VS Code reads a language's comment marks only some time after its first file is opened.
    const commented = async () => {
      await code.press("Control+k", "Control+c");
      return (await code.shownText()).startsWith("; ");
    };
    await eventually(commented, true);
  });

  test("a line that cannot be commented is explained", async () => {
    await code.open("heex", '<p\n  $$id="a"\n></p>\n');
    await code.press("Control+/");
    await code.awaitNotification("no comment inside a tag");
    await code.expectText('<p\n  $$id="a"\n></p>\n');
  });

  test("a document and a selection are formatted", async () => {
    await code.open("ex", "$$f( 1 )\ng( 2 )\n");
    await code.press("Shift+End");
    await code.runCommand("Format Selection");
    await eventually(() => code.shownText(), "f(1)\ng( 2 )\n");
    await code.runCommand("Format Document");
    await eventually(() => code.shownText(), "f(1)\ng(2)\n");
  });

  test("a late assist leaves a caret that has moved where it is", async (context) => {
    await code.open("ex", '"a $$ b"\n:next\n');
    code.delayAnswers(300);
    context.after(() => code.delayAnswers(0));
    await code.type("#{x");
    await code.press("Control+End");
    await code.type(":last");
    await code.expectText('"a #{x} b"\n:next\n:last$$');
  });

  for (const isTypingOn of [true, false]) {
    test(`a late closer stays behind a caret that has passed a bracket, typing on: ${isTypingOn}`, async (context) => {
      await code.open("ex", "def f do\n  $$\nend\n");
      code.delayAnswers(300);
      context.after(() => code.delayAnswers(0));
      await code.type("if a do\ng()");
      await code.press("ArrowLeft");
      await code.type("b");
      await code.press("ArrowRight");
      if (!isTypingOn)
        await eventually(() => code.shownText(), "def f do\n  if a do\n    g(b)\n  end\nend\n");
      await code.type(" + 1");
      await code.expectText("def f do\n  if a do\n    g(b) + 1$$\n  end\nend\n");
    });
  }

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
    await code.open("ex", "~r/a\\n/\n~r/$$a/\n");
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
  await awaitServer();
  await code.expectErrors([2]);
  await code.type("if dry do\n");
  await eventually(() => code.shownText(), "if dry do\n  ~r/a\\t/\n~r/(/\n");
});

describe("in a project with a formatter's plugin", () => {
  /**
   * @param {Record<string, unknown>} userSettings
   * @param {Record<string, unknown>} workspaceSettings
   */
  async function openFile(userSettings, workspaceSettings) {
    await openProject(userSettings, (folder) => {
      writeFileSync(join(folder, ".formatter.exs"), "[plugins: [Styler]]");
      mkdirSync(join(folder, ".vscode"));
      writeFileSync(join(folder, ".vscode/settings.json"), JSON.stringify(workspaceSettings));
    });
    await awaitServer();
    await code.open("ex", "$$f( 1 )\n");
  }

  test("the user's command formats", async () => {
    await openFile({ "elixirAnalyzer.formatterPluginCommand": ["tr", "1", "2"] }, {});
    await eventually(() => code.formattedText(), "f( 2 )\n");
  });

  test("the workspace can have the plugin ignored, but cannot name a command", async () => {
    const command = { formatterPluginCommand: "touch ran" };
    await openFile(
      {},
      {
        elixirAnalyzer: { ...command, elixirAnalyzer: command },
        "elixirAnalyzer.formatterPluginCommand": command.formatterPluginCommand,
        "elixirAnalyzer.ignoreFormatterPlugins": true,
      },
    );
    await eventually(() => code.formattedText(), "f(1)\n");
    assert.equal(existsSync(join(code.folder, "ran")), false);
  });
});

describe("without the server", () => {
  before(() => openProject({ "elixirAnalyzer.serverPath": "no-such-elixir-analyzer" }));

  test("a missing binary is explained", () => code.awaitNotification("cargo install"));

  test("the grammar colours Elixir, its brackets and its templates", async () => {
    await code.open("ex", 'if f([?)]) do\n  ~H"""\n  <hr id /> {"a"} :-}\n  """\nend$$\n');
    await code.expectColour("end", KEYWORD);
    await code.expectColour("id", ATTRIBUTE);
    await code.expectColour('"a"', STRING);
    await code.expectColour("(", OUTER_BRACKET);
    await code.expectColour("]", INNER_BRACKET);
    await eventually(() => code.page.locator(".unexpected-closing-bracket").count(), 0);
  });

  test("the grammar colours fences in Markdown", async () => {
    await code.open("md", '```heex\n<hr id />\n```\n\n```exs\n"a"\n```\n\nprose$$\n');
    await code.expectColour("id", ATTRIBUTE);
    await code.expectColour('"a"', STRING);
    await code.expectColour("prose", PLAIN);
  });
});
