// The evaluator's objects and arrays, and their form in a JSON state.
import type { Class, Declaration, Method, Program, TypeName } from "../../lib/syntax/tree.ts";

export type Value = number | Block | null;

export interface Cell {
  /** As declared: `int`, `Node`, `int[]`, `Node[][]` and so on. */
  type: string;
  value: Value;
  owner?: Block;
}

/** An object or an array. */
export interface Block {
  type: string;
  cells: Cell[];
  references: number;
}

export type StateValue = number | null | { ref: number } | StateValue[];
export type Fields = Record<string, StateValue>;

export interface State {
  fields: Fields;
  heap: { type: string; main?: true; fields?: Fields; items?: StateValue[] }[];
}

export function typeText({ name, dimensions }: TypeName): string {
  return name.text + "[]".repeat(dimensions);
}

export function emptyCell(type: string, owner?: Block): Cell {
  return { type, value: type === "int" ? 0 : null, owner };
}

export function newArray(type: string, length: number): Block {
  return newBlock(type, Array(length).fill(type.slice(0, -2)));
}

function newBlock(type: string, cellTypes: string[]): Block {
  const block: Block = { type, cells: [], references: 0 };
  block.cells = cellTypes.map((cellType) => emptyCell(cellType, block));
  return block;
}

const isArray = (block: Block): boolean => block.type.endsWith("[]");

export class Classes {
  /** For each class: its ancestors from the root down, ending with itself, and the fields of them all. */
  #classes = new Map<string, { lineage: Class[]; fields: Declaration[] }>();
  #mainClass: string;

  constructor({ classes }: Program) {
    const lineageOf = (name?: string): Class[] => {
      const found = classes.find((declaration) => declaration.name.text === name);
      return found ? [...lineageOf(found.parent?.text), found] : [];
    };
    for (const { name } of classes) {
      const lineage = lineageOf(name.text);
      this.#classes.set(name.text, { lineage, fields: lineage.flatMap(({ fields }) => fields) });
    }
    this.#mainClass = classes.find(({ methods }) => methods.some(({ name }) => name.text === "main"))!.name.text;
  }

  newObject(type: string): Block {
    return newBlock(type, this.#classes.get(type)!.fields.map((field) => typeText(field.type)));
  }

  field(object: Block, name: string): Cell {
    return object.cells[this.#classes.get(object.type)!.fields.findIndex((field) => field.name.text === name)];
  }

  method(type: string, name: string, parameters: number): Method {
    const methods = this.#classes.get(type)!.lineage.flatMap(({ methods }) => methods);
    return methods.findLast((method) => method.name.text === name && method.parameters.length === parameters)!;
  }

  /** Whether a place of this type may hold the value. */
  fits(value: Value, type: string): boolean {
    if (value === null || typeof value === "number" || isArray(value)) return true;
    return this.#classes.get(value.type)!.lineage.some(({ name }) => name.text === type);
  }

  /** Builds the main object, and all that it reaches. */
  load({ fields = {}, heap = [] }: Partial<State>): Block {
    // The main object counts one reference more than it has.
    const self = this.newObject(this.#mainClass);
    self.references++;
    const blocks = heap.map(({ type, main, items }) =>
      main ? self : items ? newArray(type, items.length) : this.newObject(type)
    );
    const fill = (block: Block, contents: Fields | StateValue[]): Block => {
      for (const [key, value] of Object.entries(contents)) {
        const cell = isArray(block) ? block.cells[Number(key)] : this.field(block, key);
        if (value === null || typeof value === "number") cell.value = value;
        else {
          cell.value = Array.isArray(value) ? fill(newArray(cell.type, value.length), value) : blocks[value.ref];
          cell.value.references++;
        }
      }
      return block;
    };
    heap.forEach((entry, index) => fill(blocks[index], entry.items ?? entry.fields ?? {}));
    return fill(self, fields);
  }

  save(main: Block): State {
    // References from blocks that nothing reaches are not part of a state.
    const references = new Map([[main, 0]]);
    for (const { cells } of references.keys()) {
      for (const { value } of cells) {
        if (value && typeof value === "object") references.set(value, (references.get(value) ?? 0) + 1);
      }
    }
    const numbers = new Map<Block, number>();
    const saveCell = ({ value }: Cell): StateValue => {
      if (value === null || typeof value === "number") return value;
      if (isArray(value) && references.get(value) === 1) return value.cells.map(saveCell);
      if (!numbers.has(value)) numbers.set(value, numbers.size);
      return { ref: numbers.get(value)! };
    };
    const saveFields = ({ type, cells }: Block): Fields =>
      Object.fromEntries(this.#classes.get(type)!.fields.map(({ name }, index) => [name.text, saveCell(cells[index])]));
    const state: State = { fields: saveFields(main), heap: [] };
    // The loop also meets the blocks that are numbered while it runs.
    for (const block of numbers.keys()) {
      const { type, cells } = block;
      if (block === main) state.heap.push({ type, main: true, fields: {} });
      else state.heap.push(isArray(block) ? { type, items: cells.map(saveCell) } : { type, fields: saveFields(block) });
    }
    return state;
  }
}
