// A PISA machine that moves between its two tiers by itself.
import type { Image } from "../pisa/image.ts";
import { Core, type Flag, type Halt, type Point, pointAt, type Setup } from "./core.ts";
import { interpret } from "./interpreter.ts";
import { Profile } from "./profile.ts";
import type { Patience, Translator } from "./wasm/translator.ts";

/** `auto` translates code to WebAssembly once that pays, `wasm` almost at once, and `interpreter` never. */
export type Engine = "auto" | "interpreter" | "wasm";

export const ENGINES: readonly Engine[] = ["auto", "interpreter", "wasm"];

/** `auto` translates nothing in a run of so few steps. */
export const BRIEF_STEPS = 20_000;

/** Each is about what the translation costs, in interpreted steps, so neither waiting nor translating wastes much. */
const PATIENCE: Record<"auto" | "wasm", Patience & { first: number; slice: number }> = {
  auto: { first: BRIEF_STEPS, slice: 500, perRegion: 2000, perWord: 30 },
  wasm: { first: 16, slice: 11, perRegion: 10, perWord: 0.1 },
};
/** What leaving and entering translated code costs, in interpreted steps. */
const EXIT_COST = 30;
/** In longer slices V8 optimises the loop before it has seen it end, and then throws that away at each end. */
const LONGEST_SLICE = 2 ** 11;

export class Machine extends Core {
  /** The steps since the start. Rewinding counts down. */
  steps = 0;
  /** How many steps ran as WebAssembly. */
  translatedSteps = 0;
  /** The second tier, which its owner may hand over late. Until then the machine interprets. */
  Translator?: typeof Translator;
  /** Made once the run has proved long. */
  translator?: Translator;
  /** Absent if nothing will be translated. */
  #profile?: Profile;
  #patience = PATIENCE.auto;
  #interpreted = 0;

  constructor(image: Image, engine: Engine = "auto", setup: Setup = {}) {
    super(image, setup, engine !== "interpreter");
    if (engine === "interpreter" || !(setup.mayMove || this.memory.wasm)) return;
    this.#patience = PATIENCE[engine];
    this.#profile = new Profile(image.size);
  }

  /**
   * Runs at most `budget` steps. A breakpoint at the current point is passed. Only the interpreter can stop at an exact
   * step, so a caller that just wants a turn now and then says how many steps are `enough`.
   */
  run(budget: number = Infinity, enough: number = budget): Halt {
    enough = Math.min(enough, budget);
    let done = enough < budget && this.translator ? this.#runTranslated(budget, enough) : 0;
    while (true) {
      const start = pointAt(this.pc, this.dir);
      const isLanding = this.br !== 0;
      const slice = Math.min(Math.max(enough - done, 0), this.#profile ? this.#patience.slice : LONGEST_SLICE);
      const { halt, steps } = interpret(this, slice, done === 0, this.#profile);
      done += steps;
      this.steps += this.isRewinding ? -steps : steps;
      if (halt === "entry") done += this.#runTranslated(budget - done, enough - done);
      if (this.#profile) this.#considerTranslating(start, isLanding, steps + (halt === "entry" ? EXIT_COST : 0));
      if (halt !== "entry" && (halt !== "paused" || done >= enough)) return halt;
    }
  }

  #runTranslated(budget: number, enough: number): number {
    const steps = this.translator!.run(budget, enough);
    this.translatedSteps += steps;
    this.steps += this.isRewinding ? -steps : steps;
    return steps;
  }

  /** Undoes at most `budget` steps, by running backwards. */
  rewind(budget: number): Halt {
    this.#turn();
    const halt = this.run(budget);
    this.#turn();
    return halt;
  }

  /** Points the machine at the instruction that it has just run, in the other direction. */
  #turn(): void {
    this.pc = (this.pc - (this.br || this.dir)) | 0;
    this.br = -this.br | 0;
    this.dir = -this.dir;
    this.isRewinding = !this.isRewinding;
    this.output.turn();
  }

  /** Replaces all breakpoints of one kind. */
  setBreakpoints(kind: typeof Flag.breakpoint | typeof Flag.conditional, points: Iterable<Point>): void {
    const { flags } = this;
    for (let point = 0; point < flags.length; point++) if (flags[point] & kind) flags[point] ^= kind;
    for (const point of points) flags[point] |= kind;
    this.translator?.discard();
  }

  watch(addresses: number[]): void {
    this.watched = addresses;
    this.translator?.discard();
  }

  /** `cost` steps were spent in the interpreter, from a point on. */
  #considerTranslating(start: Point, isLanding: boolean, cost: number): void {
    if ((this.#interpreted += cost) < this.#patience.first || !this.Translator) return;
    if (!this.translator) {
      this.memory.shareWithWasm();
      this.makeViews();
      this.translator = this.memory.wasm && new this.Translator(this, this.#profile!, this.#patience);
    }
    // If WebAssembly is missing or has refused a module, what has been translated stays in use.
    if (!this.translator?.warm(start, isLanding, cost)) this.#profile = undefined;
  }
}
