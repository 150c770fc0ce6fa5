// Writing a file, so that a failure leaves the old one whole, and so that it stays the file that it was.
import { Refusal } from "../diagnostics/diagnostic.ts";
import { realPathOf, reasonFor, writeAll } from "./files.ts";

export function replaceFile(path: string, bytes: Uint8Array): void {
  try {
    const old = unlessMissing(Deno.statSync, path);
    if (old?.isDirectory) throw new Deno.errors.IsADirectory();
    // A pipe, a device, or a link to a file that is yet to be made.
    if (old ? !old.isFile : unlessMissing(Deno.lstatSync, path)) return Deno.writeFileSync(path, bytes);
    if (!old) return renameInto(path, bytes);
    if (old.mode && !(old.mode & 0o222)) throw new Deno.errors.PermissionDenied();
    const real = realPathOf(path);
    if (real === undefined || (old.nlink ?? 1) > 1) return overwrite(path, bytes, old.size);
    try {
      renameInto(real, bytes, old);
    } catch (error) {
      // The folder may be closed to us, or the file another user's, or mounted by itself into a container.
      const { PermissionDenied, NotCapable, Busy } = Deno.errors;
      if (![PermissionDenied, NotCapable, Busy].some((kind) => error instanceof kind)) throw error;
      overwrite(path, bytes, old.size);
    }
  } catch (error) {
    throw new Refusal({ code: "unwritable-output", message: `cannot write ${path}: ${reasonFor(error, "write")}` });
  }
}

/** Writes beside the file and then renames, which nothing can leave half done. */
function renameInto(path: string, bytes: Uint8Array, old?: Deno.FileInfo): void {
  const temporary = `${path.replace(/[^/\\]*$/, "")}.rooplpp-${Deno.pid}.tmp`;
  const file = Deno.openSync(temporary, { write: true, createNew: true, mode: old?.mode ?? undefined });
  try {
    try {
      writeAll(file, bytes);
    } finally {
      file.close();
    }
    if (old?.mode && Deno.build.os !== "windows") {
      Deno.chownSync(temporary, old.uid, old.gid);
      Deno.chmodSync(temporary, old.mode & 0o7777);
    }
    Deno.renameSync(temporary, path);
  } catch (error) {
    Deno.removeSync(temporary);
    throw error;
  }
}

/** Keeps the file's other names and its owner. It grows first, so that a full disk shows before any old byte is lost. */
function overwrite(path: string, bytes: Uint8Array, oldSize: number): void {
  const file = Deno.openSync(path, { write: true });
  try {
    try {
      file.seekSync(oldSize, Deno.SeekMode.Start);
      writeAll(file, bytes.subarray(oldSize));
    } catch (error) {
      file.truncateSync(oldSize);
      throw error;
    }
    file.seekSync(0, Deno.SeekMode.Start);
    writeAll(file, bytes.subarray(0, oldSize));
    file.truncateSync(bytes.length);
  } finally {
    file.close();
  }
}

/** Whether two paths lead to one file, through whatever links. */
export function isSameFile(one: string, other: string): boolean {
  const [a, b] = [one, other].map((path) => unlessMissing(Deno.statSync, path));
  if (!a?.isFile || !b?.isFile) return false;
  return a.ino ? a.ino === b.ino && a.dev === b.dev : realPathOf(one) === realPathOf(other);
}

/** Whether a path is a pipe or a descriptor, as `<(…)` gives: nothing can be written back to it, or beside it. */
export function isStream(path: string): boolean {
  return path === "-" || /^\/(dev|proc\/\w+)\/fd\//.test(path) || unlessMissing(Deno.statSync, path)?.isFile === false;
}

function unlessMissing(stat: (path: string) => Deno.FileInfo, path: string): Deno.FileInfo | undefined {
  try {
    return stat(path);
  } catch {
    return undefined;
  }
}
