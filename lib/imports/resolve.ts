// From the files that were named to all the files of a program.
import { LIMITS } from "../diagnostics/limits.ts";
import { type Import, mayImport, plainText, shorten, Source, type SourceFile } from "../diagnostics/source.ts";
import { didYouMean, nearest } from "../diagnostics/suggest.ts";
import { isPalFile } from "../pisa/reader.ts";
import { STANDARD_MODULES } from "../std/embedded.ts";
import { lex } from "../syntax/lexer.ts";
import { nameFrom, tidyName } from "./names.ts";

/**
 * Supplies a file that a program imports. `name` is the `path` of the `import`, taken relative to the file `from`.
 *
 * It returns the file's text, or a whole file if that goes by another name. If there is no such file, it returns
 * `undefined`, or throws an error whose message says why.
 */
export type ImportReader = (name: string, written: { path: string; from: string }) => string | SourceFile | undefined;

/** Puts the files that each file imports before it, each once. It needs only tokens, so the files need not parse. */
export function resolveImports(files: SourceFile[], readImport?: ImportReader): Source {
  const resolver = new Resolver(files, readImport);
  for (const file of files) resolver.add(file, 0);
  return new Source(resolver.ordered, resolver.imports);
}

interface Advice {
  hint?: string;
  /** The path that the hint says to write. */
  instead?: string;
}

type Failure = Advice & { message: string };

class Resolver {
  readonly ordered: SourceFile[] = [];
  readonly imports: Import[] = [];
  /** Every file met so far, by its tidy name. */
  #known = new Map<string, SourceFile>();
  #added = new Set<SourceFile>();
  /** The characters read, and those of them that have their place in the joined text. */
  #read = 0;
  #placed = 0;

  constructor(given: SourceFile[], private readImport?: ImportReader) {
    for (const file of given) this.#meet(file);
  }

  add(named: SourceFile, depth: number): void {
    const file = this.#meet(named);
    if (this.#added.has(file)) return;
    this.#added.add(file);
    const text = plainText(file.text);
    this.#read += text.length;
    const imports = (isPalFile(file) ? [] : importsIn(text)).map((written) => {
      const found = this.#find(written.path, file.name, depth);
      if (!("message" in found)) this.add(found, depth + 1);
      return { ...written, found };
    });
    for (const { span: { start, end }, path, found } of imports) {
      const span = { start: this.#placed + start, end: this.#placed + end };
      if ("message" in found) {
        const { message, hint, instead } = found;
        const fix = instead ? [{ span, text: `"${instead}"` }] : undefined;
        this.imports.push({ span, path, failure: { message, hint, fix } });
      } else this.imports.push({ span, path, file: found.name });
    }
    this.ordered.push(file);
    this.#placed += text.length + 1;
  }

  /** The first file that had this name and text. A caller may give one name to different texts. */
  #meet(file: SourceFile): SourceFile {
    const name = tidyName(file.name);
    if (!this.#known.has(name)) this.#known.set(name, file);
    const first = this.#known.get(name)!;
    return first.text === file.text ? first : file;
  }

  #find(path: string, from: string, depth: number): SourceFile | Failure {
    const failure = (reason: string, advice?: Advice): Failure => ({
      message: `cannot import "${shorten(path)}": ${reason}`,
      ...advice,
    });
    const isStandard = path.startsWith("std/");
    const name = isStandard ? path : nameFrom(from, path);
    const known = this.#known.get(name);
    if (known) return known;
    if (isStandard) {
      const text = STANDARD_MODULES.get(path);
      return text === undefined ? failure("the standard library has no such module", moduleHint(path)) : { name, text };
    }
    // These two end a chain of ever new files.
    if (depth >= LIMITS.nesting) return failure(`imports are nested more than ${LIMITS.nesting} deep`);
    if (this.#read > LIMITS.sourceLength) return failure("the program is too long already");
    if (!this.readImport) {
      return failure(
        `no file of the program is named ${name}`,
        pathHint(path) ?? { hint: "give that file too, or `readImport`" },
      );
    }
    let answer: ReturnType<ImportReader>;
    try {
      answer = this.readImport(name, { path, from });
    } catch (error) {
      return failure(error instanceof Error ? error.message : String(error));
    }
    if (answer === undefined || answer === null) {
      return failure(
        "there is no such file",
        pathHint(path) ?? { hint: `the path is relative to this file, so it means ${name}` },
      );
    }
    const file = typeof answer === "string" ? { name, text: answer } : answer;
    if (!isSourceFile(file)) return failure("`readImport` must return a string or a `{ name, text }`, and at once");
    return isPalFile(file) ? failure("it is a .pal file", { hint: "import its source instead" }) : this.#meet(file);
  }
}

export function isSourceFile(file: Partial<SourceFile> | undefined): boolean {
  return typeof file?.name === "string" && typeof file.text === "string";
}

/** A string follows a name nowhere else. If it is not at the top, the parser says so. */
function importsIn(text: string): Import[] {
  if (text.length > LIMITS.sourceLength || !mayImport(text)) return [];
  const { tokens } = lex(text);
  return tokens.filter(({ kind }, index) => kind === "string" && tokens[index - 1]?.text === "import")
    .map(({ value, start, end }) => ({ path: value as string, span: { start, end } }));
}

function moduleHint(path: string): Advice {
  const modules = [...STANDARD_MODULES.keys()];
  const bare = path.replace(/\.\w+$/, "");
  if (STANDARD_MODULES.has(bare)) return { hint: `leave out the extension: \`import "${bare}"\``, instead: bare };
  const hint = didYouMean(bare, modules) ??
    `there are ${modules.join(", ")}; for a folder of your own, write "./${shorten(path)}"`;
  return { hint, instead: nearest(bare, modules) };
}

function pathHint(path: string): Advice | undefined {
  const module = `std/${path}`;
  if (STANDARD_MODULES.has(module)) {
    return { hint: `for the standard library, write \`import "${module}"\``, instead: module };
  }
  if (!/^[\w/-]*\w$/.test(path)) return undefined;
  return { hint: `a file is named with its extension: \`import "${shorten(path)}.rplpp"\``, instead: `${path}.rplpp` };
}
