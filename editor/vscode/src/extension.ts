// Starts `maquette lsp`, and joins it to the marks, the count and the panel. All else is the server's work.

import { execFile } from "node:child_process";
import { homedir } from "node:os";
import { join } from "node:path";
import { promisify } from "node:util";
import * as vscode from "vscode";
import { LanguageClient, RevealOutputChannelOn } from "vscode-languageclient/node";
import { Panel } from "./panel";
import { FOCUS, VERDICTS } from "./protocol";
import { VerdictView } from "./verdicts";

const LANGUAGES = ["eventb", "maquette-proof", "maquette-trace"];

let client: LanguageClient | undefined;

export async function activate(context: vscode.ExtensionContext): Promise<void> {
  const verdicts = new VerdictView(context.extensionUri);
  const panel = new Panel(async ({ document, selection }, token) => {
    const place = client?.code2ProtocolConverter.asTextDocumentPositionParams(document, selection.active);
    return (place && client?.sendRequest(FOCUS, place, token)) ?? [];
  });
  const outputChannel = vscode.window.createOutputChannel("maquette");
  const follow = (editor?: vscode.TextEditor): void => {
    if (editor && LANGUAGES.includes(editor.document.languageId)) panel.follow(editor);
  };
  const restart = async (): Promise<void> => {
    await deactivate();
    verdicts.forget();
    client = await connect(outputChannel);
    client?.onNotification(VERDICTS, news => {
      verdicts.hear(news);
      panel.follow();
    });
    await client?.start();
  };
  context.subscriptions.push(
    verdicts,
    panel,
    outputChannel,
    vscode.commands.registerCommand("maquette.showPanel", () => panel.show()),
    vscode.commands.registerCommand("maquette.restart", restart),
    vscode.window.onDidChangeTextEditorSelection(({ textEditor }) => follow(textEditor)),
    vscode.window.onDidChangeActiveTextEditor(editor => {
      verdicts.draw();
      follow(editor);
    }),
    vscode.window.onDidChangeVisibleTextEditors(() => verdicts.draw()),
    vscode.workspace.onDidChangeTextDocument(() => verdicts.drawSoon()),
    vscode.workspace.onDidCloseTextDocument(document => verdicts.forget(document)),
    vscode.workspace.onDidChangeConfiguration(change => change.affectsConfiguration("maquette.path") && restart()),
  );
  follow(vscode.window.activeTextEditor);
  await restart();
}

export async function deactivate(): Promise<void> {
  const old = client;
  client = undefined;
  // It rejects if the server has died, which leaves nothing to stop.
  await old?.dispose().catch(() => {});
}

async function connect(outputChannel: vscode.OutputChannel): Promise<LanguageClient | undefined> {
  const settings = vscode.workspace.getConfiguration("maquette");
  // Not the workspace, where Windows would look for the program first.
  const options = { cwd: homedir() };
  const chosen = settings.get<string>("path");
  // An editor that is started from a menu often lacks Cargo's folder in its PATH.
  const command = await firstThatRuns(
    chosen ? [chosen] : ["maquette", join(homedir(), ".cargo", "bin", "maquette")],
    options,
  );
  if (!command) {
    const message = `\`${chosen || "maquette"} lsp\` cannot be run. Install maquette, or say where it is.`;
    void vscode.window
      .showErrorMessage(message, "Set the Path")
      .then(answer => answer && vscode.commands.executeCommand("workbench.action.openSettings", "maquette.path"));
    return undefined;
  }
  const connection = new LanguageClient(
    "maquette",
    { command, args: ["lsp"], options },
    {
      documentSelector: [
        ...LANGUAGES.map(language => ({ scheme: "file", language })),
        { scheme: "untitled", language: "eventb" },
        { scheme: "file", pattern: "**/maquette.toml" },
      ],
      initializationOptions: settings,
      synchronize: { configurationSection: "maquette" },
      outputChannel,
      revealOutputChannelOn: RevealOutputChannelOn.Never,
    },
  );
  connection.registerFeature({
    fillClientCapabilities: capabilities => {
      capabilities.experimental = { maquetteVerdicts: true };
    },
    initialize: () => {},
    getState: () => ({ kind: "static" }),
    clear: () => {},
  });
  return connection;
}

async function firstThatRuns(commands: string[], options: { cwd: string }): Promise<string | undefined> {
  for (const command of commands) {
    const outcome = await promisify(execFile)(command, ["lsp", "--help"], options).catch(() => undefined);
    if (outcome) return command;
  }
  return undefined;
}
