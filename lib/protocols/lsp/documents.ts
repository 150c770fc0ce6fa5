// The editor's open documents and the files around them. The editor says URIs, and `lib/editor` names of files.
import { fileURLToPath, pathToFileURL } from "node:url";
import type { Analysis, Location } from "../../editor/analysis.ts";
import { Workspace } from "../../editor/workspace.ts";
import { nameFrom, tidyName } from "../../imports/names.ts";
import { STANDARD_MODULES } from "../../std/embedded.ts";
import * as lsp from "./library.ts";

/** All that the server needs of a file system. */
export interface Files {
  /** A file's text, or nothing if there is no such file. What it throws is shown as the reason. */
  read(path: string): string | undefined;
  /** A folder's entries, or none if it cannot be read. */
  list(folder: string): { name: string; isFolder: boolean }[];
  /** Writes a text to a temporary file of that name, for the editor to show, and returns its path. */
  saveCopy(name: string, text: string): string;
}

/** Looking for sources stops after so many entries, in case the editor was started in a home folder. */
const MAX_ENTRIES = 50_000;

export class Documents {
  readonly workspace: Workspace;
  /** The URIs of the editor's folders. */
  folders: string[] = [];
  #open = new Map<string, lsp.TextDocument>();
  /** The URIs of the copies of standard modules. */
  #copies = new Map<string, string>();

  /** `onChange` is called when any text may have changed, with the URI of an open document that has. */
  constructor(connection: lsp.Connection, private files: Files, onChange: (uri?: string) => void) {
    this.workspace = new Workspace({
      read: (name) => this.#open.get(name)?.getText() ?? files.read(name),
      names: () => this.#sources(),
    });
    const onFilesChange = (): void => {
      this.workspace.forget();
      onChange();
    };
    const synced = new lsp.TextDocuments(lsp.TextDocument);
    synced.onDidChangeContent(({ document }) => {
      this.#open.set(this.nameOf(document.uri), document);
      onChange(document.uri);
    });
    synced.onDidClose(({ document }) => {
      this.#open.delete(this.nameOf(document.uri));
      onFilesChange();
    });
    synced.onDidOpen(onFilesChange);
    synced.onDidSave(onFilesChange);
    connection.onDidChangeWatchedFiles(onFilesChange);
    synced.listen(connection);
  }

  get open(): ReadonlyMap<string, lsp.TextDocument> {
    return this.#open;
  }

  /** The program that an open document belongs to. Assembly has none. */
  find({ uri }: lsp.TextDocumentIdentifier): { analysis: Analysis; file: string } | undefined {
    const file = this.nameOf(uri);
    return this.#open.has(file) && !/\.pal$/i.test(file) ? { analysis: this.workspace.analyse(file), file } : undefined;
  }

  nameOf(uri: string): string {
    for (const [module, copy] of this.#copies) if (pathOf(copy) === pathOf(uri)) return module;
    return pathOf(uri) ?? uri;
  }

  uriOf(name: string): string {
    const text = STANDARD_MODULES.get(name);
    if (text !== undefined && !this.#copies.has(name)) {
      try {
        this.#copies.set(name, pathToFileURL(this.files.saveCopy(`${name}.rplpp`, text)).href);
      } catch {
        // The editor cannot open this, but the diagnostic that points here is still worth having.
        return `rooplpp:${name}`;
      }
    }
    return this.#open.get(name)?.uri ?? this.#copies.get(name) ?? pathToFileURL(name).href;
  }

  location({ file, range }: Location): lsp.Location {
    return { uri: this.uriOf(file), range };
  }

  /** A new text with the line ends that its document has. */
  withLineEnds(file: string, text: string): string {
    return text.replaceAll("\n", /\r\n?|\n/.exec(this.#open.get(file)?.getText() ?? "")?.[0] ?? "\n");
  }

  /** The open documents, the sources beside them, and those in the editor's folders. */
  #sources(): string[] {
    const found = new Set(this.#open.keys());
    let entries = 0;
    const search = (folder: string, isDeep: boolean): void => {
      for (const { name, isFolder } of entries < MAX_ENTRIES ? this.files.list(folder) : []) {
        const path = tidyName(`${folder}/${name}`);
        entries++;
        if (!isFolder && /\.(rplpp|rpl)$/.test(name)) found.add(path);
        else if (isFolder && isDeep && !/^\.|^node_modules$/.test(name)) search(path, true);
      }
    };
    const saved = [...this.#open].filter(([name, { uri }]) => pathOf(uri) === name);
    for (const folder of new Set(saved.map(([name]) => nameFrom(name, ".")))) search(folder, false);
    for (const folder of this.folders.flatMap((uri) => pathOf(uri) ?? [])) search(folder, true);
    return [...found];
  }
}

/** Nothing for a document that is no file, such as one that was never saved. */
function pathOf(uri: string): string | undefined {
  try {
    return tidyName(fileURLToPath(uri));
  } catch {
    return undefined;
  }
}
