// The server's own requests, as docs/lsp.md describes them.

import { RequestType } from "vscode-languageclient/node";
import type * as lsp from "vscode-languageclient/node";

export interface EditsAndCaret {
  edits: lsp.TextEdit[];
  caret: lsp.Position;
}

export type CommentAction = "toggle" | "add" | "remove" | "toggleBlock";

export interface Experimental {
  onTypeWords?: string[];
}

type At = lsp.TextDocumentPositionParams;
type Over = { textDocument: lsp.TextDocumentIdentifier; range: lsp.Range };

export const onType = new RequestType<At & { ch: string; closeQuotes: boolean }, EditsAndCaret | null, void>(
  "elixir-analyzer/onType",
);
export const onBackspace = new RequestType<At, lsp.TextEdit[] | null, void>("elixir-analyzer/onBackspace");
export const toggleComment = new RequestType<Over & { action: CommentAction }, EditsAndCaret | null, void>(
  "elixir-analyzer/toggleComment",
);
export const reindent = new RequestType<Over, lsp.TextEdit[] | null, void>("elixir-analyzer/reindent");
export const matchingBrace = new RequestType<At, lsp.Position | null, void>("elixir-analyzer/matchingBrace");
export const status = new RequestType<object, { text: string }, void>("elixir-analyzer/status");
