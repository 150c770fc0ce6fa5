// As much of `Deno` as the commands `lsp` and `dap` use, on Node. So the editor reads files just as the command line
// does: with the same encodings, limits, links and messages. The build fails if they use anything more.
import * as fs from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";

/** Asked for now, since the language server empties the environment. */
const TEMPORARY = tmpdir();

/** A class that Node's errors with one of these codes are instances of. */
function errorClass(...codes: string[]): new () => Error {
  return class extends Error {
    code = codes[0];

    static override [Symbol.hasInstance](error?: { code?: string }): boolean {
      return codes.includes(error?.code ?? "");
    }
  };
}

function infoOf(stats: fs.Stats): Pick<Deno.FileInfo, "isFile" | "isDirectory" | "size"> {
  return { isFile: stats.isFile(), isDirectory: stats.isDirectory(), size: stats.size };
}

export const DENO_ON_NODE = {
  errors: {
    IsADirectory: errorClass("EISDIR"),
    NotCapable: errorClass(),
    NotFound: errorClass("ENOENT"),
    PermissionDenied: errorClass("EACCES", "EPERM"),
    WouldBlock: errorClass("EAGAIN"),
  },
  /** It carries the protocol, and is never read as a file. */
  stdin: undefined,
  openSync(path: string): object {
    const file = fs.openSync(path, "r");
    return {
      statSync: () => infoOf(fs.fstatSync(file)),
      readSync: (buffer: Uint8Array) => fs.readSync(file, buffer) || null,
      close: () => fs.closeSync(file),
    };
  },
  statSync: (path: string): object => infoOf(fs.statSync(path)),
  realPathSync: fs.realpathSync,
  readDirSync: (path: string): object[] =>
    fs.readdirSync(path, { withFileTypes: true }).map((entry) => ({
      name: entry.name,
      isDirectory: entry.isDirectory(),
    })),
  makeTempDirSync: ({ prefix }: { prefix: string }): string => fs.mkdtempSync(join(TEMPORARY, prefix)),
  mkdirSync: fs.mkdirSync,
  writeTextFileSync: fs.writeFileSync,
  removeSync: fs.rmSync,
};
