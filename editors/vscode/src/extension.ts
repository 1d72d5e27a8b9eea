// Starts `cocors lsp` for grammars, and `cocors lsp --grammar` for each entry of `cocors.languages`.

import * as vscode from "vscode";
import { LanguageClient, type LanguageClientOptions } from "vscode-languageclient/node";

let clients: LanguageClient[] = [];
/** Each change waits for the one before, so that no server starts twice. */
let changes: Promise<unknown> = Promise.resolve();

export function activate(context: vscode.ExtensionContext): void {
  const savedGrammars = vscode.workspace.createFileSystemWatcher("**/*.{atg,ATG}");
  const restart = (): void => {
    changes = changes.then(stop).then(() => start(savedGrammars));
  };
  context.subscriptions.push(
    savedGrammars,
    vscode.commands.registerCommand("cocors.restart", restart),
    vscode.workspace.onDidGrantWorkspaceTrust(restart),
    vscode.workspace.onDidChangeConfiguration((change) => change.affectsConfiguration("cocors") && restart()),
  );
  restart();
}

export function deactivate(): Promise<unknown> {
  return changes.then(stop);
}

function start(savedGrammars: vscode.FileSystemWatcher): Promise<unknown> {
  const settings = vscode.workspace.getConfiguration("cocors");
  const command = settings.get<string>("path") || "cocors";
  const cwd = vscode.workspace.workspaceFolders?.[0]?.uri.fsPath;
  const client = (name: string, args: string[], options: LanguageClientOptions): LanguageClient =>
    new LanguageClient("cocors", name, { command, args, options: { cwd } }, options);

  const documentSelector = ["file", "untitled"].map((scheme) => ({ scheme, language: "cocol" }));
  clients = [client("cocors", ["lsp"], { documentSelector, synchronize: { fileEvents: savedGrammars } })];
  for (const [pattern, grammar] of Object.entries(settings.get<Record<string, string>>("languages") ?? {})) {
    const options = { documentSelector: [{ scheme: "file", pattern }] };
    clients.push(client(`cocors: ${grammar}`, ["lsp", `--grammar=${grammar}`], options));
  }
  // A client that cannot start says so itself.
  return Promise.allSettled(clients.map((it) => it.start()));
}

function stop(): Promise<unknown> {
  return Promise.allSettled(clients.splice(0).map((it) => it.dispose()));
}
