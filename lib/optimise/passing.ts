// Which arguments can be passed in registers.
//
// Arguments are passed by reference. If nothing else can reach an argument's cell during the call, its word may as
// well be moved into a register and back; if nothing changes the cell, a copy will do. Only a parameter that some call
// can pass in neither way takes an address.
import { type Call, type Expression, type Family, isPlace, pathOf, type Place, placesIn } from "../check/tree.ts";
import { addTo } from "../diagnostics/collections.ts";
import type { CallGraph } from "./callgraph.ts";
import { type Effects, isWidened, MAX_COMPARED } from "./effects.ts";

/** Answers about one call. */
export class CallFacts {
  /** The arguments that are places, by what may overlap: a holder by its key, a word of memory by its type. */
  #groups = new Map<unknown, number[]>();

  constructor(private effects: Effects, private call: Call) {
    call.arguments.forEach((argument, index) => {
      if (isPlace(argument)) addTo(this.#groups, this.#groupOf(argument), index);
    });
  }

  #groupOf(place: Place): unknown {
    return this.effects.inMemory(place) ? place.type : place.key;
  }

  #someArgumentIs(place: Place, that: (index: number) => boolean): boolean {
    const candidates = this.#groups.get(this.#groupOf(place)) ?? [];
    if (candidates.length > MAX_COMPARED) return true;
    return candidates.some((index) => that(index) && this.effects.mayAlias(place, this.call.arguments[index] as Place));
  }

  /** Whether the call may change anything that the expressions read. */
  mayChange(expressions: Expression[]): boolean {
    const { effects, call } = this;
    return placesIn(expressions).some((place) =>
      effects.changes(call.method, place) ||
      this.#someArgumentIs(place, (index) => effects.changesArgument(call, index))
    );
  }

  /** Whether only its own parameter can reach an argument's cell during the call. */
  isExclusive(index: number): boolean {
    const place = this.call.arguments[index] as Place;
    return !this.effects.touches(this.call.method, place) && !this.#someArgumentIs(place, (other) => other !== index);
  }

  /** A receiver in memory is taken out before the arguments are evaluated, so they may not even read it. */
  isReceiverExclusive(): boolean {
    const { effects, call: { method, receiver, arguments: values } } = this;
    if (!effects.inMemory(receiver)) return !this.#someArgumentIs(receiver, () => true);
    return !effects.touches(method, receiver) && !placesIn(values).some((place) => effects.mayAlias(place, receiver));
  }

  /** Whether the call may change which cell a place names. */
  mayRedirect(place: Place): boolean {
    return this.mayChange(pathOf(place));
  }
}

/** Fills `effects.byAddress`. A parameter that takes an address may alias more, so its own calls are looked at again. */
export function chooseAddressParameters(graph: CallGraph, effects: Effects, all: boolean): void {
  const pending = new Set<Family>(graph.calls.keys());
  if (all) {
    for (const [{ parameters }] of pending) for (const parameter of parameters) effects.byAddress.add(parameter);
    return;
  }
  for (const caller of pending) {
    pending.delete(caller);
    for (const call of graph.calls.get(caller)!) {
      const facts = new CallFacts(effects, call);
      const { family } = call.method;
      call.arguments.forEach((argument, index) => {
        const parameter = family[0].parameters[index];
        if (effects.byAddress.has(parameter) || !isPlace(argument) || isWidened(call, index)) return;
        if (facts.isExclusive(index) || !facts.mayChange([argument])) return;
        effects.byAddress.add(parameter);
        pending.add(family);
      });
    }
  }
}
