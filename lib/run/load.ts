// From files to a program. It is apart from `program.ts` so that running a `.pal` does not load the compiler.
import { checkSource } from "../check/check.ts";
import { generate } from "../codegen/generate.ts";
import type { Options } from "../codegen/map.ts";
import type { Source } from "../diagnostics/source.ts";
import { isPal, type Loaded, type Loading, loadPal } from "./program.ts";

export function load(source: Source, options: Options): Loading {
  if (isPal(source)) return loadPal(source);
  const { accepted, ...found } = checkSource(source);
  if (!accepted) return found;
  const { program, declarations } = accepted;
  const rebuild = (options: Options): Loaded => {
    const compiled = generate(program, options);
    return { source, image: compiled.image, compiled, declarations, rebuild, spans: [], results: [] };
  };
  return { ...found, loaded: rebuild(options) };
}
