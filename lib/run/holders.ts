// Who holds the other references, when a `still-referenced` check fails. Only the debuggable build can tell, since
// there every variable is in memory between two statements.
import { type Call, forEachStatement, fullName, isSelf, type Scope } from "../check/tree.ts";
import { fits, type Type } from "../check/types.ts";
import { HEADER_WORDS, Word } from "../codegen/layout.ts";
import type { Compiled } from "../codegen/map.ts";
import { grouped, type Problem } from "../diagnostics/diagnostic.ts";
import type { Source, Span } from "../diagnostics/source.ts";
import { Op } from "../pisa/instructions.ts";
import { Heap, type Item, type Tally } from "../state/heap.ts";
import type { Machine } from "../vm/machine.ts";
import { lookingBack, type StackFrame } from "./frames.ts";

const MAX_NAMED = 3;
/** A longer path to a field or a cell is shown by its two ends. */
const MAX_PATH = 8;

const HINTS = {
  place: "`uncopy` each copy first",
  local: "a local that starts as a reference is a copy of it; end its block first, or swap the reference into it",
  receiver: "an object lasts as long as a call on it; do this after the call has returned",
  argument: "what holds an argument lasts as long as the call; swap the value into a local, and pass that",
};

interface Holder {
  kind: keyof typeof HINTS;
  /** A function, since there may be millions of holders, and few are named. */
  name(): string;
  mark?: [Span, string];
}

/** Adds the holders to the fault. The machine stands at the check, and `frames` are its calls, innermost first. */
export function withHolders(
  fault: Problem,
  compiled: Compiled,
  source: Source,
  machine: Machine,
  frames: StackFrame[],
): Problem {
  const { image, registers, words } = machine;
  let [reference, others] = [0, 0];
  const found = lookingBack(machine, () => {
    // The last word that the check took from memory is the count, which shows whose it is.
    do machine.rewind(1); while (image.op[machine.pc] !== Op.EXCH);
    reference = registers[image.b[machine.pc]] - Word.count;
    others = words[reference + Word.count] - 1;
    while (machine.steps > 0 && !compiled.stops.has(machine.pc + Number(machine.dir < 0))) machine.rewind(1);
  }, () => new Search(new Heap(compiled, words), source, reference, frames));

  if (reference === compiled.memory.mainObject + HEADER_WORDS.class) {
    const message = `\`${source.quote(fault.span!)}\` is the object that holds \`main\`, which is never deleted`;
    return { ...fault, message, hint: "a copy of `this` is cleared with `uncopy`" };
  }
  // At the check again, the statement has emptied its own place.
  const places = [...found.places].filter(([address]) => words[address] === reference).map(([, holder]) => holder);
  const holders = [...places, ...found.calls].slice(0, others);
  if (holders.length === 0) return fault;
  const named = holders.slice(0, MAX_NAMED);
  const names = named.map(({ name }) => name());
  if (others > names.length) names.push(`${grouped(others - names.length)} more`);
  const last = names.pop();
  return {
    ...fault,
    message: `${fault.message}: ${names.length > 0 ? `${names.join(", ")} and ` : ""}${last}`,
    related: [...new Map(named.flatMap(({ mark }) => mark ? [mark] : []))],
    hint: [...new Set(named.map(({ kind }) => HINTS[kind]))].join("\n"),
  };
}

/** Goes through the variables, the calls, and all that the variables lead to, nearest first. */
class Search {
  /** By the address of the word that holds the reference. */
  readonly places = new Map<number, Holder>();
  readonly calls: Holder[] = [];
  /** For each item seen, the address of the word that led to it, and the item which has that word, if any. */
  #via: Tally;
  #parents: Tally;
  #variables = new Map<number, string>();
  #pending: number[] = [];
  #knownCalls = new Map<number, Call>();
  /** Kept, since it has lost its header again by the time that a name is asked for. */
  #item: Item;

  constructor(private heap: Heap, private source: Source, private reference: number, frames: StackFrame[]) {
    [this.#via, this.#parents] = [heap.newTally(), heap.newTally()];
    this.#item = heap.itemAt(reference);
    this.#visitParts(heap.mainObject);
    this.#spread();
    frames.forEach((frame, depth) => {
      this.#visitVariables(frame, frames[depth + 1]);
      if (frames[depth + 1]) this.#visitCall(frame, frames[depth + 1], depth === 0);
    });
    this.#spread();
  }

  #visitVariables({ origin, base, unit: { method } }: StackFrame, caller?: StackFrame): void {
    const { words, compiled: { homes, memory } } = this.heap;
    for (let scope: Scope | undefined = origin.scope; scope; scope = scope.outer) {
      const { variable } = scope;
      const { slot, byAddress } = homes.get(variable)!;
      const address = byAddress ? words[base + slot] : base + slot;
      // A parameter is another name for a place, unless its argument was a value that the caller keeps for it.
      const isPlaceElsewhere = byAddress && (!caller || address < caller.base || address >= memory.heap);
      if (variable.type.kind === "int" || variable === method!.self || isPlaceElsewhere) continue;
      if (!variable.hidden) this.#variables.set(address, variable.name);
      this.#follow(address, variable.type, 0);
      if (words[address] !== this.reference || variable.hidden) continue;
      this.places.set(address, {
        kind: byAddress ? "place" : "local",
        name: () => `the ${byAddress ? "parameter" : "local"} \`${variable.name}\` of \`${fullName(method!)}\``,
        mark: [variable.span, "holds a reference"],
      });
    }
  }

  #visitCall(callee: StackFrame, caller: StackFrame, isInnermost: boolean): void {
    const { heap, reference } = this;
    const { self, parameters } = callee.unit.method!;
    const wordOf = (variable: typeof self): number => heap.words[callee.base + heap.compiled.homes.get(variable)!.slot];
    const { type, count } = this.#item;
    const isInside = (address: number): boolean => address >= reference && address < reference + count;
    const add = (kind: "receiver" | "argument", { span }: { span: Span }): void => {
      const call = isInnermost ? "the call in progress" : `the call of \`${callee.unit.name}\` in progress`;
      const name = (): string => `the ${kind} \`${this.source.quote(span)}\` of ${call}`;
      this.calls.push({ kind, name, mark: [span, "in use until the call returns"] });
    };
    const call = this.#callAt(caller);
    if (!call) return;
    if (wordOf(self) === reference && !isSelf(call.receiver)) add("receiver", call.receiver);
    call.arguments.forEach((argument, index) => {
      const container = argument.kind === "cell" ? argument.array : argument.kind === "field" && argument.object;
      if (!container || isSelf(container) || !fits(type, container.type)) return;
      // An object of a subclass is moved out for the call, and only the caller keeps the address of its place.
      const addresses = argument.type === parameters[index].type
        ? [wordOf(parameters[index])]
        : heap.words.subarray(caller.base, callee.base);
      if (addresses.some(isInside)) add("argument", argument);
    });
  }

  #callAt({ address, origin, unit }: StackFrame): Call | undefined {
    if (!this.#knownCalls.has(address)) {
      forEachStatement(unit.method!.body, (statement) => {
        if ("method" in statement && statement.span.start === origin.span.start) {
          this.#knownCalls.set(address, statement);
        }
      });
    }
    return this.#knownCalls.get(address);
  }

  #spread(): void {
    for (const reference of this.#pending) this.#visitParts(this.heap.itemAt(reference));
    this.#pending = [];
  }

  #visitParts(item: Item): void {
    const { heap } = this;
    if (item.type.kind === "array" && item.type.element.kind === "int") return;
    for (let index = 0; index < item.count; index++) {
      const [address, type] = [item.reference + index, heap.typeOfPart(item, index)];
      this.#follow(address, type, item.reference);
      if (type.kind === "int" || heap.words[address] !== this.reference) continue;
      const what = item.type.kind === "array" ? "cell" : "field";
      this.places.set(address, { kind: "place", name: () => `the ${what} \`${this.#path(address, item.reference)}\`` });
    }
  }

  #follow(address: number, type: Type, parent: number): void {
    const word = this.heap.words[address];
    if (type.kind === "int" || word === 0 || word === this.heap.mainObject.reference || this.#via.get(word)) return;
    this.#via.set(word, address);
    this.#parents.set(word, parent);
    this.#pending.push(word);
  }

  #path(address: number, parent: number): string {
    const { mainObject } = this.heap;
    const steps: string[] = [];
    for (; parent !== 0; [address, parent] = [this.#via.get(parent), this.#parents.get(parent)]) {
      const { type } = [mainObject, this.#item].find(({ reference }) => reference === parent) ??
        this.heap.itemAt(parent);
      const index = address - parent;
      steps.push(type.kind === "class" ? `.${this.heap.fieldsOf(type)[index].name}` : `[${index}]`);
      if (parent === mainObject.reference) break;
    }
    if (parent === 0) steps.push(this.#variables.get(address) ?? "…");
    if (steps.length > MAX_PATH) steps.splice(2, steps.length - 5, "…");
    return steps.reverse().join("").replace(/^\./, "");
  }
}
