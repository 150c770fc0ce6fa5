// A compiled program as a `.pal` file that a student can follow: each source line above its instructions.
import type { Source } from "../diagnostics/source.ts";
import { writePal } from "../pisa/writer.ts";
import type { Compiled } from "./map.ts";

export function listing(compiled: Compiled, source: Source): ReturnType<typeof writePal> {
  const headings = new Map(compiled.units.map(({ start, name, method }) => [start, method ? `method ${name}` : name]));
  headings.set(
    compiled.memory.mainObject,
    "the main object, method tables, the allocator's variables, and the start of the stack",
  );
  let lastLine = -1;
  return writePal(compiled.image, {
    names: compiled.names,
    addressImmediates: compiled.addressImmediates,
    comments(address: number): string[] {
      const heading = headings.get(address);
      if (heading !== undefined) {
        lastLine = -1;
        return ["", `---- ${heading} ----`];
      }
      const start = compiled.origins[address]?.span.start;
      if (start === undefined || source.lineIndex(start) === lastLine) return [];
      lastLine = source.lineIndex(start);
      const { file, line } = source.line(start);
      const text = source.slice(source.lineSpan(lastLine)).trim().slice(0, 300);
      return [`${source.files.length > 1 ? `${file}:` : ""}${line}: ${text}`];
    },
  });
}
