import { Refusal } from "../diagnostics/diagnostic.ts";
import { LIMITS } from "../diagnostics/limits.ts";
import type { SourceFile } from "../diagnostics/source.ts";
import { decode, type Decoded } from "./decode.ts";

/** A path, or `-` for standard input. */
export function readText(path: string, { mayBeEmpty = false } = {}): SourceFile & Decoded {
  const name = path === "-" ? "<stdin>" : path;
  const refuse = (reason: string): never => {
    throw cannotRead(name, reason);
  };
  let bytes: Uint8Array | undefined;
  try {
    bytes = readBytes(path);
  } catch (error) {
    refuse(reasonFor(error, "read"));
  }
  const decoded = decode(bytes ?? refuse(`it is larger than ${LIMITS.fileBytes / 2 ** 20} MiB`)) ??
    refuse("it is not a text file");
  return decoded.text === "" && !mayBeEmpty ? refuse("it is empty") : { name, ...decoded };
}

export function cannotRead(name: string, reason: string): Refusal {
  return new Refusal({ code: "unreadable-input", message: `cannot read ${name}: ${reason}` });
}

function readBytes(path: string): Uint8Array | undefined {
  const file = path === "-" ? undefined : Deno.openSync(path);
  try {
    const { isDirectory = false, size = 0 } = file?.statSync() ?? {};
    if (isDirectory) throw new Deno.errors.IsADirectory();
    // A pipe or a device has no size, so the limit is also checked while reading.
    let bytes = new Uint8Array(size > LIMITS.fileBytes ? 0 : size + 4096);
    for (let length = 0; bytes.length > 0 && length <= LIMITS.fileBytes;) {
      if (length === bytes.length) {
        bytes = new Uint8Array(bytes.buffer.transfer(Math.min(length * 2, LIMITS.fileBytes + 1)));
      }
      const count = readSome(file ?? Deno.stdin, bytes.subarray(length));
      if (count === null) return bytes.subarray(0, length);
      length += count;
    }
  } finally {
    file?.close();
  }
}

export function readState(path: string): unknown {
  const { name, text } = readText(path);
  try {
    // Outside strings, which hold only names here, any kind of space separates.
    return JSON.parse(text.replace(/[\u00a0\u2007\u202f\u3000]/g, " "));
  } catch (error) {
    throw new Refusal({
      code: "bad-state",
      message: `${name} is not JSON: ${(error as Error).message.replace(/\s+/g, " ")}`,
      hint: "a state is what `run --json` prints",
    });
  }
}

/** The one name of a file that links and `..` give many, if there is such a file. */
export function realPathOf(path: string): string | undefined {
  try {
    return Deno.realPathSync(path);
  } catch {
    return undefined;
  }
}

/** Fills as much of the buffer as has arrived, from a file or from standard input. Gives `null` at the end. */
export function readSome(file: Pick<Deno.FsFile, "readSync">, buffer: Uint8Array): number | null {
  return patiently(() => file.readSync(buffer));
}

export function writeAll(file: Pick<Deno.FsFile, "writeSync">, bytes: Uint8Array): void {
  for (let written = 0; written < bytes.length;) written += patiently(() => file.writeSync(bytes.subarray(written)));
}

/** A parent such as Node may hand down a pipe that does not wait for its other end, so the waiting is done here. */
export function patiently<Result>(attempt: () => Result): Result {
  for (let milliseconds = 0.1;; milliseconds = Math.min(milliseconds * 2, 20)) {
    try {
      return attempt();
    } catch (error) {
      if (!wouldBlock(error)) throw error;
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, milliseconds);
    }
  }
}

export function wouldBlock(error: unknown): boolean {
  return error instanceof Deno.errors.WouldBlock || (error as { code?: string }).code === "EAGAIN";
}

export function reasonFor(error: unknown, action: "read" | "write"): string {
  const { NotCapable, NotFound, IsADirectory, PermissionDenied } = Deno.errors;
  if (error instanceof NotCapable) {
    if (error.message.includes("--allow-all")) {
      return "Deno opens such a path, as under /dev or on a network drive, only with -A after `deno run`; " +
        `or use \`-\` for standard ${action === "read" ? "input" : "output"}`;
    }
    return `Deno has no permission to; add ${action === "read" ? "-R" : "-W"} after \`deno run\``;
  }
  if (error instanceof NotFound) return action === "read" ? "there is no such file" : "its folder does not exist";
  if (error instanceof IsADirectory) return "it is a folder";
  if (error instanceof PermissionDenied) return "permission denied";
  return (error as Error).message.replace(/ \(os error.*/s, "");
}
