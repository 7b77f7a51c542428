// Finds the server's binary, and makes the language client for it.

import { execFile } from "node:child_process";
import { homedir } from "node:os";
import * as path from "node:path";
import { promisify } from "node:util";
import * as vscode from "vscode";
import { type ClientCapabilities, LanguageClient } from "vscode-languageclient/node";

import { contributes } from "../package.json";

export const SECTION = "elixirAnalyzer";
export const SERVER_PATH = `${SECTION}.serverPath`;
export const LANGUAGES = contributes.languages.map(({ id }) => id);

/** None if the binary does not run, which the user is then told. */
export async function createClient(outputChannel: vscode.OutputChannel): Promise<LanguageClient | undefined> {
  const command = serverPath();
  try {
    await promisify(execFile)(command, ["--version"]);
  } catch (error) {
    outputChannel.appendLine(String(error));
    void explainMissing(command);
    return undefined;
  }
  const client = new LanguageClient(
    SECTION,
    "elixir-analyzer",
    { command, args: ["lsp"] },
    {
      documentSelector: LANGUAGES.map((language) => ({ language })),
      initializationOptions: serverSettings,
      outputChannel,
      middleware: {
        // These are the assists without their caret, and would be applied a second time.
        provideOnTypeFormattingEdits: (): null => null,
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

/**
 * The settings that package.json declares, and no others. VS Code keeps a workspace from setting one of the
 * scope `machine` by its full name, but not from setting it inside an object, so only the user's own value counts.
 */
function serverSettings(): Record<string, unknown> {
  const configuration = vscode.workspace.getConfiguration(SECTION);
  const settings: Record<string, unknown> = {};
  for (const [key, declaration] of Object.entries(contributes.configuration.properties)) {
    const [, name = ""] = key.split(".");
    const isUsersOwn = "scope" in declaration && declaration.scope === "machine";
    settings[name] = isUsersOwn
      ? (configuration.inspect(name)?.globalValue ?? declaration.default)
      : configuration.get(name);
  }
  return settings;
}

function announceTokenTypes({ textDocument }: ClientCapabilities): void {
  textDocument?.semanticTokens?.tokenTypes.push(...contributes.semanticTokenTypes.map(({ id }) => id));
}

function serverPath(): string {
  const given = vscode.workspace.getConfiguration().get<string>(SERVER_PATH) || "elixir-analyzer";
  if (/^~[\\/]/.test(given)) return path.join(homedir(), given.slice(2));
  if (path.basename(given) === given) return given;
  return path.resolve(vscode.workspace.workspaceFolders?.[0]?.uri.fsPath ?? homedir(), given);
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
