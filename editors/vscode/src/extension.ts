// The entry point: runs the server, and hands the active editor's events to its typist.

import * as vscode from "vscode";
import type { LanguageClient } from "vscode-languageclient/node";

import { Assists } from "./assists";
import { createClient, LANGUAGES, SECTION, SERVER_PATH } from "./client";
import { matchingBrace, toggleComment } from "./commands";
import { Typist } from "./typist";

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
  const command = (name: string, run: typeof toggleComment): vscode.Disposable =>
    vscode.commands.registerCommand(`${SECTION}.${name}`, () => client && typist && run(client, typist));

  context.subscriptions.push(
    output,
    command("toggleComment", toggleComment),
    command("matchingBrace", matchingBrace),
    vscode.commands.registerCommand(`${SECTION}.restart`, restart),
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
    vscode.workspace.onDidChangeConfiguration((event) => {
      if (event.affectsConfiguration(SERVER_PATH)) void restart();
    }),
  );
  await restart();
}

export async function deactivate(): Promise<void> {
  if (client?.needsStop()) await client.stop();
}
