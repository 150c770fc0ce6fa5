// Chooses the objects to draw, and says what their boxes hold.
import type { Block, Frame } from "@rooplpp/rooplpp";
import type { ObjectGraph, Row } from "../protocol.ts";
import { arrange, boxId, type Unplaced } from "./layout.ts";
import type { Memory } from "./memory.ts";

/** More would be neither readable nor quick to lay out. */
const MAX_OBJECTS = 40;
const MAX_ROWS = 16;
const INTS_PER_ROW = 8;

export function objectGraph(memory: Memory, frame?: Frame, focus?: Block): ObjectGraph {
  const references = frame?.variables.filter(({ type }) => type !== "int").map((slot) => memory.rowOf(slot)) ?? [];
  const current = [frame?.object, ...references.map(({ target }) => target)]
    .flatMap((address) => memory.objectAt(address) ?? []);
  const isCrowded = memory.live.length > MAX_OBJECTS;
  const chosen = isCrowded
    ? nearest(memory, focus ? [focus] : [memory.main, ...current])
    : new Set([memory.main, ...memory.live]);

  const addresses = new Set([...chosen].map(({ address }) => address));
  // An arrow stands for a reference's text.
  const drawn = (rows: Row[]): Unplaced["rows"] =>
    rows.map((row) => row.target === undefined ? row : { ...row, text: "", isCut: !addresses.has(row.target) });

  const boxes = [...chosen].map((block): Unplaced => ({
    id: boxId(block.address),
    title: block.type!.replace("[]", `[${block.count}]`),
    subtitle: memory.labelOf(block),
    ...(block === memory.main ? { role: "main" } : { role: "object", colour: memory.colourOf(block) }),
    isReceiver: block.address === frame?.object,
    isFocus: block === focus,
    rows: drawn(rowsOf(block, memory)),
  }));
  if (frame && references.length > 0) {
    const title = `${frame.method.split(".").at(-1)}()`;
    const rows = drawn(references.slice(0, MAX_ROWS));
    boxes.push({ id: "call", title, subtitle: "", role: "call", isReceiver: false, isFocus: false, rows });
  }
  return { ...arrange(boxes), shown: chosen.size - Number(chosen.has(memory.main)) };
}

/** The roots and what they lead to, breadth first. */
function nearest(memory: Memory, roots: Block[]): Set<Block> {
  const chosen = new Set(roots);
  for (const block of chosen) {
    for (const { target } of rowsOf(block, memory)) {
      if (chosen.size >= MAX_OBJECTS) return chosen;
      if (target !== undefined) chosen.add(memory.objectAt(target)!);
    }
  }
  return chosen;
}

function rowsOf({ type, slots, count }: Block, memory: Memory): Row[] {
  const rows: Row[] = [];
  const perRow = type === "int[]" ? INTS_PER_ROW : 1;
  const shown = slots.slice(0, MAX_ROWS * perRow);
  const digits = Math.max(...shown.map(({ value }) => String(value).length));
  for (let first = 0; first < shown.length; first += perRow) {
    if (perRow === 1) rows.push(memory.rowOf(shown[first]));
    else {
      const cells = shown.slice(first, first + perRow).map(({ value }) => String(value).padStart(digits));
      rows.push({ name: `${first}:`, text: cells.join(" ").padEnd(rows[0]?.text.length ?? 0) });
    }
  }
  return count > shown.length ? [...rows, { name: `${count - shown.length} more`, text: "" }] : rows;
}
