// The language server: what it can do, and which of `lib/editor`'s functions answers each request.
import type { Readable, Writable } from "node:stream";
import { format } from "../../api/rewrite.ts";
import { type Edit, Refusal } from "../../diagnostics/diagnostic.ts";
import type { Span } from "../../diagnostics/source.ts";
import type { Analysis } from "../../editor/analysis.ts";
import { complete } from "../../editor/completion.ts";
import { hover, signatureHelp } from "../../editor/hover.ts";
import { afterEnter, afterSpace, editsTowards } from "../../editor/indentation.ts";
import { insertInverse } from "../../editor/inverse.ts";
import { type Action, quickFixes } from "../../editor/problems.ts";
import { definition, references, renamable, rename } from "../../editor/references.ts";
import { folds, headings, highlights } from "../../editor/structure.ts";
import { connect } from "./connection.ts";
import { Publisher, toDiagnostic } from "./diagnostics.ts";
import { Documents, type Files } from "./documents.ts";
import { inverseOfProgram } from "./inverse.ts";
import * as lsp from "./library.ts";
import {
  toCompletionItems,
  toDocumentSymbol,
  toHover,
  toSignatureHelp,
  toSymbolInformation,
  toTextEdit,
} from "./translate.ts";

const CAPABILITIES: lsp.ServerCapabilities = {
  textDocumentSync: { openClose: true, change: lsp.TextDocumentSyncKind.Incremental, save: true },
  completionProvider: { triggerCharacters: [".", ":", '"'] },
  signatureHelpProvider: { triggerCharacters: ["(", ","] },
  hoverProvider: true,
  definitionProvider: true,
  referencesProvider: true,
  renameProvider: { prepareProvider: true },
  documentHighlightProvider: true,
  documentSymbolProvider: true,
  workspaceSymbolProvider: true,
  foldingRangeProvider: true,
  codeActionProvider: { codeActionKinds: [lsp.CodeActionKind.QuickFix, lsp.CodeActionKind.RefactorRewrite] },
  documentFormattingProvider: true,
  documentOnTypeFormattingProvider: { firstTriggerCharacter: "\n", moreTriggerCharacter: [" "] },
};

/** Answers an editor until it says `exit` or closes `input`. The result is the exit status. */
export function serveLanguage(input: Readable, output: Writable, files: Files): Promise<number> {
  const { connection, finished } = connect(input, output);
  new Server(connection, files);
  connection.listen();
  return finished;
}

class Server {
  #documents: Documents;
  #client: lsp.ClientCapabilities = {};

  constructor(private connection: lsp.Connection, files: Files) {
    this.#documents = new Documents(connection, files, (uri) => publisher.schedule(uri));
    const publisher = new Publisher(connection, this.#documents);
    connection.onShutdown(() => publisher.flush());
    connection.onExit(() => publisher.flush());
    this.#start();
    this.#explain();
    this.#navigate();
    this.#edit();
  }

  #start(): void {
    const { connection } = this;
    const documents = this.#documents;
    connection.onInitialize(({ capabilities, workspaceFolders, rootUri }) => {
      this.#client = capabilities;
      documents.folders = workspaceFolders?.map(({ uri }) => uri) ?? (rootUri ? [rootUri] : []);
      return { capabilities: CAPABILITIES, serverInfo: { name: "rooplpp" } };
    });
    connection.onInitialized(() => {
      if (!this.#client.workspace?.didChangeWatchedFiles?.dynamicRegistration) return;
      const watchers = [{ globPattern: "**/*.{rplpp,rpl}" }];
      // Without the watcher, a change on disk is still seen at the next keystroke.
      connection.client.register(lsp.DidChangeWatchedFilesNotification.type, { watchers }).catch(() => {});
    });
  }

  #explain(): void {
    const { connection } = this;
    connection.onHover(this.#atCursor((analysis, offset) => {
      const found = hover(analysis, offset);
      return found && toHover(analysis, found, this.#client);
    }));
    connection.onSignatureHelp(this.#atCursor((analysis, offset) => {
      const found = signatureHelp(analysis, offset);
      return found && toSignatureHelp(found);
    }));
    connection.onRequest("rooplpp/inverse", this.#inFile(inverseOfProgram));
    connection.onCompletion(this.#atCursor((analysis, offset, { context }) => {
      const completions = complete(analysis, offset, this.#documents.workspace.texts.names);
      // Only one of `..` and `.`, or of `:` and `::`, asks for names.
      const isStray = context?.triggerCharacter && /(\.\.|[^:]:)$/.test(analysis.source.text.slice(offset - 2, offset));
      return isStray ? [] : toCompletionItems(analysis, completions, this.#client);
    }));
  }

  #navigate(): void {
    const { connection } = this;
    const documents = this.#documents;
    connection.onDefinition(this.#atCursor((analysis, offset) => {
      const span = definition(analysis, offset);
      return span && documents.location(analysis.locate(span));
    }));
    connection.onReferences(this.#atCursor((analysis, offset, { context }) => {
      return references(documents.workspace, analysis, offset, context?.includeDeclaration)
        .map((location) => documents.location(location));
    }));
    connection.onDocumentHighlight(this.#atCursor((analysis, offset) => {
      return highlights(analysis, offset).map((span) => ({ range: analysis.locate(span).range }));
    }));
    connection.onFoldingRanges(this.#inFile(folds));
    connection.onDocumentSymbol(this.#inFile((analysis, file) => {
      return this.#client.textDocument?.documentSymbol?.hierarchicalDocumentSymbolSupport
        ? headings(analysis, file).map((heading) => toDocumentSymbol(analysis, heading))
        : this.#symbols(analysis, file);
    }));
    connection.onWorkspaceSymbol(({ query }) =>
      Array.from(documents.workspace.programs(), ([file, analysis]) => this.#symbols(analysis, file)).flat()
        .filter(({ name }) => name.toLowerCase().includes(query.toLowerCase()))
    );
  }

  #symbols(analysis: Analysis, file: string): lsp.SymbolInformation[] {
    return headings(analysis, file).flatMap((heading) => [heading, ...heading.members])
      .map((heading) => toSymbolInformation(heading, this.#documents.location(analysis.locate(heading.span))));
  }

  #edit(): void {
    const { connection } = this;
    const documents = this.#documents;
    connection.onPrepareRename(
      this.#atCursor((analysis, offset) => analysis.locate(renamable(analysis, offset)).range),
    );
    connection.onRenameRequest(this.#atCursor((analysis, offset, { newName }) => {
      const changes: Record<string, lsp.TextEdit[]> = {};
      for (const { file, range } of rename(documents.workspace, analysis, offset, newName)) {
        (changes[documents.uriOf(file)] ??= []).push({ range, newText: newName });
      }
      return { changes };
    }));
    connection.onCodeAction(this.#inFile((analysis, file, { range, context }) => {
      const [start, end] = [range.start, range.end].map((point) => analysis.offsetAt(file, point));
      return this.#actions(analysis, file, { start, end })
        .filter(({ kind }) => context?.only?.some((wanted) => `${kind}.`.startsWith(`${wanted}.`)) ?? true);
    }));
    connection.onDocumentFormatting(this.#inFile((analysis, file) => {
      const written = documents.open.get(file)!.getText();
      const { text } = format({ name: file, text: written });
      // A byte-order mark stays. In the analysis it is a space.
      const mark = written.startsWith("\ufeff") ? " " : "";
      return text === undefined ? [] : this.#textEdits(analysis, file, editsTowards(analysis, file, mark + text));
    }));
    connection.onDocumentOnTypeFormatting(this.#inFile((analysis, file, { position, options, ch }) => {
      const unit = options.insertSpaces ? " ".repeat(options.tabSize) : "\t";
      const indent = ch === " " ? afterSpace : afterEnter;
      return this.#textEdits(analysis, file, indent(analysis, analysis.offsetAt(file, position), unit));
    }));
  }

  #actions(analysis: Analysis, file: string, selection: Span): lsp.CodeAction[] {
    const documents = this.#documents;
    const toAction = ({ title, edits }: Action, kind: string): lsp.CodeAction => {
      return { title, kind, edit: { changes: { [documents.uriOf(file)]: this.#textEdits(analysis, file, edits) } } };
    };
    const inverse = insertInverse(analysis, selection);
    return [
      ...quickFixes(analysis, selection).map((fix) => ({
        ...toAction(fix, lsp.CodeActionKind.QuickFix),
        diagnostics: [toDiagnostic(documents, analysis, fix.problem)],
        isPreferred: true,
      })),
      ...inverse ? [toAction(inverse, lsp.CodeActionKind.RefactorRewrite)] : [],
    ];
  }

  #textEdits(analysis: Analysis, file: string, edits: Edit[]): lsp.TextEdit[] {
    return edits.map(({ span, text }) =>
      toTextEdit(analysis, { span, text: this.#documents.withLineEnds(file, text) })
    );
  }

  /** A handler for requests about a document. The library turns whatever else is thrown into an error response. */
  #inFile<Request extends { textDocument: lsp.TextDocumentIdentifier }, Answer>(
    answer: (analysis: Analysis, file: string, request: Request) => Answer | undefined,
  ): (request: Request) => Answer | null {
    return (request) => {
      try {
        const found = this.#documents.find(request.textDocument);
        return (found && answer(found.analysis, found.file, request)) ?? null;
      } catch (error) {
        throw error instanceof Refusal ? new lsp.ResponseError(lsp.LSPErrorCodes.RequestFailed, error.message) : error;
      }
    };
  }

  #atCursor<Request extends lsp.TextDocumentPositionParams, Answer>(
    answer: (analysis: Analysis, offset: number, request: Request) => Answer | undefined,
  ): (request: Request) => Answer | null {
    return this.#inFile((analysis, file, request) =>
      answer(analysis, analysis.offsetAt(file, request.position), request)
    );
  }
}
