import { Refusal } from "../diagnostics/diagnostic.ts";
import { LIMITS } from "../diagnostics/limits.ts";
import { mayImport, Source, type SourceFile } from "../diagnostics/source.ts";
import { decode, type Decoded } from "./decode.ts";

/** The files named, after those that they import. A lone file without imports does not load the code for that. */
export async function readProgram(paths: string[]): Promise<Source> {
  const files = paths.map((path) => readText(path));
  if (files.length === 1 && !mayImport(files[0].text)) return new Source(files);
  return (await import("./imports.ts")).withImports(paths, files);
}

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
      const count = (file ?? Deno.stdin).readSync(bytes.subarray(length));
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

/** Writes beside the file and then renames, so that a failure leaves the old contents whole. */
export function replaceFile(path: string, bytes: Uint8Array): void {
  try {
    const old = statIfReadable(path);
    if (old?.isDirectory) throw new Deno.errors.IsADirectory();
    if (old && !old.isFile) return Deno.writeFileSync(path, bytes);
    if (old?.mode && !(old.mode & 0o222)) throw new Deno.errors.PermissionDenied();
    const target = old ? Deno.realPathSync(path) : path;
    const temporary = `${target}.${Deno.pid}.tmp`;
    const file = Deno.openSync(temporary, { write: true, createNew: true });
    try {
      try {
        writeAll(file, bytes);
      } finally {
        file.close();
      }
      if (old?.mode && Deno.build.os !== "windows") Deno.chmodSync(temporary, old.mode & 0o7777);
      Deno.renameSync(temporary, target);
    } catch (error) {
      Deno.removeSync(temporary);
      throw error;
    }
  } catch (error) {
    throw new Refusal({ code: "unwritable-output", message: `cannot write ${path}: ${reasonFor(error, "write")}` });
  }
}

export function isSameFile(one: string, other: string): boolean {
  const real = realPathOf(one);
  return real !== undefined && real === realPathOf(other);
}

/** The one name of a file that links and `..` give many, if there is such a file. */
export function realPathOf(path: string): string | undefined {
  try {
    return Deno.realPathSync(path);
  } catch {
    return undefined;
  }
}

function statIfReadable(path: string): Deno.FileInfo | undefined {
  try {
    return Deno.statSync(path);
  } catch {
    return undefined;
  }
}

export function writeAll(file: { writeSync(bytes: Uint8Array): number }, bytes: Uint8Array): void {
  for (let written = 0; written < bytes.length;) written += file.writeSync(bytes.subarray(written));
}

export function reasonFor(error: unknown, action: "read" | "write"): string {
  const { NotCapable, NotFound, IsADirectory, PermissionDenied } = Deno.errors;
  if (error instanceof NotCapable) {
    return `Deno has no permission to; add ${action === "read" ? "-R" : "-W"} after \`deno run\``;
  }
  if (error instanceof NotFound) return action === "read" ? "there is no such file" : "its folder does not exist";
  if (error instanceof IsADirectory) return "it is a folder";
  if (error instanceof PermissionDenied) return "permission denied";
  return (error as Error).message.replace(/ \(os error.*/s, "");
}
