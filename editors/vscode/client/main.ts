// Connects VS Code to the two servers. Neither this folder nor the editor knows anything of the language.
import type { ExtensionContext } from "vscode";
import { LanguageClient, TransportKind } from "vscode-languageclient/node";
import { offerDebugging } from "./debugging.ts";
import { offerInverse } from "./inverse.ts";
import { offerRuns } from "./runs.ts";

let client: LanguageClient | undefined;

export async function activate(context: ExtensionContext): Promise<void> {
  const server = context.asAbsolutePath("server.js");
  client = new LanguageClient("rooplpp", "ROOPL++", { module: server, args: ["lsp"], transport: TransportKind.stdio }, {
    documentSelector: ["file", "untitled"].map((scheme) => ({ scheme, language: "rooplpp" })),
  });
  context.subscriptions.push(...offerDebugging(server), ...offerRuns(), ...offerInverse(client));
  await client.start();
}

export function deactivate(): Promise<void> | undefined {
  return client?.stop();
}
