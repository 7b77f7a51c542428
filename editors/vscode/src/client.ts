// Finds the server's binary, and makes the language client for it.

import { execFile } from "node:child_process";
import { existsSync } from "node:fs";
import { homedir } from "node:os";
import * as path from "node:path";
import { promisify } from "node:util";
import * as vscode from "vscode";
import { type ClientCapabilities, LanguageClient } from "vscode-languageclient/node";

import { contributes } from "../package.json";
import { type Completions, outrankEmmet } from "./emmet";

export const SECTION = "elixirAnalyzer";
export const SERVER_PATH = `${SECTION}.serverPath`;
export const LANGUAGES = contributes.languages.map(({ id }) => id);

/** None if the binary does not run, which the user is then told. */
export async function createClient(outputChannel: vscode.OutputChannel): Promise<LanguageClient | undefined> {
  const command = serverPath();
  // Windows looks for a program in the current folder first, and so may a relative folder on PATH.
  const options = { cwd: (vscode.workspace.isTrusted && firstFolder()) || homedir() };
  try {
    await promisify(execFile)(command, ["--version"], options);
  } catch (error) {
    outputChannel.appendLine(String(error));
    void explainMissing(command);
    return undefined;
  }
  const client = new LanguageClient(
    SECTION,
    "elixir-analyzer",
    { command, args: ["lsp"], options },
    {
      documentSelector: LANGUAGES.map((language) => ({ language })),
      initializationOptions: serverSettings,
      outputChannel,
      middleware: {
        // These are the assists without their caret, and would be applied a second time.
        provideOnTypeFormattingEdits: (): null => null,
        provideCompletionItem: async (document, position, context, token, next): Promise<Completions> =>
          outrankEmmet(document, await next(document, position, context, token)),
        workspace: { configuration: ({ items }): unknown[] => items.map(serverSettings) },
      },
    },
  );
  client.registerFeature({
    fillClientCapabilities: announceTokenTypes,
    initialize: () => undefined,
    getState: () => ({ kind: "static" }),
    clear: () => undefined,
  });
  return client;
}

/** The settings that package.json declares, and no others. */
function serverSettings(): Record<string, unknown> {
  const configuration = vscode.workspace.getConfiguration(SECTION);
  const settings: Record<string, unknown> = {};
  for (const key of Object.keys(contributes.configuration.properties)) {
    const [, name = ""] = key.split(".");
    settings[name] = configuration.get(name);
  }
  // Even the user's own command runs the project's code, as `mix format` does.
  const command = vscode.workspace.isTrusted ? usersOwn("formatterPluginCommand") : undefined;
  return { ...settings, formatterPluginCommand: command ?? "" };
}

/**
 * A setting's value in the user's settings. VS Code keeps a workspace from setting a protected one by its full
 * name, but not from setting it inside an object, so the merged value cannot be trusted.
 */
function usersOwn(name: string): unknown {
  return vscode.workspace.getConfiguration(SECTION).inspect(name)?.globalValue;
}

function announceTokenTypes({ textDocument }: ClientCapabilities): void {
  textDocument?.semanticTokens?.tokenTypes.push(...contributes.semanticTokenTypes.map(({ id }) => id));
}

function serverPath(): string {
  const { isTrusted } = vscode.workspace;
  const given = isTrusted ? vscode.workspace.getConfiguration().get(SERVER_PATH) : usersOwn("serverPath");
  if (typeof given !== "string" || given === "") return defaultServer();
  if (/^~[\\/]/.test(given)) return path.join(homedir(), given.slice(2));
  if (path.isAbsolute(given) || path.basename(given) === given) return given;
  // A relative path names a file of the workspace.
  return isTrusted ? path.resolve(firstFolder() ?? homedir(), given) : defaultServer();
}

/** The binary that the package carries beside this script, or else the one on PATH. */
function defaultServer(): string {
  const carried = path.join(
    __dirname,
    process.platform === "win32" ? "elixir-analyzer.exe" : "elixir-analyzer",
  );
  return existsSync(carried) ? carried : "elixir-analyzer";
}

function firstFolder(): string | undefined {
  const folder = vscode.workspace.workspaceFolders?.[0]?.uri.fsPath;
  return folder !== undefined && existsSync(folder) ? folder : undefined;
}

async function explainMissing(command: string): Promise<void> {
  // A notification would turn `[text](target)` into a link.
  const shown = command.replaceAll("](", "] (");
  const choice = await vscode.window.showErrorMessage(
    `Cannot run "${shown}". Install it with "cargo install --locked --path ." in a checkout of ` +
      `elixir-analyzer, or set ${SERVER_PATH} to the binary.`,
    "Try Again",
    "Open Settings",
  );
  if (choice === "Try Again") await vscode.commands.executeCommand(`${SECTION}.restart`);
  if (choice === "Open Settings")
    await vscode.commands.executeCommand("workbench.action.openSettings", SERVER_PATH);
}
