// The entry point: runs the server, and hands the active editor's events to its typist.

import * as vscode from "vscode";
import type { LanguageClient } from "vscode-languageclient/node";

import { Assists } from "./assists";
import { createClient, LANGUAGES, SECTION, SERVER_PATH } from "./client";
import { type Command, comment, matchingBrace, reindent, showStatus } from "./commands";
import { Typist } from "./typist";

/**
 * VS Code's own comment commands know one syntax for a whole file. Ours take their names while one of our
 * editors is active, so that the menus and the palette reach them as well as the keys.
 */
const TAKEN_OVER: Record<string, Command> = {
  "editor.action.commentLine": comment("toggle"),
  "editor.action.addCommentLine": comment("add"),
  "editor.action.removeCommentLine": comment("remove"),
  "editor.action.blockComment": comment("toggleBlock"),
};

let takenOver: vscode.Disposable[] = [];
let client: LanguageClient | undefined;
let typist: Typist | undefined;

export async function activate(context: vscode.ExtensionContext): Promise<void> {
  const output = vscode.window.createOutputChannel("elixir-analyzer");
  const report = (error: unknown): void => output.appendLine(String(error));

  const watchActiveEditor = (): void => {
    const editor = vscode.window.activeTextEditor;
    typist =
      client?.isRunning() && editor && LANGUAGES.includes(editor.document.languageId)
        ? new Typist(editor, new Assists(client, editor.document), report)
        : undefined;
    if (typist && takenOver.length === 0)
      takenOver = Object.entries(TAKEN_OVER).map(([id, run]) => register(id, run));
    // Between two tabs no editor is active. A key could come before the names were taken again, so they are kept.
    if (!typist && editor) giveNamesBack();
  };
  const start = async (): Promise<void> => {
    await deactivate().catch(report);
    client = await createClient(output);
    client?.onDidChangeState(() => {
      watchActiveEditor();
      void vscode.commands.executeCommand("setContext", `${SECTION}.running`, client?.isRunning());
    });
    await client?.start();
  };
  let started = Promise.resolve();
  const restart = (): Promise<void> => (started = started.then(start).catch(report));

  context.subscriptions.push(
    output,
    register(`${SECTION}.toggleComment`, comment("toggle")),
    register(`${SECTION}.reindent`, reindent),
    register(`${SECTION}.matchingBrace`, matchingBrace),
    watchPastes(),
    vscode.commands.registerCommand(`${SECTION}.restart`, restart),
    vscode.commands.registerCommand(`${SECTION}.status`, () => showStatus(client, output)),
    vscode.window.onDidChangeActiveTextEditor(watchActiveEditor),
    vscode.window.onDidChangeTextEditorSelection(({ textEditor }) => {
      if (textEditor === typist?.editor) typist.noteSelection();
    }),
    // A change of language opens the document again.
    vscode.workspace.onDidOpenTextDocument((document) => {
      if (document === vscode.window.activeTextEditor?.document) watchActiveEditor();
    }),
    vscode.workspace.onDidChangeTextDocument((event) => {
      if (event.document === typist?.editor.document) typist.noteChange(event);
    }),
    vscode.workspace.onWillSaveTextDocument((event) => {
      if (event.document === typist?.editor.document) event.waitUntil(typist.settled());
    }),
    vscode.workspace.onDidGrantWorkspaceTrust(restart),
    vscode.workspace.onDidChangeConfiguration((event) => {
      if (event.affectsConfiguration(SERVER_PATH)) void restart();
    }),
  );
  await restart();
}

function register(id: string, run: Command): vscode.Disposable {
  return vscode.commands.registerCommand(id, () => {
    if (client && typist) return run(client, typist);
    if (!(id in TAKEN_OVER)) return undefined;
    // None of our editors is active, so the key is meant for VS Code's own command.
    giveNamesBack();
    return vscode.commands.executeCommand(id);
  });
}

function giveNamesBack(): void {
  for (const command of takenOver.splice(0)) command.dispose();
}

/** Offers no edit of its own, so VS Code pastes as usual, and the typist knows that change for a paste. */
function watchPastes(): vscode.Disposable {
  const provider: vscode.DocumentPasteEditProvider = {
    async provideDocumentPasteEdits(document, _ranges, clipboard) {
      const text = await clipboard.get("text/plain")?.asString();
      const isWanted = vscode.workspace.getConfiguration(SECTION, document).get("reindentOnPaste");
      if (text && isWanted && document === typist?.editor.document) typist.notePaste(text);
      return undefined;
    },
  };
  return vscode.languages.registerDocumentPasteEditProvider(LANGUAGES, provider, {
    providedPasteEditKinds: [vscode.DocumentDropOrPasteEditKind.Text],
    pasteMimeTypes: ["text/plain"],
  });
}

export async function deactivate(): Promise<void> {
  if (client?.needsStop()) await client.stop();
}
