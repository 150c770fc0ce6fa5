// Standard output and standard error.
import { type Diagnostic, type Findings, plural } from "../diagnostics/diagnostic.ts";
import { type Paint, render } from "../diagnostics/render.ts";
import type { Source } from "../diagnostics/source.ts";
import { colouring } from "./builtins.ts";
import { patiently, reasonFor, wouldBlock, writeAll } from "./files.ts";

export const Status = { done: 0, rejected: 1, usage: 2, fault: 3, internal: 70, interrupted: 130 } as const;

const USAGE_CODES = ["usage", "unreadable-input", "unwritable-output", "bad-state"];
/** A terminal gets so many errors, and so many warnings; `--json` has all. */
const MAX_SHOWN = 100;

const STYLES = {
  error: ["bold", "red"],
  warning: ["bold", "yellow"],
  frame: ["bold", "blue"],
  strong: ["bold"],
} as const;

/** The most bytes that every system's pipes take either whole or not at all. */
const ATOMIC_WRITE = 512;
const NEWLINE = 0x0a;

let hasReader = true;

/** Once a reader such as `head` has seen enough, this does nothing. The command still works out its exit status. */
export function print(text: string | Uint8Array): void {
  const bytes = typeof text === "string" ? new TextEncoder().encode(text) : text;
  try {
    for (let at = 0; hasReader && at < bytes.length;) {
      const piece = bytes.subarray(at, at + ATOMIC_WRITE);
      at += patiently(() => printPiece(piece.subarray(0, piece.lastIndexOf(NEWLINE) + 1 || piece.length)));
    }
  } catch (error) {
    hasReader = false;
    if (error instanceof Deno.errors.BrokenPipe || error instanceof Deno.errors.ConnectionReset) return;
    printError(`error[unwritable-output]: cannot write to standard output: ${reasonFor(error, "write")}\n`);
    Deno.exit(Status.usage);
  }
}

/**
 * Deno passes whole lines straight on, but keeps anything less in a buffer, even if it then fails because the pipe is
 * full. Trying again would print that twice. So a piece is only whole lines, or only a part of one.
 */
function printPiece(piece: Uint8Array): number {
  try {
    return Deno.stdout.writeSync(piece);
  } catch (error) {
    if (!wouldBlock(error)) throw error;
    let tries = 0;
    patiently(() => (tries++, Deno.stdout.writeSync(new Uint8Array())));
    const wasKept = tries > 1 || piece.at(-1) !== NEWLINE;
    if (!wasKept) throw error;
    return piece.length;
  }
}

/** For work that may never end, and whose only purpose is what it prints. */
export function leaveIfUnread(): void {
  if (!hasReader) Deno.exit(Status.done);
}

export function printError(text: string): void {
  try {
    writeAll(Deno.stderr, new TextEncoder().encode(text));
  } catch {
    // There is nowhere left to complain.
  }
}

export async function painterFor(stream: { isTerminal(): boolean }): Promise<Paint | undefined> {
  if (Deno.noColor || !stream.isTerminal()) return undefined;
  const { styleText } = await colouring();
  return (role, text) => styleText([...STYLES[role]], text, { validateStream: false });
}

export async function report({ errors = [], warnings = [] }: Partial<Findings>, source?: Source): Promise<void> {
  if (errors.length + warnings.length === 0) return;
  const paint = await painterFor(Deno.stderr);
  for (const diagnostics of [warnings, errors]) {
    for (const diagnostic of diagnostics.slice(0, MAX_SHOWN)) {
      printError(`${render(diagnostic, source, paint)}\n${diagnostic.labels.length > 0 ? "\n" : ""}`);
    }
    const hidden = diagnostics.length - MAX_SHOWN;
    if (hidden > 0) printError(`… and ${plural(hidden, `more ${diagnostics[0].severity}`)}\n`);
  }
}

export function table(rows: string[][]): string {
  const width = Math.max(...rows.map(([first]) => first.length));
  return rows.map(([first, second]) => `  ${first.padEnd(width)}  ${second}`).join("\n");
}

/** The exit status for errors that came before or after a run. */
export function statusOf([first]: Diagnostic[]): number {
  if (!first) return Status.done;
  if (first.code === "out-of-memory" || first.code === "output-limit") return Status.fault;
  return USAGE_CODES.includes(first.code) ? Status.usage : Status.rejected;
}

/** Lets Ctrl-C stop a long computation that is done in slices. */
export class Interruptible {
  wasInterrupted = false;
  #start = performance.now();
  #lastBreath = 0;
  #listener?: () => void;

  /**
   * A signal is seen only when the event loop turns, so call this between slices. The first timer takes Deno a tenth of
   * a short run to set up, so a signal in the first second waits for it.
   */
  async breathe(): Promise<void> {
    leaveIfUnread();
    const elapsed = performance.now() - this.#start;
    if (elapsed < 100) return;
    if (!this.#listener) Deno.addSignalListener("SIGINT", this.#listener = () => this.wasInterrupted = true);
    if (elapsed < 1000 || elapsed - this.#lastBreath < 100) return;
    await new Promise((resolve) => setTimeout(resolve));
    this.#lastBreath = elapsed;
  }

  close(): void {
    if (this.#listener) Deno.removeSignalListener("SIGINT", this.#listener);
  }
}
