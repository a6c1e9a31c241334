// The marks in the gutter, and the count in the status bar.

import * as vscode from "vscode";
import { STATES, type State, type Verdicts } from "./protocol";

// In milliseconds. Most verdicts come back sooner, and then nothing flickers.
const PATIENCE = 400;

export class VerdictView implements vscode.Disposable {
  private readonly latest = new Map<string, Verdicts>();
  private readonly status = vscode.window.createStatusBarItem(vscode.StatusBarAlignment.Left);
  private readonly decorations: [State, vscode.TextEditorDecorationType][];
  private delayed: NodeJS.Timeout | undefined;

  constructor(home: vscode.Uri) {
    const icon = (state: State): vscode.Uri => vscode.Uri.joinPath(home, "marks", `${state}.svg`);
    this.decorations = STATES.map(state => [
      state,
      vscode.window.createTextEditorDecorationType({ gutterIconPath: icon(state), gutterIconSize: "85%" }),
    ]);
    this.status.command = "maquette.showPanel";
  }

  hear(verdicts: Verdicts): void {
    this.latest.set(vscode.Uri.parse(verdicts.uri).toString(), verdicts);
    if (verdicts.counts.pending === 0) {
      this.draw();
    } else {
      this.drawSoon();
    }
  }

  forget(document?: vscode.TextDocument): void {
    if (document) {
      this.latest.delete(document.uri.toString());
    } else {
      this.latest.clear();
    }
    this.draw();
  }

  drawSoon(): void {
    this.delayed ??= setTimeout(() => this.draw(), PATIENCE);
  }

  draw(): void {
    clearTimeout(this.delayed);
    this.delayed = undefined;
    for (const editor of vscode.window.visibleTextEditors) {
      const marks = this.current(editor.document)?.marks ?? [];
      for (const [state, decoration] of this.decorations) {
        editor.setDecorations(
          decoration,
          marks.filter(mark => mark.state === state).map(({ line }) => new vscode.Range(line, 0, line, 0)),
        );
      }
    }
    // The panel has no editor, and the count stays while it has the focus.
    const document = (vscode.window.activeTextEditor ?? vscode.window.visibleTextEditors[0])?.document;
    const counts = document && this.current(document)?.counts;
    if (!counts) {
      this.status.hide();
      return;
    }
    const parts = [`${counts.proved} of ${counts.total} proved`];
    for (const [count, word] of [
      [counts.refuted, "refuted"],
      [counts.open, "open"],
      [counts.optional, "not required"],
      [counts.errors, counts.errors === 1 ? "error" : "errors"],
      [counts.skipped, counts.skipped === 1 ? "component skipped" : "components skipped"],
    ] as const) {
      if (count > 0) parts.push(`${count} ${word}`);
    }
    const hasFailed = counts.refuted + counts.open + counts.errors + counts.skipped > 0;
    const icon = counts.done ? (hasFailed ? "error" : "pass") : "sync~spin";
    this.status.text = `$(${icon}) ${parts.join(", ")}`;
    this.status.tooltip = "The proof obligations of this folder. Click for the goal or the trace at the cursor.";
    this.status.show();
  }

  // What was said of an older text is not shown as known.
  private current(document: vscode.TextDocument): Verdicts | undefined {
    const known = this.latest.get(document.uri.toString());
    if (!known || known.version === document.version) return known;
    const counts = {
      ...known.counts,
      proved: 0,
      refuted: 0,
      open: 0,
      optional: 0,
      pending: known.counts.total,
      done: false,
    };
    return { ...known, counts, marks: known.marks.map(({ line }) => ({ line, state: "pending" })) };
  }

  dispose(): void {
    clearTimeout(this.delayed);
    this.status.dispose();
    for (const [, decoration] of this.decorations) decoration.dispose();
  }
}
