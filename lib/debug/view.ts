// What a compiled program's calls and variables are, while the machine stands at a stop.
import { isPlace, isSelf, type Place, type Site, type Variable } from "../check/tree.ts";
import type { Type } from "../check/types.ts";
import { Register, Word } from "../codegen/layout.ts";
import { grouped, Refusal } from "../diagnostics/diagnostic.ts";
import { shorten } from "../diagnostics/source.ts";
import type { StackFrame } from "../run/frames.ts";
import type { Loaded } from "../run/program.ts";
import { display } from "../state/display.ts";
import { Heap, type Item } from "../state/heap.ts";
import { Snapshot } from "../state/snapshot.ts";
import type { Machine } from "../vm/machine.ts";
import { Inspector } from "./inspector.ts";
import type { Candidate } from "./locations.ts";
import { addressShown, slotOf } from "./memory.ts";
import type { Stops } from "./stops.ts";
import type { Datum, Frame, LookOptions } from "./types.ts";
import { Values } from "./values.ts";

/** The most cells that one range shows. */
const MAX_RANGE = 10_000;

/** What a word of memory is part of. */
export type Owner = { kind: "local"; variable: Variable; base: number } | { kind: "item"; item: Item };

export class View {
  readonly heap: Heap;

  constructor(private loaded: Loaded, private machine: Machine, private stops: Stops) {
    this.heap = new Heap(loaded.compiled!, machine.words);
  }

  frames(start: number, limit: number): Frame[] {
    const { heap } = this;
    return Array.from(this.stops.frames(start, limit), (frame) => {
      const inspector = this.#inspector(frame);
      return {
        ...this.loaded.source.position(frame.origin.span.start),
        method: frame.unit.name,
        isInverted: frame.direction < 0,
        ...((frame.origin.span as Site).isUndone && { isTurnedByWithin: true }),
        variables: visibleIn(inspector).map((variable) =>
          slotOf(heap, variable.name, variable.type, heap.words[inspector.addressOfVariable(variable)])
        ),
        object: addressShown(heap, inspector.self),
      };
    });
  }

  variables({ depth, radix }: LookOptions): { locals: Datum[]; object: Datum } {
    const frame = this.#frameAt(depth);
    const [inspector, values] = [this.#inspector(frame), new Values(this.heap, radix)];
    const owner = (frame?.unit.method ?? this.heap.compiled.program.main).owner;
    return {
      locals: visibleIn(inspector).map((variable) =>
        values.at(inspector.addressOfVariable(variable), variable.type, variable.name)
      ),
      object: values.of(inspector.self, owner, "this"),
    };
  }

  inspect(text: string, { depth, radix }: LookOptions): Datum {
    const [inspector, values] = [this.#inspector(this.#frameAt(depth)), new Values(this.heap, radix)];
    const range = this.#range(inspector, text);
    if (range) {
      const cells = range.cells.map((address) => values.at(address, range.element, "").text);
      return { name: text, expression: text, type: range.type.name, value: 0, text: `[${cells.join(", ")}]` };
    }
    const expression = inspector.understand(text);
    const datum = values.of(inspector.valueOf(expression), expression.type, text);
    // A length is no place to the program, but it has a word that can be watched.
    if (expression.kind === "length") return { ...datum, address: inspector.valueOf(expression.array) + Word.length };
    return isPlace(expression) && !isSelf(expression) ? { ...datum, address: inspector.addressOf(expression) } : datum;
  }

  /** The whole of a value, on as many lines as it needs. */
  evaluate(text: string, { depth, radix }: LookOptions): string {
    const { heap } = this;
    const inspector = this.#inspector(this.#frameAt(depth));
    const range = this.#range(inspector, text);
    if (range) {
      const snapshot = new Snapshot(heap, range);
      const cells = range.cells.map((address) => snapshot.value(heap.words[address], range.element));
      return display({ [text]: cells }, snapshot, { radix, cells: cells.length });
    }
    const expression = inspector.understand(text);
    const root = { word: inspector.valueOf(expression), type: expression.type };
    const snapshot = new Snapshot(heap, root);
    return display({ [text]: snapshot.value(root.word, root.type) }, snapshot, { radix });
  }

  /** Reads `a[first..last]`, which has both ends and may count down, as a `for` does. */
  #range(inspector: Inspector, text: string): { word: number; type: Type; element: Type; cells: number[] } | undefined {
    const dots = text.indexOf("..");
    if (dots < 0 || !text.trimEnd().endsWith("]")) return undefined;
    let open = dots;
    for (let depth = 0; open >= 0 && depth >= 0; depth += Number(text[open] === "]") - Number(text[open] === "[")) {
      open--;
    }
    if (open < 0) return undefined;
    const array = text.slice(0, open);
    const [first, last] = [text.slice(open, dots) + "]", "[" + text.slice(dots + 2)].map((index) => {
      const cell = inspector.understand(array + index);
      return cell.kind === "cell" ? inspector.addressOf(cell) : refuse("a range such as `a[1..5]` must stand alone");
    });
    const length = Math.abs(last - first) + 1;
    if (length > MAX_RANGE) refuse(`a range has at most ${grouped(MAX_RANGE)} cells, not ${grouped(length)}`);
    const whole = inspector.understand(array);
    if (whole.type.kind !== "array") refuse("a range such as `a[1..5]` must stand alone");
    const cells = Array.from({ length }, (_, offset) => first < last ? first + offset : first - offset);
    return { word: inspector.valueOf(whole), type: whole.type, element: whole.type.element, cells };
  }

  /** Checks a condition once, for a stop. The test that it gives may be made whenever the machine stands there. */
  condition(text: string, { gap, direction, stop }: Candidate): () => boolean {
    const { registers } = this.machine;
    const frame = { unit: this.stops.unitAt(gap), address: gap, origin: stop!, base: 0, direction };
    const [inspector, offset] = [this.#inspector(frame), this.heap.compiled.stackOffsets[gap]];
    const expression = inspector.understand(text);
    if (expression.type.kind !== "int") {
      const hint = `write \`${shorten(text)} != nil\``;
      throw new Refusal({ code: "type-mismatch", message: "a condition must be an int", hint });
    }
    return () => {
      frame.base = registers[Register.stack] - offset;
      return inspector.valueOf(expression) !== 0;
    };
  }

  /** The cell that a place, or a node of the tree of values, stands for. */
  cellOf(place: string | Datum, depth?: number): { address: number; isInt: boolean } {
    const { address, type } = typeof place === "string" ? this.inspect(place, { depth }) : place;
    if (address === undefined) refuse("only a variable, a field or an array's cell can be watched");
    return { address, isInt: type === "int" };
  }

  /** Where a place of the innermost call's own code is. */
  addressOf(place: Place): number {
    return this.#inspector(this.#frameAt(0)).addressOf(place);
  }

  /** A parameter may stand for any word, so only the address can tell. */
  ownerOf(address: number): Owner | undefined {
    const { stack, heap } = this.heap.compiled.memory;
    if (address < stack) return undefined;
    let owner: Owner | undefined;
    for (const { address: start, size, item } of address >= heap ? this.heap.blocks() : []) {
      if (address >= start + size) continue;
      owner = item && { kind: "item", item };
      break;
    }
    // From the parameters that were passed the word, out to the local that it is.
    for (const frame of address < heap ? this.stops.frames() : []) {
      const inspector = this.#inspector(frame);
      const variable = inspector.variables.find((variable) => inspector.addressOfVariable(variable) === address);
      if (variable) owner = { kind: "local", variable, base: frame.base };
      if (frame.base <= address) break;
    }
    return owner ?? refuse("that place no longer exists");
  }

  /** Once the program has finished there is none, and the main object is seen at depth 0. */
  #frameAt(depth = 0): StackFrame | undefined {
    const [frame] = Number.isInteger(depth) ? this.stops.frames(depth, 1) : [];
    return frame || depth === 0 ? frame : refuse(`there is no call at depth ${depth}`);
  }

  #inspector(frame?: StackFrame): Inspector {
    return new Inspector(this.heap, this.loaded.declarations!, frame);
  }
}

/** The user's variables that no other hides. */
function visibleIn({ variables }: Inspector): Variable[] {
  return [...new Map(variables.filter(({ hidden }) => !hidden).map((variable) => [variable.name, variable])).values()];
}

function refuse(message: string): never {
  throw new Refusal({ code: "usage", message });
}
