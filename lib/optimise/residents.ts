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
import { callsRoutine } from "./size.ts";

/** How many passes a loop is taken to make. */
const LOOP_WEIGHT = 4;
const MAX_CANDIDATES = 32;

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
  /** Whether it multiplies two variables or divides. */
  needsRoutines = false;
  /** The most locals that are declared inside at one time. */
  localDepth = 0;
  #lengthWeights = new Map<number, number>();
  #calls: Call[] = [];
  #simple: Statement[] = [];
  #locals = new Set<Variable>();

  constructor(private loop: Statement) {
    this.#visit(loop, 1 / LOOP_WEIGHT, 0);
  }

  #visit(statement: Statement, outerWeight: number, outerLocals: number): void {
    const weight = statement.kind === "from" ? outerWeight * LOOP_WEIGHT : outerWeight;
    for (const expression of expressionsOf(statement)) this.#mention(expression, weight);
    if (!("entry" in statement)) this.#simple.push(statement);
    this.needsRoutines ||= expressionsOf(statement).some(callsRoutine);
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
    const places = [...this.mentions.values()].flatMap(({ expression }) => isPlace(expression) ? [expression] : []);
    const candidates = places.flatMap((place) => [
      { place, isSize: false, weight: effects.inMemory(place) ? this.mentions.get(place.key)!.weight : 0 },
      { place, isSize: true, weight: this.#lengthWeights.get(place.key) ?? 0 },
    ]);
    // A part is mentioned at least as often as the whole, and the sort is stable.
    candidates.sort((a, b) => b.weight - a.weight).splice(MAX_CANDIDATES);

    const chosen: Resident[] = [];
    const isFixed = (part: Expression): boolean =>
      part.kind === "constant" || (isPlace(part) && this.#preserves(part, effects) && isThere(part));
    const isThere = (place: Place): boolean =>
      (place.kind !== "variable" || !this.#locals.has(place.variable)) &&
      (!effects.inMemory(place) || isAtHand({ how: "copy", place }) ||
        chosen.some((other) => other.place.key === place.key));
    for (const { place, isSize, weight } of candidates) {
      // Each call has to save the register.
      if (chosen.length >= room || weight <= this.callWeight) break;
      if (isAtHand({ how: isSize ? "size" : "copy", place })) continue;
      const how = isSize ? "size" : this.#preserves(place, effects) ? "copy" : "moved";
      const canBeFound = (isSize ? [place] : partsOf(place)).every(isFixed);
      if (canBeFound && (how !== "moved" || this.#isAlone(place, places, effects))) chosen.push({ how, place });
    }
    return chosen;
  }

  /** Whether a place keeps its value, if it stays the same cell. An update that reads it faults rather than change it. */
  #preserves(place: Place, effects: Effects): boolean {
    if (effects.preserves([this.loop], [place])) return true;
    const others = this.#simple.filter((statement) =>
      statement.kind !== "update" || !alwaysReads(statement.value, place)
    );
    return effects.preserves(others, [place]);
  }

  #isAlone(place: Place, others: Place[], effects: Effects): boolean {
    return place.kind === "field" && !this.#calls.some(({ method }) => effects.touches(method, place)) &&
      others.every((other) => other.key === place.key || !effects.mayAlias(place, other));
  }
}

function alwaysReads(expression: Expression, place: Place): boolean {
  const maySkip = expression.kind === "chain" && ["&&", "||"].includes(expression.links[0]?.operator);
  return expression.key === place.key ||
    partsOf(expression).slice(0, maySkip ? 1 : undefined).some((part) => alwaysReads(part, place));
}
