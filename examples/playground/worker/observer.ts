// Turns a debugger's state into what the page shows, at a size that does not grow with the program's data.
import { type Debugger, type Diagnostic, renderDiagnostic } from "@rooplpp/rooplpp";
import type { Problem, Snapshot } from "../protocol.ts";
import { objectGraph } from "./graph.ts";
import { Memory } from "./memory.ts";
import { heapPicture, wordsToScale } from "./strip.ts";

const MAX_CALLS = 30;
const MAX_OUTPUT = 20_000;

/** The library's name for a program that is one text. Any other file is of the standard library, and is not on the page. */
export const OWN_FILE = "program.rplpp";

export function problemOf(diagnostic: Diagnostic, source: string): Problem {
  const labels = diagnostic.labels.filter(({ file }) => file === OWN_FILE);
  const { line, column } = labels.at(0) ?? {};
  return { ...diagnostic, labels, line, column, rendered: renderDiagnostic(diagnostic, source) };
}

/** Keeps the start of the output and counts the rest, which is enough to take any of it back. */
export class Transcript {
  text = "";
  length = 0;

  take(text: string, isUndone: boolean): void {
    this.length += isUndone ? -text.length : text.length;
    if (isUndone) this.text = this.text.slice(0, this.length);
    else if (this.text.length < MAX_OUTPUT) this.text += text;
  }
}

export class Observer {
  readonly pisa: string;
  /** The address of the object that the pictures are centred on. */
  focus?: number;
  #pisaLinesBySourceLine = new Map<number, number[]>();
  #pisaLineByAddress: number[] = [];
  #colours = new Map<string, number>();
  /** Never shrinks, so that blocks stay in place while the run goes back. */
  #scaledWords = 0;

  constructor(private machine: Debugger, private transcript: Transcript) {
    const listing = machine.listing();
    this.pisa = listing.map(({ text }) => text).join("\n");
    listing.forEach(({ address, file, line }, index) => {
      if (address !== undefined) this.#pisaLineByAddress[address] = index + 1;
      if (line === undefined || file !== OWN_FILE) return;
      if (!this.#pisaLinesBySourceLine.has(line)) this.#pisaLinesBySourceLine.set(line, []);
      this.#pisaLinesBySourceLine.get(line)!.push(index + 1);
    });
  }

  look(): Omit<Snapshot, "reason" | "isBackwards"> {
    const { machine, transcript } = this;
    const frames = machine.frames(MAX_CALLS + 1);
    const { main, heap } = machine.memory()!;
    const memory = new Memory(main, heap, this.#colours);
    const focus = memory.objectAt(this.focus);
    const line = frames.find(({ file }) => file === OWN_FILE)?.line;
    this.#scaledWords = Math.max(this.#scaledWords, wordsToScale(memory));
    return {
      steps: machine.steps,
      line,
      pisaLines: this.#pisaLinesBySourceLine.get(line ?? 0) ?? [],
      nextPisaLine: line && this.#pisaLineByAddress[machine.processor().pc],
      calls: frames.slice(0, MAX_CALLS).map(({ method, line, isInverted, variables, object }) => ({
        method,
        line,
        isInverted,
        variables: [...object === main.address ? [] : [{ name: "this", type: "", value: object }], ...variables]
          .map((slot) => memory.rowOf(slot)),
      })),
      hasMoreCalls: frames.length > MAX_CALLS,
      fields: main.slots.map((slot) => memory.rowOf(slot)),
      output: transcript.text,
      omittedOutput: transcript.length - transcript.text.length,
      graph: objectGraph(memory, frames.at(0), focus),
      heap: heapPicture(memory, this.#scaledWords, focus),
    };
  }
}
