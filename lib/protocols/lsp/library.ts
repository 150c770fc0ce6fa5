// The libraries of the language server. They are named in full, since an installed command has no import map.
// deno-lint-ignore-file no-import-prefix
export * from "npm:vscode-languageserver@11.0.2";
export { StreamMessageWriter } from "npm:vscode-languageserver@11.0.2/node";
export { TextDocument } from "npm:vscode-languageserver-textdocument@1.0.16";
