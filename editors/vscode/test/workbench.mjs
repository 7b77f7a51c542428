// A real VS Code with the packaged extension: code-server on the loopback interface, in Chromium.

/** @import { ChildProcess } from "node:child_process" */
/** @import { Browser, Page } from "playwright-core" */
import assert from "node:assert/strict";
import { execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import { mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { basename, dirname, join } from "node:path";
import { setTimeout } from "node:timers/promises";
import { isDeepStrictEqual } from "node:util";
import { chromium } from "playwright-core";

const PATIENCE_MS = 60_000;
/** @type {Record<string, string>} */
const KEY_NAMES = { "\n": "Enter", "\b": "Backspace" };
const QUIET = {
  "chat.commandCenter.enabled": false,
  "extensions.autoCheckUpdates": false,
  "extensions.ignoreRecommendations": true,
  "files.autoSave": "off",
  "files.hotExit": "off",
  "security.workspace.trust.startupPrompt": "never",
  "telemetry.telemetryLevel": "off",
  "workbench.colorTheme": "Default Light Modern",
  "workbench.enableExperiments": false,
  "workbench.startupEditor": "none",
};

/**
 * Waits until `read` gives `wanted`.
 * @template T
 * @param {() => T | Promise<T>} read
 * @param {T} wanted
 */
export async function eventually(read, wanted) {
  const deadline = Date.now() + PATIENCE_MS;
  let found = await read();
  while (!isDeepStrictEqual(found, wanted) && Date.now() < deadline) {
    await setTimeout(50);
    found = await read();
  }
  assert.deepEqual(found, wanted);
}

/**
 * An extension for `.notes` files, whose comments start with `;`, as a language that is none of ours.
 * @param {string} folder
 */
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
  address = "";
  /** The window's folder. */
  folder = "";
  /** The file that was opened last. */
  path = "";
  /** @type {ChildProcess | undefined} */
  server;
  /** @type {Browser | undefined} */
  browser;
  /** @type {Page | undefined} */
  window;

  get page() {
    return this.window ?? assert.fail("no window is open");
  }

  /** @param {"trusted" | "untrusted"} folders */
  async start(folders = "trusted") {
    const codeServer = process.env.CODE_SERVER ?? assert.fail("CODE_SERVER is not set; run editors/test");
    const { home } = this;
    this.delayAnswers(0);
    const options = ["--config", join(home, "config.yaml"), "--user-data-dir", join(home, "data")];
    options.push("--extensions-dir", join(home, "extensions"));
    const env = { ...process.env, EXTENSIONS_GALLERY: "{}", RELAY_DELAY_FILE: join(home, "delay") };
    addLanguage(join(home, "extensions/test.notes-1.0.0"));
    const vsix = join(import.meta.dirname, "../elixir-analyzer.vsix");
    execFileSync(codeServer, [...options, "--install-extension", vsix], { env });

    options.push("--bind-addr", "127.0.0.1:0", "--auth", "none", "--disable-proxy", "--disable-telemetry");
    options.push("--disable-update-check");
    if (folders === "trusted") options.push("--disable-workspace-trust");
    this.server = spawn(codeServer, options, {
      env,
      detached: true,
      stdio: ["ignore", "pipe", "ignore"],
    });
    // It has a process group of its own, which an interrupt would not reach.
    process.once("SIGINT", () => this.stop().then(() => process.exit(130)));
    process.once("SIGTERM", () => this.stop().then(() => process.exit(143)));
    let log = "";
    this.server.stdout?.on("data", (chunk) => (log += chunk));
    const address = () => /listening on (http:\S+\/)/.exec(log)?.[1];
    await eventually(() => (address() ? "listening" : log), "listening");
    this.address = address() ?? "";

    this.browser = await chromium.launch({
      executablePath: process.env.CHROMIUM,
      args: ["--disable-gpu", "--disable-quic", "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1"],
    });
  }

  async stop() {
    await this.browser?.close();
    if (this.server?.pid && this.server.exitCode === null) {
      process.kill(-this.server.pid, "SIGKILL");
      await once(this.server, "exit");
    }
    rmSync(this.home, { recursive: true, force: true, maxRetries: 5 });
  }

  /** @param {number} milliseconds */
  delayAnswers(milliseconds) {
    writeFileSync(join(this.home, "delay"), String(milliseconds));
  }

  /**
   * @param {Record<string, string>} files Their texts, by their paths.
   * @returns {string} A new folder with these files.
   */
  createFolder(files) {
    const folder = mkdtempSync(join(this.home, "project-"));
    for (const [path, text] of Object.entries(files)) {
      mkdirSync(dirname(join(folder, path)), { recursive: true });
      writeFileSync(join(folder, path), text);
    }
    return folder;
  }

  /**
   * Opens a new window on `folder`, which shows `file`.
   * @param {string} folder
   * @param {string} file
   * @param {Record<string, unknown>} settings The user's.
   */
  async openWindow(folder, file, settings = {}) {
    await this.window?.context().close();
    const user = join(this.home, "data/User");
    const machine = join(this.home, "data/Machine");
    const serverPath = join(import.meta.dirname, "relay.mjs");
    const all = { ...QUIET, "elixirAnalyzer.serverPath": serverPath, ...settings };
    for (const place of [user, machine]) {
      mkdirSync(place, { recursive: true });
      writeFileSync(join(place, "settings.json"), JSON.stringify(all));
    }
    this.folder = folder;
    this.path = join(folder, file);
    this.window = await this.browser?.newPage({ viewport: { width: 1000, height: 640 } });
    this.page.setDefaultTimeout(PATIENCE_MS);
    const uri = `vscode-remote://${new URL(this.address).host}${join(folder, file)}`;
    const payload = JSON.stringify([["openFile", uri]]);
    await this.page.goto(`${this.address}?${new URLSearchParams({ folder, payload })}`);
    await this.awaitEditor(file);
  }

  /** @param {string} file */
  async awaitEditor(file) {
    await this.page
      .locator(`.monaco-editor.focused[data-uri$="/${basename(file)}"] .view-line`)
      .first()
      .waitFor();
  }

  /**
   * Opens a new file, with the caret at `$$`.
   * @param {string} extension
   * @param {string} marked
   */
  async open(extension, marked) {
    const file = `file${++this.files}.${extension}`;
    writeFileSync(join(this.folder, file), marked.replace("$$", ""));
    const lines = marked.slice(0, marked.indexOf("$$")).split("\n");
    await this.goTo(file, lines.length, (lines.at(-1)?.length ?? 0) + 1);
  }

  /**
   * @param {string} path From the window's folder.
   * @param {number} line
   * @param {number} column
   */
  async goTo(path, line, column) {
    const file = basename(path);
    this.path = join(this.folder, path);
    await this.press("Control+p");
    await this.page.locator(".quick-input-box input").fill(`${this.path}:${line}:${column}`);
    await this.page.locator(".quick-input-list .monaco-list-row.focused", { hasText: file }).waitFor();
    await this.press("Enter");
    await this.awaitEditor(file);
    await this.page.locator('[id="status.editor.selection"]', { hasText: `Ln ${line},` }).waitFor();
  }

  /** @param {...string} keys */
  async press(...keys) {
    for (const key of keys) await this.page.keyboard.press(key);
  }

  /**
   * @param {string} keys
   * @param {() => number} pause The milliseconds after each key.
   */
  async type(keys, pause = () => 0) {
    for (const key of keys) {
      await (KEY_NAMES[key] ? this.press(KEY_NAMES[key]) : this.page.keyboard.type(key));
      const milliseconds = pause();
      if (milliseconds > 0) await setTimeout(milliseconds);
    }
  }

  /** @param {string} text */
  async paste(text) {
    await this.page.context().grantPermissions(["clipboard-read", "clipboard-write"]);
    await this.page.evaluate((it) => navigator.clipboard.writeText(it), text);
    await this.press("Control+v");
  }

  /** @param {string} title */
  async runCommand(title) {
    await this.press("F1");
    await this.page.locator(".quick-input-box input").fill(`>${title}`);
    await this.page.locator(".quick-input-list .monaco-list-row.focused", { hasText: title }).waitFor();
    await this.press("Enter");
  }

  /** Asks for formatting, and gives the text on the screen. In its first seconds VS Code ignores the command. */
  async formattedText() {
    await this.press("Control+Shift+i");
    // Asking again would cancel a request that is under way.
    await setTimeout(1000);
    return this.shownText();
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
        .sort((a, b) => a.getBoundingClientRect().top - b.getBoundingClientRect().top)
        .map((line) => line.textContent?.replaceAll("\u00a0", " "))
        .join("\n"),
    );
  }

  /**
   * The text on the screen is `marked`, and a further key lands at its `$$` in the saved file.
   * @param {string} marked
   */
  async expectText(marked) {
    await eventually(() => this.shownText(), marked.replace("$$", "").replaceAll("\r", ""));
    await this.expectSaved(marked);
  }

  /**
   * The same, for a text that does not fit on the screen.
   * @param {string} marked
   */
  async expectSaved(marked) {
    await this.press("~");
    await eventually(() => this.savedText(), marked.replace("$$", "~"));
  }

  /**
   * @param {number} line
   * @param {number} column
   */
  async expectCaret(line, column) {
    const status = this.page.locator('[id="status.editor.selection"]');
    await eventually(async () => (await status.textContent())?.trim(), `Ln ${line}, Col ${column}`);
  }

  /**
   * The token that is just `text` is drawn in `colour`.
   * @param {string} text
   * @param {string} colour
   */
  expectColour(text, colour) {
    const spans = this.page.locator(".editor-instance .view-line > span > span");
    /** @type {(all: Element[], text: string) => string | undefined} */
    const find = (all, text) =>
      all.filter((it) => it.textContent?.trim() === text).map((it) => getComputedStyle(it).color)[0];
    return eventually(() => spans.evaluateAll(find, text), colour);
  }

  /**
   * The lines that have an error's squiggle.
   * @param {number[]} lines
   */
  expectErrors(lines) {
    const squiggledLines = this.page.locator(".editor-instance div:has(> .squiggly-error)");
    /** @type {(all: HTMLElement[]) => number[]} */
    const find = (all) => all.map((it) => it.offsetTop / it.offsetHeight + 1).sort((a, b) => a - b);
    return eventually(() => squiggledLines.evaluateAll(find), lines);
  }

  /** @param {string} label */
  async awaitSuggestion(label) {
    await this.page.locator(".suggest-widget.visible .monaco-list-row.focused", { hasText: label }).waitFor();
  }

  /** @param {string} text */
  async awaitNotification(text) {
    await this.page.locator(".notification-toast", { hasText: text }).waitFor();
  }
}
