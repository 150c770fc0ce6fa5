// Following imports through the file system, where one file may have many names.
import { Refusal } from "../diagnostics/diagnostic.ts";
import type { Source, SourceFile } from "../diagnostics/source.ts";
import { resolveImports } from "../imports/resolve.ts";
import { readText, realPathOf, reasonFor } from "./files.ts";

/** `given` are the contents of `paths`. */
export function withImports(paths: string[], given: SourceFile[]): Source {
  const byRealPath = new Map<string, SourceFile>();
  const files = given.map((file, index) => {
    const real = paths[index] === "-" ? undefined : realPathOf(paths[index]);
    if (real && !byRealPath.has(real)) byRealPath.set(real, file);
    return real ? byRealPath.get(real)! : file;
  });
  return resolveImports(files, (name, { path, from }) => {
    // A link imports from beside the file that it leads to. A pipe has no folder, and uses the working one.
    const folder = /^([\\/]|[a-z]:)/i.test(path) ? "" : realPathOf(from)?.replace(/[^\\/]*$/, "") ?? "./";
    try {
      const real = realPathOf(folder + path);
      if (real && byRealPath.has(real)) return byRealPath.get(real);
      if (!Deno.statSync(folder + path).isFile) throw new Error("it is a folder or a device, not a file");
      const file = { name: realPathOf(name) === real ? name : real!, text: readText(real!, { mayBeEmpty: true }).text };
      byRealPath.set(real!, file);
      return file;
    } catch (error) {
      if (error instanceof Deno.errors.NotFound) return undefined;
      throw error instanceof Refusal ? error : new Error(reasonFor(error, "read"));
    }
  });
}
