// The second tier: decides when a region is worth translating, and runs what has been translated.
import { lastAtMost } from "../../diagnostics/collections.ts";
import { type Core, dirOf, Flag, nonZeroMask, pcOf, type Point, pointAt } from "../core.ts";
import { Header } from "../memory.ts";
import type { Profile } from "../profile.ts";
import { Flow, isLanding, Kind, NOWHERE, pointOf, type Position, positionAt } from "./flow.ts";
import { Leaves } from "./leaves.ts";
import { Linker } from "./linker.ts";
import { Log } from "./log.ts";
import type { NativeRoutine } from "./native.ts";
import { type Piece, piecesOf, Region } from "./region.ts";
import { Zeros } from "./zeros.ts";

/**
 * V8 switches to its optimised code only at a call, so all functions return after so many steps. If they write to the
 * log, they return before it can be full.
 */
const FUEL = { silent: 2 ** 23, logging: 2 ** 20 };
/** Translating a word in bulk costs as much as interpreting it some hundred times, so patience grows up to this. */
const MAX_CAUTION = 20;
const WORDS_PER_CAUTION = 2000;

/** A region is translated once the interpreter has spent `perRegion` steps there, and `perWord` for each word. */
export interface Patience {
  perRegion: number;
  perWord: number;
}

interface Entry {
  region: Region;
  link: number;
  /** The registers that must be zero. */
  zeros: number;
}

export class Translator {
  /** The words that have been translated, the bytes that they became, and how many regions were translated again. */
  readonly totals = { words: 0, bytes: 0, repeats: 0 };
  #flow: Flow;
  #zeros: Zeros;
  #linker: Linker;
  #log: Log;
  #pieces: Piece[];
  #starts: number[];
  #regions = new Map<Point, Region>();
  /** For each region that has been translated, a digest of the profile that it was made from. */
  #evidence = new Map<Region, number>();
  #entries = new Map<Position, Entry>();
  #natives?: Map<number, NativeRoutine>;
  /** Steps spent in a native routine, which count for its caller. */
  #carried = 0;
  #maxSteps = 0;

  constructor(private core: Core, private profile: Profile, private patience: Patience) {
    const { image, memory } = core;
    new Uint8Array(memory.cells.buffer, memory.opcodes * 4).set(image.op);
    this.#flow = new Flow(image, profile);
    this.#zeros = new Zeros(this.#flow, profile);
    this.#linker = new Linker(memory);
    this.#log = new Log(core);
    this.#pieces = this.#flow.procedures.flatMap((procedure) => piecesOf(procedure, this.#flow));
    this.#starts = this.#pieces.map(({ start }) => start);
  }

  /**
   * Notes that the interpreter has spent steps from a point on, and translates the code there once that pays. Returns
   * false if WebAssembly has refused it.
   */
  warm(start: Point, isLanding: boolean, steps: number): boolean {
    const point = this.#flow.pastLanding(positionAt(start, isLanding));
    if (!this.core.image.isInstruction(pcOf(point))) return true;
    this.#carried += steps;
    if (this.#nativeAt(this.#flow.procedureAt(pcOf(point)).entry!)) return true;
    const region = this.#regionAt(point);
    region.heat += this.#carried;
    this.#carried = 0;

    const { perRegion, perWord } = this.patience;
    const caution = Math.min(1 + this.totals.words / WORDS_PER_CAUTION, MAX_CAUTION);
    if (region.heat < (perRegion + perWord * region.words * caution) * 2 ** region.rounds) return true;
    if (!isLanding) region.visit(point);
    if (region.gates.size === 0) return true;
    region.heat = 0;
    const isCurrent = region.layout && !region.hasNews && this.#evidence.get(region) === this.#digest(region);
    return isCurrent || this.#translate(region);
  }

  /** Runs from an entry until the interpreter is needed or it has done `enough`. Returns the steps, at most `budget`. */
  run(budget: number, enough: number): number {
    const { core, core: { memory: { cells } } } = this;
    let position = positionAt(pointAt(core.pc, core.dir), core.br !== 0);
    cells[Header.branch] = core.br;
    cells[Header.limit] = core.limit;
    let steps = 0;
    for (let entry = this.#entries.get(position); entry && steps < enough; entry = this.#entries.get(position)) {
      // Code goes on while any fuel is left, so the most that it can then take must still fit the budget.
      const fuel = Math.min(this.#log.isInUse ? FUEL.logging : FUEL.silent, budget - steps - this.#maxSteps);
      const nonZero = cells[Header.nonZero] = nonZeroMask(cells);
      if (fuel < 0 || (entry.zeros & nonZero) !== 0) break;
      position = this.#linker.run(entry.link, fuel);
      steps += fuel - cells[Header.fuel];
      this.#log.drain();
      if (cells[Header.fuel] < 0) continue;
      const point = this.#flow.pastLanding(position);
      if (point !== NOWHERE) this.#regionAt(point).fail(position);
      break;
    }
    core.pc = pcOf(pointOf(position));
    core.dir = dirOf(pointOf(position));
    core.br = isLanding(position) ? cells[Header.branch] : 0;
    return steps;
  }

  /** Forgets all translated code, since it knows the breakpoints and the watched addresses. */
  discard(): void {
    for (const region of this.#regions.values()) {
      this.#withdraw(region);
      region.rounds = 0;
    }
    this.#natives = undefined;
    this.totals.words = 0;
  }

  /** A procedure may turn round for a few words, as it does to print or for a virtual `uncall`. */
  #regionAt(point: Point): Region {
    const piece = this.#pieces[lastAtMost(this.#starts, pcOf(point))];
    const key = pointAt(piece.start, dirOf(point));
    const opposite = this.#regions.get(pointAt(piece.start, -dirOf(point)));
    if (opposite?.covers(point) && !this.#regions.get(key)?.covers(point)) return opposite;
    if (!this.#regions.has(key)) this.#regions.set(key, new Region(piece, dirOf(point), this.#flow));
    return this.#regions.get(key)!;
  }

  /** A routine with a breakpoint in it runs as other procedures do. */
  #nativeAt(entry: number): NativeRoutine | undefined {
    this.#natives ??= new Map(
      [...this.#flow.natives].filter(([, { start, end }]) => !this.core.hasBreakpoint(start, end)),
    );
    return this.#natives.get(entry);
  }

  /** Changes when the interpreter has seen something in a region that overrules a guess. */
  #digest({ piece: { procedure, start, end }, dir }: Region): number {
    const { touched } = this.#zeros.planOf(procedure);
    let digest = Number(this.profile.usesLowWords);
    for (let pc = start; pc < end; pc++) {
      const jumps = this.#flow.kinds[pc] === Kind.fork ? this.#flow.jumpsTo(pointAt(pc, dir)) : 0;
      digest = Math.imul(digest, 31) + (this.#zeros.liveAt(2 * pc) & touched) + jumps | 0;
    }
    return digest;
  }

  #translate(region: Region): boolean {
    const { core, profile: { usesLowWords } } = this;
    const flow = this.#flow;
    const { touched } = this.#zeros.planOf(region.piece.procedure);
    const zerosAt = (point: Point): number => touched & ~this.#zeros.liveAt(point);
    const slotsAt = (point: Point): number => this.#zeros.slotsAt(point);
    const nativeAt = (entry: number): NativeRoutine | undefined => this.#nativeAt(entry);
    const leaves = new Leaves(core, flow, this.#zeros);
    const layout = region.translate({
      core,
      flow,
      log: this.#log,
      usesLowWords,
      touched,
      zerosAt,
      slotsAt,
      nativeAt,
      leaves,
    });
    this.totals.words += region.words;
    this.totals.bytes += layout.body.bytes.length;
    if (region.layout) this.totals.repeats++;
    this.#withdraw(region);
    const first = region.link = this.#linker.add(layout.body, region.link);
    if (first === undefined) return false;
    region.layout = layout;
    region.rounds++;
    this.#evidence.set(region, this.#digest(region));
    this.#maxSteps = Math.max(this.#maxSteps, layout.maxSteps);
    for (const [position, number] of layout.entries) {
      const isGate = isLanding(position) || region.gates.has(position);
      const link = first + number;
      this.#entries.set(position, { region, link, zeros: isGate ? 0 : zerosAt(pointOf(position)) });
      this.#linker.publish(position, isGate ? link : 0);
      core.flags[pointOf(position)] |= isLanding(position) ? Flag.landing : Flag.entry;
    }
    return true;
  }

  #withdraw(region: Region): void {
    for (const position of region.layout?.entries.keys() ?? []) {
      if (this.#entries.get(position)?.region !== region) continue;
      this.#entries.delete(position);
      this.#linker.publish(position, 0);
      this.core.flags[pointOf(position)] &= ~(isLanding(position) ? Flag.landing : Flag.entry);
    }
    region.layout = undefined;
  }
}
