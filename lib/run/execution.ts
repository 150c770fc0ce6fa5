// One run of a program, which its owner advances in as many slices as it likes.
import { diagnose, type Diagnostic, Refusal } from "../diagnostics/diagnostic.ts";
import { LIMITS } from "../diagnostics/limits.ts";
import { REGISTER_COUNT } from "../pisa/instructions.ts";
import type { Machine } from "../vm/machine.ts";
import { display } from "../state/display.ts";
import type { Equipment } from "./equipment.ts";
import type { Stoppage } from "./faults.ts";
import type { State } from "../state/format.ts";
import { Heap } from "../state/heap.ts";
import { type Loaded, prepareMachine, type Start } from "./program.ts";
import { Snapshot } from "../state/snapshot.ts";
import type { Statistics, Stats } from "./stats.ts";

/** The steps of the longest run that is repeated to explain its fault. */
const MAX_REPLAYED = 2 ** 30;

export interface Settings extends Start {
  maxSteps?: number;
  stats?: boolean;
  onOutput?: (text: string) => void;
}

export interface Ending extends State {
  output: string;
  steps: number;
  errors: Diagnostic[];
  stats?: Stats;
  registers?: Record<string, number>;
  /** Instead of `fields` and `heap`, if the result is for a person. */
  shown?: string;
}

export class Execution {
  readonly machine: Machine;
  #output = new Transcript();
  #equipment?: Equipment;
  #statistics?: Statistics;
  #end?: Stoppage | "finished";

  constructor(private loaded: Loaded, private settings: Settings) {
    this.machine = prepareMachine(loaded, settings, !settings.stats);
    this.machine.output.write = settings.onOutput ?? ((text) => this.#output.add(text));
  }

  /** Must come before the first step if there are to be statistics, and before the end of a run that has not finished. */
  equip(equipment: Equipment): this {
    this.#equipment = equipment;
    this.machine.Translator = equipment.Translator;
    if (this.settings.stats) this.#statistics ??= equipment.startStatistics(this.loaded, this.machine);
    return this;
  }

  get hasFinished(): boolean {
    return this.#end === "finished";
  }

  /** Runs about so many steps, and returns whether the run is over. */
  advance(steps: number): boolean {
    const { machine, settings: { maxSteps = Infinity } } = this;
    if (this.#end) return true;
    const budget = maxSteps - machine.steps;
    const halt = this.#statistics?.run(Math.min(steps, budget)) ?? machine.run(budget, steps);
    if (halt === "finished" || halt === "no-instruction" || halt === "bad-address") this.#end = halt;
    else if (machine.steps === maxSteps) this.#end = "step-limit";
    else if (this.#output.length > LIMITS.outputLength) this.#end = "output-limit";
    return this.#end !== undefined;
  }

  /** Ends the run. If it is not over, it counts as interrupted. */
  finish(isForPerson = false): Ending {
    const { machine, loaded } = this;
    const end = this.#end ?? "interrupted";
    // Our own code prints an item whole or not at all.
    if (end === "finished" || !loaded.compiled) machine.output.flush();
    const ending: Ending = { fields: {}, heap: [], output: this.#output.text, steps: machine.steps, errors: [] };
    const heap = loaded.compiled && end === "finished" ? new Heap(loaded.compiled, machine.words) : undefined;
    try {
      // Explaining a fault runs the machine back and forth, which the meter must not count.
      if (this.#statistics) ending.stats = this.#statistics.stats(end === "finished");
      if (end !== "finished") {
        return { ...ending, errors: [this.#withHolders(this.#equipment!.reportStoppage(loaded, machine, end))] };
      }
      const fields = Object.fromEntries(loaded.results.map(([name, address]) => [name, machine.words[address]]));
      if (!loaded.compiled) {
        const left = [...machine.registers.subarray(0, REGISTER_COUNT).entries()].filter(([, word]) => word !== 0);
        ending.registers = Object.fromEntries(left);
        if (isForPerson) { for (const [number, word] of left) fields[`$${number}`] = word; }
      }
      const snapshot = heap && new Snapshot(heap);
      if (isForPerson) return { ...ending, shown: display(snapshot?.fields() ?? fields, snapshot) };
      return { ...ending, fields, ...snapshot?.whole() };
    } catch (error) {
      if (!(error instanceof Refusal)) throw error;
      return { ...ending, errors: [diagnose(error.problem)] };
    }
  }

  /** Only the debuggable build can say who holds a reference, so the program runs again in that, unless it took long. */
  #withHolders(fault: Diagnostic): Diagnostic {
    const { loaded: { compiled, rebuild }, settings: { input, set, reverse }, machine: { steps } } = this;
    if (fault.code !== "still-referenced" || compiled!.options.debuggable || steps > MAX_REPLAYED) return fault;
    try {
      // That build's frames are larger.
      const stackWords = Math.min(8 * compiled!.options.stackWords, LIMITS.stackWords);
      const loaded = rebuild!({ ...compiled!.options, debuggable: true, stackWords });
      const replay = new Execution(loaded, { input, set, reverse, maxSteps: 16 * MAX_REPLAYED, onOutput: () => {} });
      replay.equip(this.#equipment!);
      while (!replay.advance(MAX_REPLAYED));
      const [again] = replay.finish().errors;
      return again?.code === fault.code && again.line === fault.line ? again : fault;
    } catch (error) {
      if (!(error instanceof Refusal)) throw error;
      return fault;
    }
  }
}

/** Output that is kept. It is joined as it comes, since a string made of millions of pieces takes many times its size. */
class Transcript {
  length = 0;
  #joined = "";
  #pieces: string[] = [];

  add(piece: string): void {
    this.length += piece.length;
    if (this.#pieces.push(piece) === 256) this.#joined += this.#pieces.splice(0).join("");
  }

  get text(): string {
    return this.#joined + this.#pieces.join("");
  }
}
