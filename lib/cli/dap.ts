/**
 * The `dap` command. The command line loads it by a computed name, so it is exported only for packages to include it.
 *
 * @module
 */
import { serveDebugging } from "../protocols/dap/adapter.ts";
import { readProgram } from "./arguments.ts";
import { cannotRead, readState, realPathOf } from "./files.ts";
import { Status } from "./terminal.ts";

/** Serves an editor on the standard streams, and returns the exit status. */
export async function execute(): Promise<number> {
  await serveDebugging(process.stdin, process.stdout, {
    readProgram: (paths) => readProgram(paths.map(plainFile)),
    readState: (path) => readState(plainFile(path)),
    realPath: realPathOf,
  });
  return Status.done;
}

/** Standard input carries the protocol, and any other pipe might never end. */
function plainFile(path: string): string {
  if (path === "-" || /^\/(dev|proc)\/(?!shm\/)/.test(path) || (realPathOf(path) && !Deno.statSync(path).isFile)) {
    throw cannotRead(path, "it is a folder or a device, not a file");
  }
  return path;
}
