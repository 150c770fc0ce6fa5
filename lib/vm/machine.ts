// A PISA machine that moves between its two tiers by itself.
import type { Image } from "../pisa/image.ts";
import { ADDRESS_SPACE } from "../pisa/instructions.ts";
import { Core, Flag, type Halt, type Point } from "./core.ts";
import { interpret } from "./interpreter.ts";
import { Profile } from "./profile.ts";
import { Translation } from "./wasm/translation.ts";
import { ADDRESS_SLACK } from "./wasm/path.ts";

/** `auto` translates code to WebAssembly once that pays, `wasm` almost at once, and `interpreter` never. */
export type Engine = "auto" | "interpreter" | "wasm";

export const ENGINES: readonly Engine[] = ["auto", "interpreter", "wasm"];

/**
 * When to translate: after `steps` interpreted steps and `perPoint` more for each warm point, which is about what a
 * translation costs. Code counts once it has run `warm` times.
 */
const PATIENCE = {
  auto: { steps: 40_000, perPoint: 400, warm: 2 },
  wasm: { steps: 16, perPoint: 0.5, warm: 1 },
};
/** What a point that is only looked at costs, as a part of one that is translated. */
const COLD_COST = 1 / 32;
/** Each translation waits so much longer than the last, so that they never take most of the time. */
const BACK_OFF = 1.25;
/** What leaving and entering translated code costs, in interpreted steps. */
const EXIT_COST = 30;
const LONGEST_SLICE = 2 ** 20;

export class Machine extends Core {
  /** The steps since the start. Rewinding counts down. */
  steps = 0;
  /** How many steps ran as WebAssembly. */
  translatedSteps = 0;
  #profile?: Profile;
  #patience = PATIENCE.auto;
  #translation?: Translation;
  #interpreted = 0;
  #backOff = 1;

  /** `used` is the number of words that the program needs, if known. */
  constructor(image: Image, engine: Engine = "auto", used: number = ADDRESS_SPACE) {
    super(image, Math.min(used + ADDRESS_SLACK, ADDRESS_SPACE));
    if (engine === "interpreter") return;
    this.#patience = PATIENCE[engine];
    this.#profile = new Profile(image.size, this.#patience.warm);
  }

  /** Runs at most `budget` steps. A breakpoint at the current point is passed. */
  run(budget: number = Infinity): Halt {
    for (let done = 0;;) {
      const before = done;
      const slice = Math.min(budget - done, this.#profile ? Math.ceil(this.#wait() / 4) : LONGEST_SLICE, LONGEST_SLICE);
      const { halt, steps } = interpret(this, slice, done === 0, this.#profile);
      done += steps;
      this.#interpreted += steps;
      if (halt === "entry") {
        const translated = this.#translation!.run(budget - done);
        done += translated;
        this.translatedSteps += translated;
        this.#interpreted += EXIT_COST;
      }
      this.steps += this.isRewinding ? before - done : done - before;
      if (halt !== "entry" && (halt !== "paused" || done === budget)) return halt;
      this.#considerTranslating();
    }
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
    this.#setFlag(kind, points);
    this.#discardTranslation();
  }

  watch(addresses: number[]): void {
    this.watched = addresses;
    this.#discardTranslation();
  }

  #wait(): number {
    const { warmPoints, seen } = this.#profile!;
    return (this.#patience.steps + this.#patience.perPoint * (warmPoints + seen.length * COLD_COST)) * this.#backOff;
  }

  #considerTranslating(): void {
    const profile = this.#profile;
    if (!profile?.hasNews || this.#interpreted < this.#wait()) return;
    this.#translation = new Translation(this, profile);
    this.#setFlag(Flag.entry, this.#translation.entries);
    profile.hasNews = false;
    this.#interpreted = 0;
    this.#backOff *= BACK_OFF;
  }

  #discardTranslation(): void {
    if (!this.#translation) return;
    this.#setFlag(Flag.entry, []);
    this.#translation = undefined;
    this.#profile!.hasNews = true;
    this.#backOff = 1;
  }

  #setFlag(flag: number, points: Iterable<Point>): void {
    const { flags } = this;
    for (let point = 0; point < flags.length; point++) if (flags[point] & flag) flags[point] ^= flag;
    for (const point of points) flags[point] |= flag;
  }
}
