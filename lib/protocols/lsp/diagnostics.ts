// Keeps the editor's list of problems up to date.
import type { Problem } from "../../diagnostics/diagnostic.ts";
import type { Analysis } from "../../editor/analysis.ts";
import { explanation, problemsIn } from "../../editor/problems.ts";
import type { Documents } from "./documents.ts";
import * as lsp from "./library.ts";

/** Changes that arrive within so many milliseconds are checked together. */
const DELAY = 10;

export class Publisher {
  #timer?: ReturnType<typeof setTimeout>;
  /** For each URI, what was last published, as JSON. */
  #published = new Map<string, string>();

  constructor(private connection: lsp.Connection, private documents: Documents) {}

  /** A document that has been `touched` gets its problems again, even if they are the same. */
  schedule(touched?: string): void {
    if (touched) this.#published.set(touched, "");
    this.#timer ??= setTimeout(() => this.flush(), DELAY);
  }

  /** Publishes now what is scheduled. */
  flush(): void {
    if (this.#timer === undefined) return;
    clearTimeout(this.#timer);
    this.#timer = undefined;
    const stale = this.#published;
    this.#published = new Map();
    for (const parameters of this.#current()) {
      const json = JSON.stringify(parameters);
      if (stale.get(parameters.uri) !== json) this.connection.sendDiagnostics(parameters);
      this.#published.set(parameters.uri, json);
      stale.delete(parameters.uri);
    }
    for (const uri of stale.keys()) this.connection.sendDiagnostics({ uri, diagnostics: [] });
  }

  /** The problems of the open documents, and of the files that they need. */
  #current(): lsp.PublishDiagnosticsParams[] {
    const { documents } = this;
    const current = new Map<string, lsp.PublishDiagnosticsParams>();
    for (const [file, { uri, version }] of documents.open) {
      try {
        const analysis = documents.find({ uri })?.analysis;
        for (const { name } of analysis?.source.files ?? []) {
          const problems = problemsIn(analysis!, name);
          if (name !== file && (problems.length === 0 || documents.open.has(name))) continue;
          const diagnostics = problems.map((problem) => toDiagnostic(documents, analysis!, problem));
          current.set(name, { uri: documents.uriOf(name), ...(name === file && { version }), diagnostics });
        }
      } catch (error) {
        const start = { line: 0, character: 0 };
        const message = `rooplpp has a bug: ${error}\nhint: please report it, with the program`;
        current.set(file, { uri, version, diagnostics: [{ range: { start, end: start }, code: "internal", message }] });
      }
    }
    return [...current.values()];
  }
}

export function toDiagnostic(documents: Documents, analysis: Analysis, problem: Problem): lsp.Diagnostic {
  const { severity, code, span, label, related = [] } = problem;
  const labels = span && label ? [[span, label] as const, ...related] : related;
  return {
    range: analysis.locate(span ?? analysis.beginning).range,
    severity: severity === "warning" ? lsp.DiagnosticSeverity.Warning : lsp.DiagnosticSeverity.Error,
    code,
    source: "rooplpp",
    message: explanation(problem),
    relatedInformation: labels.map(([span, message]) => ({
      location: documents.location(analysis.locate(span)),
      message,
    })),
  };
}
