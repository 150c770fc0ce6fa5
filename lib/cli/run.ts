import { launch, resultOf, type RunOptions, type RunResult, SLICE } from "../api/launch.ts";
import { grouped, plural } from "../diagnostics/diagnostic.ts";
import { printable } from "../diagnostics/render.ts";
import type { Source } from "../diagnostics/source.ts";
import type { Execution } from "../run/execution.ts";
import { isPal, loadPal } from "../run/program.ts";
import { tooLargeToKeep } from "../state/snapshot.ts";
import type { Stats } from "../run/stats.ts";
import { BRIEF_STEPS } from "../vm/machine.ts";
import { compileOptions, type Invocation, numberFlag, readProgram, startOptions } from "./arguments.ts";
import { Interruptible, print, printError, report, Status, statusOf, table } from "./terminal.ts";

/** A run gets a live count of steps after so many milliseconds. */
const PROGRESS_DELAY = 1500;
const MAX_BUFFERED = 8192;

export async function execute(invocation: Invocation): Promise<number> {
  const { files, flags } = invocation;
  const program = await readProgram(files);
  const screen = new Screen();
  const load = isPal(program) ? loadPal : (await import("../run/load.ts")).load;
  const layouts = flags.allocator && (await import("../heap/layouts.ts")).LAYOUTS;
  const { execution, ...found } = launch((build) => load(program, build), {
    ...compileOptions(invocation),
    ...startOptions(invocation),
    maxSteps: numberFlag(invocation, "max-steps"),
    engine: flags.engine?.at(-1) as RunOptions["engine"],
    stats: "stats" in flags,
    onOutput: flags.json ? undefined : (text) => screen.write(text),
  }, layouts);
  if (!flags.json) await report({ warnings: found.warnings }, program);
  if (execution) await runToEnd(execution, screen, "stats" in flags);

  const ending = execution?.finish(!flags.json);
  const result = resultOf(found, ending);
  screen.close();
  if (flags.json) print(asJson(result));
  else await present(result, program, ending?.shown);
  if (!execution || result.errors.length === 0) return statusOf(result.errors);
  return result.errors[0].code === "interrupted" ? Status.interrupted : Status.fault;
}

async function runToEnd(execution: Execution, screen: Screen, isMeasured: boolean): Promise<void> {
  const equip = async (): Promise<unknown> => execution.equip((await import("../run/equipment.ts")).EQUIPMENT);
  if (isMeasured) await equip();
  if (!execution.advance(BRIEF_STEPS)) await runLong(execution, screen);
  if (!execution.hasFinished) await equip();
}

async function runLong(execution: Execution, screen: Screen): Promise<void> {
  execution.machine.Translator = (await import("../vm/wasm/translator.ts")).Translator;
  const interruptible = new Interruptible();
  while (!interruptible.wasInterrupted && !execution.advance(SLICE)) {
    screen.flush();
    screen.showProgress(execution.machine.steps);
    await interruptible.breathe();
  }
  interruptible.close();
}

/** The program's output, and below it on a terminal a count of steps that leaves no trace. */
class Screen {
  #buffered = "";
  #isLineOpen = false;
  #nextProgress = performance.now() + PROGRESS_DELAY;
  #showsProgress = false;

  write(text: string): void {
    this.#buffered += text;
    if (this.#buffered.length > MAX_BUFFERED) this.flush();
  }

  flush(): void {
    if (!this.#buffered) return;
    this.#eraseProgress();
    print(this.#buffered);
    this.#isLineOpen = !this.#buffered.endsWith("\n");
    this.#buffered = "";
  }

  /** Writes after the cursor and puts the cursor back, so that a line of output that is still open stays intact. */
  showProgress(steps: number): void {
    if (performance.now() < this.#nextProgress || !Deno.stderr.isTerminal()) return;
    const gap = this.#isLineOpen && Deno.stdout.isTerminal() ? "  " : "";
    printError(`\x1b7\x1b[?7l${gap}${grouped(steps)} steps\x1b[K\x1b[?7h\x1b8`);
    this.#showsProgress = true;
    this.#nextProgress = performance.now() + 100;
  }

  close(): void {
    this.flush();
    this.#eraseProgress();
    if (this.#isLineOpen) print("\n");
  }

  #eraseProgress(): void {
    if (this.#showsProgress) printError("\r\x1b8\x1b[K");
    this.#showsProgress = false;
  }
}

function asJson(result: RunResult): string {
  try {
    return `${JSON.stringify(result)}\n`;
  } catch (error) {
    throw error instanceof RangeError ? tooLargeToKeep("is longer than the longest string") : error;
  }
}

async function present({ errors, stats }: RunResult, program: Source, values?: string): Promise<void> {
  if (values) print(`${values.split("\n").map(printable).join("\n")}\n`);
  await report({ errors }, program);
  if (stats) print(`\n${describe(stats)}\n`);
}

function describe({ steps, methods, codeWords, deepestStack, allocator, heap }: Stats): string {
  const width = grouped(steps).length;
  const share = (part: number): string =>
    `${grouped(part).padStart(width)}  ${(100 * part / steps).toFixed(1).padStart(5)}%`;
  const lines = [`steps: ${grouped(steps)}`];
  const rows = methods.map(({ name, steps, withCallees }) => [name, `${share(steps)}    ${share(withCallees)}`]);
  const headings = `${"own".padStart(width + 8)}${"with callees".padStart(width + 12)}`;
  if (rows.length > 0) lines.push(table([["", headings], ...rows]));
  lines.push(`code size: ${plural(codeWords, "word")}`);
  if (deepestStack !== undefined) lines.push(`deepest stack: ${plural(deepestStack, "word")}`);
  if (allocator) lines.push(`allocator: ${allocator}`);
  if (!heap) return lines.join("\n");
  const { listEntries, trailEntries } = heap.garbage;
  const live = heap.live.map(({ type, blocks, words }) => `${grouped(blocks)} ${type} (${plural(words, "word")})`);
  // Every large size has one free block, until it is needed. Such a row is shown by its ends.
  const free = heap.freeLists.map(({ size, blocks }, index, lists) => {
    const [smaller, larger] = [lists[index - 1], lists[index + 1]];
    const isInRow = smaller?.size === size / 2 && larger?.size === size * 2 &&
      smaller.blocks * blocks * larger.blocks === 1;
    return isInRow && size > 256 ? "…" : `${grouped(blocks)}×${size}`;
  }).filter((text, index, all) => text !== all[index - 1]);
  lines.push(`heap at the end: ${plural(heap.words, "word")}, ${heap.isInitial ? "" : "not "}back in its first state`);
  lines.push(table([
    ["live blocks", live.join(", ") || "none"],
    ["unreachable", plural(heap.unreachable, "block")],
    ["lost to rounding", plural(heap.lostToRounding, "word")],
    ["free lists", free.length > 0 ? `${free.join(" ")} (blocks×words)` : "empty"],
    ["most ever spanned", plural(heap.mostSpanned, "word")],
    ["largest available", plural(heap.largestAvailable, "word")],
    [
      "garbage",
      `${plural(listEntries, "list entry", "list entries")}, ${plural(trailEntries, "trail entry", "trail entries")}`,
    ],
  ]));
  return lines.join("\n");
}
