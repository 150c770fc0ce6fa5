// Places in a program, as the client names them.
import type { ProgramText } from "../../api/program.ts";
import { Refusal } from "../../diagnostics/diagnostic.ts";
import type { Position, Source } from "../../diagnostics/source.ts";
import { STANDARD_MODULES } from "../../std/embedded.ts";
import type { Dap } from "./library.ts";

/** What the adapter needs of a file system. The first two throw an error that says why, if they cannot read. */
export interface Files {
  readProgram(paths: string[]): ProgramText | Promise<ProgramText>;
  /** The parsed JSON of a state. */
  readState(path: string): unknown;
  /** The absolute path without links, if there is such a file. */
  realPath(path: string): string | undefined;
}

/** The numbers that the client gives to the first line and the first column. */
export interface Origin {
  line: number;
  column: number;
}

export class Sources {
  #described = new Map<string, Dap.Source>();

  constructor(readonly source: Source, private files: Files, readonly origin: Origin) {
    source.files.forEach(({ name }, index) => {
      // A path that the client gave goes back as it came, or a link would open the same file a second time.
      const path = STANDARD_MODULES.has(name) ? undefined : /^([\\/]|[a-z]:)/i.test(name) ? name : files.realPath(name);
      const described = path
        ? { name: path.replace(/^.*[\\/]/, ""), path }
        : { name: `${name}.rplpp`, sourceReference: index + 1, origin: "standard library" };
      this.#described.set(name, described);
    });
  }

  /** The program's name for a file of the client's, if it is part of the program. */
  nameOf({ path, sourceReference }: Dap.Source): string | undefined {
    if (sourceReference) return this.source.files[sourceReference - 1]?.name;
    const real = path && this.files.realPath(path);
    for (const [name, its] of this.#described) {
      if (its.path && (its.path === path || (real && this.files.realPath(its.path) === real))) return name;
    }
  }

  textOf(wanted: Dap.Source): string {
    const file = this.source.files.find(({ name }) => name === this.nameOf(wanted));
    if (!file) throw new Refusal({ code: "usage", message: "that file is not part of the program" });
    return file.text;
  }

  /** The protocol counts a column in UTF-16 units. */
  place({ file, line, column }: Position): { source?: Dap.Source; line: number; column: number } {
    const units = [...this.source.lineText(file, line) ?? ""].slice(0, column - 1).join("").length;
    return { source: this.#described.get(file), line: line - 1 + this.origin.line, column: units + this.origin.column };
  }
}
