/**
 * The `lsp` command. The command line loads it by a computed name, so it is exported only for packages to include it.
 *
 * @module
 */
import { Refusal } from "../diagnostics/diagnostic.ts";
import type { Files } from "../protocols/lsp/documents.ts";
import { readText, reasonFor } from "./files.ts";

/** Serves an editor on the standard streams, and returns the exit status. */
export async function execute(): Promise<number> {
  // The library looks at the environment as it loads, which we have no permission for. It needs nothing from there.
  process.env = {};
  const { serveLanguage } = await import("../protocols/lsp/server.ts");
  let copies: string | undefined;
  const saveCopy: Files["saveCopy"] = (name, text) => {
    const path = `${copies ??= Deno.makeTempDirSync({ prefix: "rooplpp-" })}/${name}`;
    Deno.mkdirSync(path.replace(/[^/]*$/, ""), { recursive: true });
    Deno.writeTextFileSync(path, text, { mode: 0o444 });
    return path;
  };
  try {
    return await serveLanguage(process.stdin, process.stdout, { read, list, saveCopy });
  } finally {
    if (copies) Deno.removeSync(copies, { recursive: true });
  }
}

function read(path: string): string | undefined {
  try {
    if (!Deno.statSync(path).isFile) throw new Error("it is a folder or a device, not a file");
    return readText(path, { mayBeEmpty: true }).text;
  } catch (error) {
    if (error instanceof Deno.errors.NotFound) return undefined;
    throw error instanceof Refusal ? error : new Error(reasonFor(error, "read"));
  }
}

function list(folder: string): ReturnType<Files["list"]> {
  try {
    return Array.from(Deno.readDirSync(folder), ({ name, isDirectory }) => ({ name, isFolder: isDirectory }));
  } catch {
    return [];
  }
}
