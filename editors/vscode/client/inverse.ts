// A read-only view of a program's inverse, beside the program, which follows it as it is typed.
import * as vscode from "vscode";
import type { LanguageClient } from "vscode-languageclient/node";
import type { Inverse } from "../../../lib/protocols/lsp/inverse.ts";

const SCHEME = "rooplpp-inverse";

export function offerInverse(client: LanguageClient): vscode.Disposable[] {
  const changes = new vscode.EventEmitter<vscode.Uri>();
  /** The last inverse of each program, by its URI. It stays in view while the program has errors. */
  const inverses = new Map<string, Inverse>();

  async function provideTextDocumentContent({ query: uri }: vscode.Uri): Promise<string> {
    await client.start();
    const inverse = await client.sendRequest<Inverse | null>("rooplpp/inverse", { textDocument: { uri } });
    if (inverse?.text !== undefined) inverses.set(uri, inverse);
    const problem = inverse ? inverse.problem : "the program is not open";
    const text = inverses.get(uri)?.text;
    return problem ? `// ${text ? "Out of date" : "No inverse"}: ${problem}\n${text ?? ""}` : text!;
  }

  async function show(file = vscode.window.activeTextEditor?.document.uri): Promise<void> {
    if (!file) return;
    const path = `/Inverse of ${file.path.replace(/^.*\/|\.rpl(pp)?$/g, "")}.rplpp`;
    const view = await vscode.workspace.openTextDocument(vscode.Uri.from({ scheme: SCHEME, path, query: `${file}` }));
    const editor = await vscode.window.showTextDocument(view, {
      viewColumn: vscode.ViewColumn.Beside,
      preserveFocus: true,
    });
    const line = inverses.get(`${file}`)?.line ?? 0;
    editor.revealRange(new vscode.Range(line, 0, line, 0), vscode.TextEditorRevealType.AtTop);
  }

  /** Any source may be imported by the one that is shown. */
  function refresh({ languageId, uri: { scheme } }: vscode.TextDocument): void {
    if (languageId !== "rooplpp" || scheme === SCHEME) return;
    for (const { uri } of vscode.workspace.textDocuments) if (uri.scheme === SCHEME) changes.fire(uri);
  }

  return [
    vscode.workspace.registerTextDocumentContentProvider(SCHEME, {
      onDidChange: changes.event,
      provideTextDocumentContent,
    }),
    vscode.commands.registerCommand("rooplpp.showInverse", show),
    vscode.workspace.onDidChangeTextDocument(({ document }) => refresh(document)),
    vscode.workspace.onDidOpenTextDocument(refresh),
  ];
}
