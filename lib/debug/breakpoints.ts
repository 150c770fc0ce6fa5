// The breakpoints that are set, and whether one is hit where the machine stands.
import { addTo } from "../diagnostics/collections.ts";
import { diagnose, type Diagnostic, Refusal } from "../diagnostics/diagnostic.ts";
import type { Loaded } from "../run/program.ts";
import { Flag, type Point, pointAt } from "../vm/core.ts";
import type { Machine } from "../vm/machine.ts";
import type { Candidate } from "./locations.ts";
import { pointsOf, type Stops } from "./stops.ts";
import type { Breakpoint } from "./types.ts";
import type { View } from "./view.ts";

export interface Hit {
  breakpoints: number[];
  conditionError?: Diagnostic;
}

/** One of the stops of a breakpoint. */
interface Site extends Candidate {
  breakpoint: Breakpoint;
  holds?: () => boolean;
}

export class Breakpoints {
  #sites: Site[] = [];
  #byPoint = new Map<Point, Site[]>();
  /** In a `.pal`: the points from which a backward step would lose information. */
  #oneWay = new Set<Point>();
  #isBackward = false;

  /** A `.pal` has no view, and so no conditions. */
  constructor(private loaded: Loaded, private machine: Machine, private stops: Stops, private view?: View) {
    const { compiled, image } = loaded;
    for (let address = 0; !compiled && address < image.size; address++) {
      if (!image.isReversible(address)) this.#oneWay.add(pointAt(address, 1)).add(pointAt(address, -1));
    }
    this.#keep([]);
  }

  get all(): Breakpoint[] {
    return [...new Set(this.#sites.map(({ breakpoint }) => breakpoint))];
  }

  get isAfterOneWay(): boolean {
    const { pc, br, dir } = this.machine;
    return this.#oneWay.size > 0 && this.#oneWay.has(pointAt(pc - (br || dir), dir));
  }

  add(id: number, stops: Candidate[], condition?: string): Breakpoint {
    const breakpoint = { id, ...this.loaded.source.position(stops[0].span.start), ...(condition && { condition }) };
    const refusals: Refusal[] = [];
    // A `local` has its variable only on one side, and methods of one name have different parameters.
    const sites = stops.toSorted((a, b) => b.direction - a.direction).flatMap((candidate): Site[] => {
      const holds = this.#condition(breakpoint, candidate);
      if (!(holds instanceof Refusal)) return [{ ...candidate, breakpoint, holds }];
      refusals.push(holds);
      return [];
    });
    if (refusals.length > 0 && !sites.some(({ direction }) => direction > 0)) throw refusals[0];
    this.#keep([...this.#sites, ...sites]);
    return breakpoint;
  }

  #condition({ condition }: Breakpoint, at: Candidate): (() => boolean) | Refusal | undefined {
    try {
      return condition === undefined ? undefined : this.view!.condition(condition, at);
    } catch (error) {
      if (error instanceof Refusal) return error;
      throw error;
    }
  }

  remove(id: number): boolean {
    const others = this.#sites.filter(({ breakpoint }) => breakpoint.id !== id);
    const isKnown = others.length < this.#sites.length;
    if (isKnown) this.#keep(others);
    return isKnown;
  }

  #keep(sites: Site[]): void {
    this.#sites = sites;
    this.#byPoint.clear();
    for (const site of sites) addTo(this.#byPoint, pointsOf(site)[0], site);
    const points = sites.map((site) => pointsOf(site)[Number(this.#isBackward)]);
    this.machine.setBreakpoints(Flag.breakpoint, [...points, ...this.#oneWay]);
  }

  /** The machine halts only for the way that time goes, or it would halt at both ends of each line in vain. */
  face(isBackward: boolean): void {
    if (isBackward === this.#isBackward) return;
    this.#isBackward = isBackward;
    if (this.#sites.length > 0) this.#keep(this.#sites);
  }

  /** `hidden` is a stop at which the machine stands, and which is to count as its line's. */
  hit(hidden?: Candidate): Hit | undefined {
    const { pc, br, dir } = this.machine;
    const sites = hidden ? this.#standingInFor(hidden) : br === 0 && this.#byPoint.get(pointAt(pc, dir));
    if (!sites) return undefined;
    let hit: Hit | undefined;
    for (const { breakpoint, holds, isEntry } of sites) {
      try {
        if ((holds && !holds()) || (isEntry && !this.stops.isFirstOfCall)) continue;
      } catch (error) {
        if (!(error instanceof Refusal)) throw error;
        (hit ??= { breakpoints: [] }).conditionError ??= diagnose(error.problem);
      }
      (hit ??= { breakpoints: [] }).breakpoints.push(breakpoint.id);
    }
    return hit;
  }

  #standingInFor(hidden: Candidate): Site[] {
    const onLine = new Set(this.#sites.filter(({ span }) => span === hidden.span).map(({ breakpoint }) => breakpoint));
    return [...onLine].flatMap((breakpoint) => {
      const holds = this.#condition(breakpoint, hidden);
      return holds instanceof Refusal ? [] : [{ ...hidden, breakpoint, holds }];
    });
  }
}
