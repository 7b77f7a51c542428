// A real VS Code with the packaged extension: code-server on the loopback interface, in Chromium.

import assert from "node:assert/strict";
import { execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import { mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { basename, join } from "node:path";
import { setTimeout } from "node:timers/promises";
import { isDeepStrictEqual } from "node:util";
import { chromium } from "playwright-core";

const PATIENCE_MS = 60_000;
const KEY_NAMES = { "\n": "Enter", "\b": "Backspace" };
const QUIET = {
  "chat.commandCenter.enabled": false,
  "extensions.autoCheckUpdates": false,
  "extensions.ignoreRecommendations": true,
  "files.autoSave": "off",
  "files.hotExit": "off",
  "telemetry.telemetryLevel": "off",
  "workbench.enableExperiments": false,
  "workbench.startupEditor": "none",
};

/** Waits until `read` gives `wanted`. */
export async function eventually(read, wanted) {
  const deadline = Date.now() + PATIENCE_MS;
  let found = await read();
  while (!isDeepStrictEqual(found, wanted) && Date.now() < deadline) {
    await setTimeout(50);
    found = await read();
  }
  assert.deepEqual(found, wanted);
}

/** An extension for `.notes` files, whose comments start with `;`, as a language that is none of ours. */
function addLanguage(folder) {
  const languages = [{ id: "notes", extensions: [".notes"], configuration: "./notes.json" }];
  const manifest = { name: "notes", publisher: "test", version: "1.0.0", engines: { vscode: "^1.100.0" } };
  mkdirSync(folder, { recursive: true });
  writeFileSync(join(folder, "package.json"), JSON.stringify({ ...manifest, contributes: { languages } }));
  writeFileSync(join(folder, "notes.json"), JSON.stringify({ comments: { lineComment: ";" } }));
}

export class Workbench {
  home = mkdtempSync(join(tmpdir(), "elixir-analyzer-"));
  files = 0;

  async start() {
    const { home } = this;
    this.delayAnswers(0);
    const options = ["--config", join(home, "config.yaml"), "--user-data-dir", join(home, "data")];
    options.push("--extensions-dir", join(home, "extensions"));
    const env = { ...process.env, EXTENSIONS_GALLERY: "{}", RELAY_DELAY_FILE: join(home, "delay") };
    addLanguage(join(home, "extensions/test.notes-1.0.0"));
    const vsix = join(import.meta.dirname, "../elixir-analyzer.vsix");
    execFileSync(env.CODE_SERVER, [...options, "--install-extension", vsix], { env });

    options.push("--bind-addr", "127.0.0.1:0", "--auth", "none", "--disable-proxy", "--disable-telemetry");
    options.push("--disable-update-check", "--disable-workspace-trust");
    this.server = spawn(env.CODE_SERVER, options, {
      env,
      detached: true,
      stdio: ["ignore", "pipe", "ignore"],
    });
    // It has a process group of its own, which an interrupt would not reach.
    process.once("SIGINT", () => this.stop().then(() => process.exit(130)));
    process.once("SIGTERM", () => this.stop().then(() => process.exit(143)));
    let log = "";
    this.server.stdout.on("data", (chunk) => (log += chunk));
    const address = () => /listening on (http:\S+\/)/.exec(log)?.[1];
    await eventually(() => (address() ? "listening" : log), "listening");
    this.address = address();

    this.browser = await chromium.launch({
      executablePath: env.CHROMIUM,
      args: ["--disable-gpu", "--disable-quic", "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1"],
    });
  }

  async stop() {
    await this.browser?.close();
    if (this.server?.exitCode === null) {
      process.kill(-this.server.pid, "SIGKILL");
      await once(this.server, "exit");
    }
    rmSync(this.home, { recursive: true, force: true, maxRetries: 5 });
  }

  delayAnswers(milliseconds) {
    writeFileSync(join(this.home, "delay"), String(milliseconds));
  }

  /** A new folder, with `a.ex` in it. */
  createFolder(text) {
    const folder = mkdtempSync(join(this.home, "project-"));
    writeFileSync(join(folder, "a.ex"), text);
    return folder;
  }

  /** Opens a new window on `folder`, which shows `file`. */
  async openWindow(folder, file, settings = {}) {
    await this.page?.context().close();
    const user = join(this.home, "data/User");
    const machine = join(this.home, "data/Machine");
    const serverPath = join(import.meta.dirname, "relay.mjs");
    const all = { ...QUIET, "elixirAnalyzer.serverPath": serverPath, ...settings };
    for (const place of [user, machine]) {
      mkdirSync(place, { recursive: true });
      writeFileSync(join(place, "settings.json"), JSON.stringify(all));
    }
    this.folder = folder;
    this.page = await this.browser.newPage({ viewport: { width: 1000, height: 640 } });
    this.page.setDefaultTimeout(PATIENCE_MS);
    const uri = `vscode-remote://${new URL(this.address).host}${join(folder, file)}`;
    const payload = JSON.stringify([["openFile", uri]]);
    await this.page.goto(`${this.address}?${new URLSearchParams({ folder, payload })}`);
    await this.awaitEditor(file);
  }

  async awaitEditor(file) {
    await this.page
      .locator(`.monaco-editor.focused[data-uri$="/${basename(file)}"] .view-line`)
      .first()
      .waitFor();
  }

  /** Opens a new file, with the caret at `$$`. */
  async open(extension, marked) {
    const file = `file${++this.files}.${extension}`;
    this.path = join(this.folder, file);
    writeFileSync(this.path, marked.replace("$$", ""));
    const lines = marked.slice(0, marked.indexOf("$$")).split("\n");
    await this.press("Control+p");
    await this.page
      .locator(".quick-input-box input")
      .fill(`${this.path}:${lines.length}:${lines.at(-1).length + 1}`);
    await this.page.locator(".quick-input-list .monaco-list-row.focused", { hasText: file }).waitFor();
    await this.press("Enter");
    await this.awaitEditor(file);
    await this.page.locator('[id="status.editor.selection"]', { hasText: `Ln ${lines.length},` }).waitFor();
  }

  async press(...keys) {
    for (const key of keys) await this.page.keyboard.press(key);
  }

  async type(keys, pause = () => 0) {
    for (const key of keys) {
      await (KEY_NAMES[key] ? this.press(KEY_NAMES[key]) : this.page.keyboard.type(key));
      const milliseconds = pause();
      if (milliseconds > 0) await setTimeout(milliseconds);
    }
  }

  async paste(text) {
    await this.page.context().grantPermissions(["clipboard-read", "clipboard-write"]);
    await this.page.evaluate((it) => navigator.clipboard.writeText(it), text);
    await this.press("Control+v");
  }

  async runCommand(title) {
    await this.press("F1");
    await this.page.locator(".quick-input-box input").fill(`>${title}`);
    await this.page.locator(".quick-input-list .monaco-list-row.focused", { hasText: title }).waitFor();
    await this.press("Enter");
  }

  /** Saves, and gives what is on the disk. Saving waits only a moment for assists that are far behind. */
  async savedText() {
    await this.press("Control+s");
    // Saving again would cancel a save that is under way. A late assist may leave the file changed all the same.
    await this.page
      .locator(".tab.active:not(.dirty)")
      .waitFor({ timeout: 5000 })
      .catch(() => {});
    return readFileSync(this.path, "utf8");
  }

  shownText() {
    return this.page.locator(".editor-instance .view-lines > .view-line").evaluateAll((lines) =>
      lines
        .sort((a, b) => a.offsetTop - b.offsetTop)
        .map((line) => line.textContent.replaceAll("\u00a0", " "))
        .join("\n"),
    );
  }

  /** The text on the screen is `marked`, and a further key lands at its `$$` in the saved file. */
  async expectText(marked) {
    await eventually(() => this.shownText(), marked.replace("$$", "").replaceAll("\r", ""));
    await this.expectSaved(marked);
  }

  /** The same, for a text that does not fit on the screen. */
  async expectSaved(marked) {
    await this.press("~");
    await eventually(() => this.savedText(), marked.replace("$$", "~"));
  }

  async expectCaret(line, column) {
    const status = this.page.locator('[id="status.editor.selection"]');
    await eventually(async () => (await status.textContent()).trim(), `Ln ${line}, Col ${column}`);
  }

  /** The token that is just `text` is drawn in `colour`. */
  expectColour(text, colour) {
    const spans = this.page.locator(".editor-instance .view-line > span > span");
    const find = (all, text) =>
      all.filter((it) => it.textContent === text).map((it) => getComputedStyle(it).color)[0];
    return eventually(() => spans.evaluateAll(find, text), colour);
  }

  /** The lines that have an error's squiggle. */
  expectErrors(lines) {
    const squiggles = this.page.locator(".editor-instance .squiggly-error");
    const find = (all) => [
      ...new Set(all.map(({ parentElement: it }) => it.offsetTop / it.offsetHeight + 1)),
    ];
    return eventually(() => squiggles.evaluateAll(find), lines);
  }
}
