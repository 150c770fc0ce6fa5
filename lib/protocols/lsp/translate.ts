// The answers of `lib/editor`, in the protocol's terms and within what the client says that it can do.
import type { Edit } from "../../diagnostics/diagnostic.ts";
import type { Span } from "../../diagnostics/source.ts";
import type { Analysis } from "../../editor/analysis.ts";
import type { Completion } from "../../editor/completion.ts";
import { declarationOf, type Hover, type Signatures } from "../../editor/hover.ts";
import type { Heading } from "../../editor/structure.ts";
import * as lsp from "./library.ts";

const ITEM_KINDS: Record<Completion["kind"], keyof typeof lsp.CompletionItemKind> = {
  class: "Class",
  method: "Method",
  field: "Field",
  parameter: "Variable",
  local: "Variable",
  constant: "Constant",
  this: "Keyword",
  length: "Property",
  keyword: "Keyword",
  module: "Module",
};

export function toTextEdit(analysis: Analysis, { span, text }: Edit): lsp.TextEdit {
  return { range: analysis.locate(span).range, newText: text };
}

export function toCompletionItems(
  analysis: Analysis,
  { span, items }: { span: Span; items: Completion[] },
  client: lsp.ClientCapabilities,
): lsp.CompletionItem[] {
  const hasSnippets = client.textDocument?.completion?.completionItem?.snippetSupport;
  const { range } = analysis.locate(span);
  return items.map(({ label, kind, detail, comment, snippet, reindent }, index) => ({
    label,
    kind: lsp.CompletionItemKind[ITEM_KINDS[kind]],
    detail,
    documentation: comment,
    sortText: String(index).padStart(6, "0"),
    textEdit: { range, newText: hasSnippets && snippet ? snippet : label },
    insertTextFormat: hasSnippets && snippet ? lsp.InsertTextFormat.Snippet : undefined,
    additionalTextEdits: reindent && [toTextEdit(analysis, reindent)],
  }));
}

export function toHover(analysis: Analysis, hover: Hover, client: lsp.ClientCapabilities): lsp.Hover {
  const { span, caption, code, comment = "" } = hover;
  const isPlain = client.textDocument?.hover?.contentFormat?.includes("markdown") === false;
  // A string in the code may hold a fence of its own.
  const fence = "`".repeat((code.match(/`+/g) ?? []).reduce((longest, { length }) => Math.max(longest, length + 1), 3));
  const parts = isPlain
    ? [caption, code, comment]
    : [caption, `${fence}rooplpp\n${code}\n${fence}`, asMarkdown(comment)];
  const contents = { kind: isPlain ? "plaintext" : "markdown", value: parts.join("\n\n").trimEnd() } as const;
  return { contents, range: analysis.locate(span).range };
}

/** A comment stays text, but for its `code`. */
function asMarkdown(comment: string): string {
  return comment.replace(/`[^`\n]+`(?!`)|[\\`*_[\]<>&#~|]/g, (found) => found.length > 1 ? found : `\\${found}`);
}

export function toSignatureHelp({ signatures, active, argument }: Signatures): lsp.SignatureHelp {
  return {
    signatures: signatures.map(({ label, parameters, comment }) => ({
      label,
      documentation: comment,
      parameters: parameters.map((label) => ({ label })),
    })),
    activeSignature: active,
    activeParameter: argument,
  };
}

function symbolKind({ meaning }: Heading): lsp.SymbolKind {
  return lsp.SymbolKind[ITEM_KINDS[meaning.kind] as "Class" | "Method" | "Field" | "Constant"];
}

export function toDocumentSymbol(analysis: Analysis, heading: Heading): lsp.DocumentSymbol {
  const { meaning, span, members } = heading;
  return {
    name: meaning.name,
    detail: declarationOf(analysis, meaning),
    kind: symbolKind(heading),
    range: analysis.locate(span).range,
    selectionRange: analysis.locate(meaning.declared!).range,
    children: members.map((member) => toDocumentSymbol(analysis, member)),
  };
}

export function toSymbolInformation(heading: Heading, location: lsp.Location): lsp.SymbolInformation {
  const { name, owner } = heading.meaning;
  return { name, kind: symbolKind(heading), location, containerName: owner?.name };
}
