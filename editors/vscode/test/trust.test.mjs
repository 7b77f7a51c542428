// Opens folders that are not trusted in a real VS Code. editors/test sets the environment.

import assert from "node:assert/strict";
import { chmodSync, existsSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { after, before, test } from "node:test";

import { eventually, Workbench } from "./workbench.mjs";

const code = new Workbench();

/**
 * Opens a folder with a program `own`, which leaves a mark when it runs, and waits until a server runs.
 * @param {Record<string, unknown>} userSettings
 * @param {(program: string) => Record<string, unknown>} workspaceSettings
 */
async function openFolder(userSettings, workspaceSettings = () => ({})) {
  const folder = code.createFolder({
    "a.ex": "~r/(/\n",
    ".formatter.exs": "[plugins: [Styler]]",
    ".vscode/settings.json": "",
    own: '#!/bin/sh\ntouch "$0.ran"\n',
  });
  chmodSync(join(folder, "own"), 0o755);
  writeFileSync(
    join(folder, ".vscode/settings.json"),
    JSON.stringify(workspaceSettings(join(folder, "own"))),
  );
  await code.openWindow(folder, "a.ex", userSettings);
  await code.expectErrors([1]);
}

const hasRun = () => existsSync(join(code.folder, "own.ran"));

before(() => code.start("untrusted"));
after(() => code.stop());

test("a workspace's choice of the server counts only once it is trusted", async () => {
  await openFolder({}, (program) => ({
    "elixirAnalyzer.serverPath": program,
    elixirAnalyzer: { serverPath: program },
  }));
  assert.equal(hasRun(), false);

  await code.page.locator(".statusbar-item", { hasText: "Restricted Mode" }).click();
  await code.page.locator(".workspace-trust-editor .monaco-button", { hasText: /^Trust$/ }).click();
  await eventually(hasRun, true);
});

test("the user's relative path and command run nothing of a workspace that is not trusted", async () => {
  await openFolder({
    "elixirAnalyzer.serverPath": "./own",
    "elixirAnalyzer.formatterPluginCommand": "./own",
  });
  await code.open("ex", "$$f( 1 )\n");
  const isRefused = async () => {
    await code.formattedText();
    return code.page.locator(".notification-toast", { hasText: "Styler" }).isVisible();
  };
  await eventually(isRefused, true);
  assert.equal(hasRun(), false);
});
