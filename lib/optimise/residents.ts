// Which words of memory can stay in registers while a loop runs.
import {
  bodiesOf,
  type Call,
  type Expression,
  expressionsOf,
  isPlace,
  partsOf,
  type Place,
  type Statement,
  type Variable,
} from "../check/tree.ts";
import type { Effects } from "./effects.ts";

export interface Resident {
  /**
   * A `copy` of a place that the loop cannot change, or the `size` of the array in one. A place that changes is
   * `moved` out of memory, if the loop has no other way to reach it.
   */
  how: "copy" | "size" | "moved";
  place: Place;
}

/** What a loop mentions. A weight estimates how often that happens in one pass. */
export class LoopUsage {
  /** By key, each after its parts. */
  readonly mentions = new Map<number, { expression: Expression; weight: number }>();
  callWeight = 0;
  /** The most locals that are declared inside at one time. */
  localDepth = 0;
  #lengthWeights = new Map<number, number>();
  #calls: Call[] = [];
  #locals = new Set<Variable>();

  constructor(private loop: Statement) {
    this.#visit(loop, 1 / LOOP_WEIGHT, 0);
  }

  #visit(statement: Statement, outerWeight: number, outerLocals: number): void {
    const weight = statement.kind === "from" ? outerWeight * LOOP_WEIGHT : outerWeight;
    for (const expression of expressionsOf(statement)) this.#mention(expression, weight);
    if (statement.kind === "local") this.#locals.add(statement.variable);
    const locals = outerLocals + (statement.kind === "local" || statement.kind === "keep" ? 1 : 0);
    this.localDepth = Math.max(this.localDepth, locals);
    if ("method" in statement) {
      this.#calls.push(statement);
      this.callWeight += weight;
    }
    for (const inner of bodiesOf(statement).flat()) {
      this.#visit(inner, statement.kind === "if" ? weight / 2 : weight, locals);
    }
  }

  #mention(expression: Expression, weight: number): void {
    for (const part of partsOf(expression)) this.#mention(part, weight);
    const { key } = expression;
    this.mentions.set(key, { expression, weight: weight + (this.mentions.get(key)?.weight ?? 0) });
    if (expression.kind !== "cell" && expression.kind !== "length") return;
    this.#lengthWeights.set(expression.array.key, weight + (this.#lengthWeights.get(expression.array.key) ?? 0));
  }

  /**
   * At most `room` residents, the most useful ones, each after those that are needed to find it.
   * `isAtHand` tells which are in registers already.
   */
  residents(effects: Effects, room: number, isAtHand: (resident: Resident) => boolean): Resident[] {
    const candidates: (Resident & { weight: number })[] = [];
    const places = [...this.mentions.values()].flatMap(({ expression }) => isPlace(expression) ? [expression] : []);
    for (const place of places) {
      const how = effects.preserves([this.loop], [place]) ? "copy" : "moved";
      if (effects.inMemory(place)) candidates.push({ how, place, weight: this.mentions.get(place.key)!.weight });
      const weight = this.#lengthWeights.get(place.key);
      if (weight && how === "copy") candidates.push({ how: "size", place, weight });
    }

    const chosen: Resident[] = [];
    const isFixed = (part: Expression): boolean =>
      part.kind === "constant" || (isPlace(part) && effects.preserves([this.loop], [part]) && isThere(part));
    const isThere = (place: Place): boolean =>
      (place.kind !== "variable" || !this.#locals.has(place.variable)) &&
      (!effects.inMemory(place) || isAtHand({ how: "copy", place }) ||
        chosen.some((other) => other.place.key === place.key));
    // A part is mentioned at least as often as the whole, and the sort is stable.
    for (const { how, place, weight } of candidates.sort((a, b) => b.weight - a.weight)) {
      // Each call has to save the register.
      if (chosen.length >= room || weight <= this.callWeight) break;
      if (isAtHand({ how, place })) continue;
      const canBeFound = how === "size" ? isThere(place) : partsOf(place).every(isFixed);
      if (canBeFound && (how !== "moved" || this.#isAlone(place, places, effects))) chosen.push({ how, place });
    }
    return chosen;
  }

  #isAlone(place: Place, others: Place[], effects: Effects): boolean {
    return place.kind === "field" && !this.#calls.some(({ method }) => effects.touches(method, place)) &&
      others.every((other) => other.key === place.key || !effects.mayAlias(place, other));
  }
}

/** How many passes a loop is taken to make. */
const LOOP_WEIGHT = 4;
