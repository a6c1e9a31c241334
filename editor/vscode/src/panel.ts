// The side panel, which shows what the server knows at the cursor. It runs no script.

import * as vscode from "vscode";
import type { Section } from "./protocol";

// In milliseconds, after the cursor has moved.
const PAUSE = 80;

const STYLE = `
  h3 { font-size: 1em; margin: 1.2em 0 0.4em; padding-left: 0.5em; border-left: 3px solid var(--vscode-disabledForeground); }
  h3.proved { border-color: var(--vscode-testing-iconPassed); }
  h3.open { border-color: var(--vscode-editorWarning-foreground); }
  h3.refuted { border-color: var(--vscode-editorError-foreground); }
  div { font-family: var(--vscode-editor-font-family); white-space: pre-wrap; padding-left: 3em; text-indent: -2.3em; line-height: 1.5; }
  div.claim { font-weight: bold; margin-top: 0.3em; }
  p { margin: 0.5em 0 0 0.7em; }
  .quiet { color: var(--vscode-descriptionForeground); }`;

type Ask = (editor: vscode.TextEditor, token: vscode.CancellationToken) => Promise<Section[]>;

export class Panel implements vscode.Disposable {
  private view: vscode.WebviewPanel | undefined;
  private editor: vscode.TextEditor | undefined;
  private asking: vscode.CancellationTokenSource | undefined;

  constructor(private readonly ask: Ask) {}

  show(): void {
    const beside = { viewColumn: vscode.ViewColumn.Beside, preserveFocus: true };
    if (!this.view) {
      this.view = vscode.window.createWebviewPanel("maquette", "Goal or Trace", beside);
      this.view.onDidDispose(() => {
        this.view = undefined;
      });
    }
    this.view.reveal(this.view.viewColumn, true);
    this.follow();
  }

  // With no editor, it asks again at the last one.
  follow(editor: vscode.TextEditor | undefined = this.editor): void {
    this.editor = editor;
    this.asking?.cancel();
    if (!this.view || !editor) return;
    this.asking = new vscode.CancellationTokenSource();
    const { token } = this.asking;
    setTimeout(async () => {
      if (token.isCancellationRequested) return;
      // A request fails if the text has changed or is closed, and then another follows or there is nothing to show.
      const sections = await this.ask(editor, token).catch(() => []);
      const [webview, html] = [this.view?.webview, page(sections)];
      // A new page loses the place that the reader has scrolled to.
      if (webview && !token.isCancellationRequested && webview.html !== html) webview.html = html;
    }, PAUSE);
  }

  dispose(): void {
    this.view?.dispose();
  }
}

function page(sections: Section[]): string {
  const idle = `<p class="quiet">Put the cursor on a line with a mark, in a script, or in a trace.</p>`;
  const body = sections.map(
    ({ title, state, lines }) => `<h3 class="${state}">${escaped(title)}</h3>${lines.map(row).join("")}`,
  );
  const policy = `<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'">`;
  return `<!DOCTYPE html><html lang="en"><head>${policy}<style>${STYLE}</style></head><body>${body.join("") || idle}</body></html>`;
}

function row(line: string): string {
  if (/^[A-Z`].* .*\.$/.test(line)) return `<p>${escaped(line).replace(/`([^`]*)`/g, "<code>$1</code>")}</p>`;
  const kind = line.startsWith("⊢") ? "claim" : line.startsWith("//") ? "quiet" : "";
  return `<div class="${kind}">${escaped(line)}</div>`;
}

function escaped(text: string): string {
  return text.replace(/[&<>"]/g, sign => `&#${sign.charCodeAt(0)};`);
}
