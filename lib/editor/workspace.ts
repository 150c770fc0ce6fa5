// Which program a file belongs to.
import { mayImport, type Source, type SourceFile } from "../diagnostics/source.ts";
import { resolveImports } from "../imports/resolve.ts";
import { Analysis } from "./analysis.ts";

/** The texts that an editor has, saved or not. */
export interface Texts {
  /** Nothing if there is no such file. It may also throw, to say why the file cannot be read. */
  read(name: string): string | undefined;
  /** The sources that might import one another. */
  names(): string[];
}

interface Kept {
  analysis: Analysis;
  /** What each file that was asked for held, missing ones too. */
  texts: Map<string, string | undefined>;
}

export class Workspace {
  #kept = new Map<string, Kept>();
  /** Each source that imports, with all the files of its program; the largest first. */
  #importers?: [string, Set<string>][];

  constructor(readonly texts: Texts) {}

  /** To be called when files may have come or gone, or changed their imports. Other changes are noticed. */
  forget(): void {
    this.#importers = undefined;
    this.#kept.clear();
  }

  /** A file with all that it imports. A part that needs more than that is seen within a program that imports it. */
  analyse(file: string): Analysis {
    const alone = this.#program(file);
    const codes = new Set(alone.problems.map(({ code }) => code));
    const isPart = !alone.program.classes.some(({ methods }) => methods.some(({ name }) => name.text === "main"));
    if (!isPart || !(codes.has("unknown-class") || codes.has("unknown-name") || alone.program.damaged)) return alone;
    const [root] = this.#rootsOver(file);
    const whole = root === undefined ? alone : this.#program(root);
    return whole.has(file) ? whole : alone;
  }

  /** Programs that between them hold a file and every source that imports it, directly or not. */
  programsOver(file: string): Analysis[] {
    this.#importers = undefined;
    const programs = this.#rootsOver(file).map((root) => this.#program(root));
    return programs.length > 0 ? programs : [this.#program(file)];
  }

  /** Every source of the workspace, with what it imports. */
  *programs(): Generator<[string, Analysis]> {
    for (const name of this.texts.names()) yield [name, this.#program(name)];
  }

  #rootsOver(file: string): string[] {
    this.#importers ??= this.texts.names()
      .filter((name) => mayImport(this.#tryToRead(name) ?? ""))
      .map((name): [string, Set<string>] => [name, new Set(this.#resolve(name).files.map(({ name }) => name))])
      .sort(([, a], [, b]) => b.size - a.size);
    const roots: string[] = [];
    const covered = new Set<string>();
    for (const [root, files] of this.#importers) {
      if (!files.has(file) || covered.has(root)) continue;
      roots.push(root);
      for (const name of files) covered.add(name);
    }
    return roots;
  }

  #program(root: string): Analysis {
    const kept = this.#kept.get(root);
    if (kept && [...kept.texts].every(([name, text]) => this.#tryToRead(name) === text)) return kept.analysis;
    const texts: Kept["texts"] = new Map();
    const analysis = new Analysis(this.#resolve(root, texts));
    this.#kept.set(root, { analysis, texts });
    return analysis;
  }

  #resolve(root: string, seen: Kept["texts"] = new Map()): Source {
    // A `Source` drops a byte-order mark, but an editor that sends one counts it as a column.
    const fileOf = (name: string, text: string): SourceFile => ({ name, text: text.replace(/^\ufeff/, " ") });
    seen.set(root, this.#tryToRead(root));
    return resolveImports([fileOf(root, seen.get(root) ?? "")], (name) => {
      seen.set(name, undefined);
      const text = this.texts.read(name);
      seen.set(name, text);
      return text === undefined ? undefined : fileOf(name, text);
    });
  }

  #tryToRead(name: string): string | undefined {
    try {
      return this.texts.read(name);
    } catch {
      return undefined;
    }
  }
}
