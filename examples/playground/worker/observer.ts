// Turns a debugger's state into what the page shows, at a size that does not grow with the program's data.
import { type Answer, type Datum, type Debugger, type Diagnostic, renderDiagnostic } from "@rooplpp/rooplpp";
import { STANDARD_MODULES } from "../../../lib/std/embedded.ts";
import { inPageWords } from "../hints.ts";
import type { Problem, Snapshot } from "../protocol.ts";
import { type Changes, changesBetween } from "./changes.ts";
import { Grapher } from "./graph.ts";
import { Memory } from "./memory.ts";
import { Surveyor } from "./strip.ts";

const MAX_CALLS = 30;
const MAX_OUTPUT = 20_000;

/** The library's name for a program that is one text. Any other file is of the standard library. */
export const OWN_FILE = "program.rplpp";

export function problemOf(original: Diagnostic, source: string): Problem {
  const diagnostic = inPageWords(original);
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

interface Moment {
  steps: number;
  memory: Memory;
  changes: Changes;
}

export class Observer {
  readonly grapher = new Grapher();
  readonly pisa: string;
  /** The address of the object that the pictures are centred on. */
  focus?: number;
  watches: string[] = [];
  /** The width of the graph's panel. */
  room = 700;
  #pisaLinesByPlace = new Map<string, number[]>();
  #pisaLineByAddress: number[] = [];
  #colours = new Map<string, number>();
  #surveyor = new Surveyor();
  #moment?: Moment;

  constructor(private machine: Debugger, private transcript: Transcript) {
    const listing = machine.listing();
    this.pisa = listing.map(({ text }) => text).join("\n");
    listing.forEach(({ address, file, line }, index) => {
      if (address !== undefined) this.#pisaLineByAddress[address] = index + 1;
      if (line === undefined) return;
      const place = `${file}:${line}`;
      if (!this.#pisaLinesByPlace.has(place)) this.#pisaLinesByPlace.set(place, []);
      this.#pisaLinesByPlace.get(place)!.push(index + 1);
    });
  }

  /** Names mean what they do in the innermost call of the program's own text, which is the one that the editor shows. */
  inspect(expression: string): Answer<Datum> {
    const depth = Math.max(0, this.machine.frames(MAX_CALLS).findIndex(({ file }) => file === OWN_FILE));
    return this.machine.inspect(expression, { depth });
  }

  look(): Omit<Snapshot, "reason" | "isBackwards"> {
    const { machine, transcript } = this;
    const frames = machine.frames(MAX_CALLS + 1);
    const { memory, changes } = this.#momentNow();
    const focus = memory.objectAt(this.focus);
    if (!focus) this.focus = undefined;
    const line = frames.find(({ file }) => file === OWN_FILE)?.line;
    const [innermost] = frames;
    const text = STANDARD_MODULES.get(innermost?.file);
    return {
      steps: machine.steps,
      line,
      library: text === undefined ? undefined : { file: innermost.file, line: innermost.line, text },
      pisaLines: this.#pisaLinesByPlace.get(`${innermost?.file}:${innermost?.line}`) ?? [],
      nextPisaLine: innermost && this.#pisaLineByAddress[machine.processor().pc],
      calls: frames.slice(0, MAX_CALLS).map(({ method, file, line, isInverted, variables, object }) => ({
        method,
        file: file === OWN_FILE ? undefined : file,
        line,
        isInverted,
        variables: [...object === memory.main.address ? [] : [{ name: "this", type: "", value: object }], ...variables]
          .map((slot) => memory.rowOf(slot)),
      })),
      hasMoreCalls: frames.length > MAX_CALLS,
      fields: memory.main.slots.map((slot) => memory.rowOf(slot)),
      watches: this.watches.map((name) => {
        const { value, error } = this.inspect(name);
        if (error) return { name, text: error.message, hasValue: false };
        return { name, text: value.text, target: memory.targetOf(value)?.address, hasValue: true };
      }),
      output: transcript.text,
      omittedOutput: transcript.length - transcript.text.length,
      graph: this.grapher.draw(memory, changes, frames, this.room, focus),
      heap: this.#surveyor.draw(memory, focus),
    };
  }

  /** A second look at one step, such as at another page of an array, still shows what the move to it changed. */
  #momentNow(): Moment {
    const [{ steps }, before] = [this.machine, this.#moment];
    if (before?.steps === steps) return before;
    const memory = new Memory(this.machine, this.#colours);
    this.grapher.pages.onMove(memory);
    return this.#moment = { steps, memory, changes: before ? changesBetween(before.memory, memory) : new Map() };
  }
}
