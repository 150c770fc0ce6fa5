// What a debugger shows of a compiled program, always as of the last stop.
import { isPlace, type Variable } from "../check/tree.ts";
import type { Type } from "../check/types.ts";
import { blockOf, Register, wordsOf } from "../codegen/layout.ts";
import { Refusal } from "../diagnostics/diagnostic.ts";
import { display } from "../state/display.ts";
import { Stack, type StackFrame } from "../run/frames.ts";
import { Heap, type Item } from "../state/heap.ts";
import { Inspector } from "../debug/inspector.ts";
import type { Navigator, Watch } from "../debug/navigator.ts";
import type { Loaded } from "../run/program.ts";
import { Snapshot } from "../state/snapshot.ts";
import type { Machine } from "../vm/machine.ts";
import type { Block, Frame, Slot } from "./debugger-types.ts";

const MAX_CELLS = 100;

export interface Watched extends Watch {
  place: string;
  describe(word: number): string;
  /** Whether the word still belongs to the variable that it was watched as. */
  isAlive(): boolean;
}

export class View {
  #heap: Heap;
  #stack: Stack;
  #mainBase: number;

  /** The machine is at its first stop. */
  constructor(private loaded: Loaded, private machine: Machine, private navigator: Navigator) {
    this.#heap = new Heap(loaded.compiled!, machine.words);
    this.#stack = new Stack(loaded.compiled!, machine);
    this.#mainBase = machine.registers[Register.stack];
  }

  /** Where the current frame starts. After the end, where `main`'s did. */
  get frameBase(): number {
    return this.navigator.atStop(() => this.#frameAt(0)?.base ?? this.#mainBase);
  }

  frames(limit: number): Frame[] {
    return this.navigator.atStop(() => {
      const frames: Frame[] = [];
      for (const frame of this.#frames()) {
        if (frames.length >= limit) break;
        const inspector = this.#inspector(frame);
        const visible = new Map(inspector.variables.map((variable) => [variable.name, variable]));
        frames.push({
          ...this.loaded.source.position(frame.origin.span.start),
          method: frame.unit.name,
          isInverted: frame.direction < 0,
          variables: [...visible].map(([name, variable]) =>
            this.#slot(name, variable.type, inspector.addressOfVariable(variable))
          ),
          object: this.#blockAt(inspector.self),
        });
      }
      return frames;
    });
  }

  evaluate(text: string, depth: number): string {
    return this.navigator.atStop(() => {
      const frame = this.#frameAt(depth);
      if (!frame && depth !== 0) throw new Refusal({ code: "usage", message: `there is no call at depth ${depth}` });
      const inspector = this.#inspector(frame);
      const expression = inspector.understand(text);
      const root = { word: inspector.valueOf(expression), type: expression.type };
      const snapshot = new Snapshot(this.#heap, root);
      return display({ [text]: snapshot.value(root.word, root.type) }, snapshot);
    });
  }

  memory(): { main: Block; heap: Block[] } {
    const { mainObject } = this.#heap;
    return this.navigator.atStop(() => ({
      main: this.#block(mainObject.address, wordsOf(mainObject.type), mainObject),
      heap: Array.from(this.#heap.blocks(), ({ address, size, item }) => this.#block(address, size, item)),
    }));
  }

  watched(place: string): Watched {
    return this.navigator.atStop(() => {
      const inspector = this.#inspector(this.#frameAt(0));
      const expression = inspector.understand(place);
      if (!isPlace(expression)) {
        throw new Refusal({ code: "usage", message: "only a variable, a field or an array's cell can be watched" });
      }
      const address = inspector.addressOf(expression);
      const { stack, heap } = this.loaded.compiled!.memory;
      const owner = address >= stack && address < heap ? this.#variablesAt(address).at(-1) : undefined;
      return {
        place,
        address,
        value: this.machine.words[address],
        describe: (word) =>
          expression.type.kind === "int" ? String(word) : word === 0 ? "nil" : `the reference @${this.#blockAt(word)}`,
        isAlive: () => !owner || this.#variablesAt(address).includes(owner),
      };
    });
  }

  /** The variables that name a word of the stack, from the parameters that got it to the local that it is. */
  #variablesAt(address: number): Variable[] {
    const found: Variable[] = [];
    for (const frame of this.#frames()) {
      const inspector = this.#inspector(frame);
      found.push(...inspector.variables.filter((variable) => inspector.addressOfVariable(variable) === address));
      if (frame.base <= address) break;
    }
    return found;
  }

  #frames(): Iterable<StackFrame> {
    const { stop } = this.navigator;
    return stop ? this.#stack.frames(stop) : [];
  }

  #frameAt(depth: number): StackFrame | undefined {
    for (const frame of this.#frames()) if (depth-- === 0) return frame;
  }

  #inspector(frame?: StackFrame): Inspector {
    return new Inspector(this.#heap, this.loaded.declarations!, frame);
  }

  #slot(name: string, type: Type, address: number): Slot {
    const word = this.machine.words[address];
    return { name, type: type.name, value: type.kind === "int" || word === 0 ? word : this.#blockAt(word) };
  }

  /** People see a reference as the address of its block. */
  #blockAt(reference: number): number {
    const { mainObject } = this.#heap;
    return reference === mainObject.reference ? mainObject.address : blockOf(reference);
  }

  #block(address: number, words: number, item?: Item): Block {
    if (!item) return { address, words, count: 0, slots: [] };
    const { type, count, reference } = item;
    const slots = type.kind === "class"
      ? this.#heap.fieldsOf(type).map(({ name, type, index }) => this.#slot(name, type, reference + index))
      : Array.from(
        { length: Math.min(count, MAX_CELLS) },
        (_, index) => this.#slot(String(index), type.element, reference + index),
      );
    return { address, words, type: type.name, count, slots };
  }
}
