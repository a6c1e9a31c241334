// What `maquette lsp` adds to the protocol. docs/editor.md describes both messages.

import { NotificationType, RequestType, type TextDocumentPositionParams } from "vscode-languageclient/node";

export const STATES = ["proved", "optional", "pending", "open", "refuted"] as const;
export type State = (typeof STATES)[number];

export interface Verdicts {
  uri: string;
  version: number;
  marks: { line: number; state: State }[];
  counts: Record<State | "total" | "errors" | "skipped", number> & { done: boolean };
}

export interface Section {
  title: string;
  state: State;
  lines: string[];
}

export const VERDICTS = new NotificationType<Verdicts>("maquette/verdicts");
export const FOCUS = new RequestType<TextDocumentPositionParams, Section[], void>("maquette/focus");
