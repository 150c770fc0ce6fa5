// What an object's box holds. Of a long array that is one page, which follows the changes.
import type { Block } from "@rooplpp/rooplpp";
import { BOX, type Box, type Cell, type Place } from "../protocol.ts";
import type { Changes } from "./changes.ts";
import { isArray, type Memory } from "./memory.ts";

const INTS_PER_ROW = 10;
const PAGE = { ints: 100, references: 10, fields: 24, grid: 16 };

export type Contents = Pick<Box, "rows" | "table" | "pagers">;

/** Where a box has been turned to. `isPicked` says that the user asked for this very cell. */
interface Opening {
  place: Place;
  isPicked: boolean;
}

export class Pages {
  #openings = new Map<number, Opening>();
  /** The boxes that have been turned since the last move. They do not follow its changes. */
  #turned = new Set<number>();

  turn(address: number, opening: Opening): void {
    this.#openings.set(address, opening);
    this.#turned.add(address);
  }

  onMove(memory: Memory): void {
    this.#turned.clear();
    for (const [address, opening] of this.#openings) {
      if (memory.objectAt(address)) opening.isPicked = false;
      else this.#openings.delete(address);
    }
  }

  contentsOf(block: Block, memory: Memory, changes: Changes, isGrid: boolean): Contents {
    if (isGrid) return this.#grid(block, memory, changes);
    const { slots, count, type, address } = block;
    const size = type === "int[]" ? PAGE.ints : isArray(block) ? PAGE.references : PAGE.fields;
    const changed = changes.get(address) ?? new Set();
    const { first: [first], picked } = this.#open(address, [count], [size], Array.from(changed, (index) => [index]));
    const shown = slots.slice(first, first + size);
    const marks = (offset: number) => ({
      isChanged: changed.has(first + offset),
      isPicked: picked?.[0] === first + offset,
    });
    const pagers = count > size ? [{ axis: 0, first, size, count, noun: "" }] : [];
    if (type !== "int[]") {
      return { rows: shown.map((slot, offset) => ({ ...memory.rowOf(slot), ...marks(offset) })), pagers };
    }
    const cells = shown.map(({ value }, offset) => ({ text: String(value), ...marks(offset) }));
    const lines = range(0, Math.ceil(cells.length / INTS_PER_ROW)).map((line) => ({
      name: count > INTS_PER_ROW ? String(first + line * INTS_PER_ROW) : "",
      cells: cells.slice(line * INTS_PER_ROW, (line + 1) * INTS_PER_ROW),
    }));
    return { rows: [], table: tableOf(range(0, Math.min(count, INTS_PER_ROW)), lines), pagers };
  }

  #grid({ address, slots, count }: Block, memory: Memory, changes: Changes): Contents {
    const arrays = slots.map((slot) => memory.targetOf(slot));
    const width = arrays.reduce((most, array) => Math.max(most, array?.count ?? 0), 0);
    const changed = arrays.flatMap((array, row) =>
      Array.from(changes.get(array?.address ?? 0) ?? [], (column) => [row, column])
    );
    const replaced = changes.get(address) ?? new Set();
    const news = changed.length > 0 ? changed : Array.from(replaced, (row) => [row, 0]);
    const size = PAGE.grid;
    const { first: [top, left], picked } = this.#open(address, [count, width], [size, size], news);
    const lines = arrays.slice(top, top + size).map((array, offset) => ({
      name: String(top + offset),
      cells: array?.slots.slice(left, left + size).map(({ value }, column): Cell => ({
        text: String(value),
        isChanged: changes.get(array.address)?.has(left + column) || (replaced.has(top + offset) && !changed.length),
        isPicked: picked?.[0] === top + offset && picked[1] === left + column,
      })) ?? [{ text: "nil", isChanged: replaced.has(top + offset) }],
    }));
    const pagers = [{ first: top, count, noun: "rows " }, { first: left, count: width, noun: "columns " }]
      .map((pager, axis) => ({ ...pager, axis, size })).filter(({ count }) => count > size);
    return { rows: [], table: tableOf(range(left, Math.min(Math.max(width, 1), left + size)), lines), pagers };
  }

  /** Finds the page's first cell. A page on which something has changed stays open. */
  #open(address: number, counts: number[], sizes: number[], changed: Place[]): { first: Place; picked?: Place } {
    const firstOf = (place: Place): Place =>
      counts.map((count, axis) => {
        const index = Math.max(0, Math.min(place[axis] ?? 0, count - 1));
        return index - index % sizes[axis];
      });
    const { place = [], isPicked } = this.#openings.get(address) ?? {};
    const first = firstOf(place);
    const isOnPage = (cell: Place): boolean =>
      cell.every((index, axis) => index >= first[axis] && index < first[axis] + sizes[axis]);
    if (this.#turned.has(address) || changed.length === 0 || changed.some(isOnPage)) {
      return { first, picked: isPicked ? place : undefined };
    }
    this.#openings.set(address, { place: changed[0], isPicked: false });
    return { first: firstOf(changed[0]) };
  }
}

function tableOf(columns: number[], lines: { name: string; cells: Cell[] }[]): Box["table"] {
  if (columns.length === 0) return undefined;
  const widthOf = (texts: string[]): number =>
    Math.ceil(Math.max(...texts.map(({ length }) => length)) * BOX.character) + BOX.padding;
  const heads = columns.map(String);
  return {
    heads,
    lines,
    left: widthOf(lines.map(({ name }) => name)) + (lines[0].name ? BOX.padding : 0),
    cellWidth: widthOf(["00", ...heads, ...lines.flatMap(({ cells }) => cells.map(({ text }) => text))]) + 1,
  };
}

function range(from: number, to: number): number[] {
  return Array.from({ length: to - from }, (_, offset) => from + offset);
}
