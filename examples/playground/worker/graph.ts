// Chooses the objects to draw, and makes a picture of them.
import type { Block, Frame } from "@rooplpp/rooplpp";
import { BOX, type Box, type ObjectGraph, pagerText, type Rectangle } from "../protocol.ts";
import { pathOf } from "./arrows.ts";
import type { Changes } from "./changes.ts";
import { type Contents, Pages } from "./contents.ts";
import { Forester } from "./forest.ts";
import { arrange, type Branch } from "./layout.ts";
import { isArray, type Memory } from "./memory.ts";

/** More would be slow to draw at every step. */
const MAX_BOXES = 1000;

export class Grapher {
  readonly pages = new Pages();
  #forester = new Forester();

  draw(memory: Memory, changes: Changes, frames: Frame[], room: number, focus?: Block): ObjectGraph {
    const grids = gridsByRow(memory);
    const gridBlocks = new Set(grids.values());
    const boxed = (block?: Block): Block[] => block ? [grids.get(block) ?? block] : [];
    const heldBy = ({ object, variables }: Frame): Block[] =>
      [memory.objectAt(object), ...variables.map((slot) => memory.targetOf(slot))].flatMap(boxed);
    const held = frames.toReversed().flatMap(heldBy);
    const changed = [...changes.keys()].flatMap((address) => boxed(memory.objectAt(address)));
    const [focused] = boxed(focus);
    const contents = new Map<Block, Contents>();
    const contentsOf = (block: Block): Contents => {
      if (!contents.has(block)) {
        contents.set(block, this.pages.contentsOf(block, memory, changes, gridBlocks.has(block)));
      }
      return contents.get(block)!;
    };
    const all = [memory.main, ...memory.live.filter((block) => !grids.has(block))];
    const chosen = all.length <= MAX_BOXES
      ? all
      : nearest([memory.main, ...boxed(focus), ...changed.slice(0, 1), ...held], memory, grids, contentsOf);

    // The last of a class has the longest address, and all of its boxes leave room for that.
    const longestLabels = new Map(all.map((block) => [block.type, memory.labelOf(block)]));
    const branches = new Map(chosen.map((block): [Block, Branch] => {
      const size = sizeOf(
        titleOf(block, memory, gridBlocks.has(block)),
        longestLabels.get(block.type)!,
        contentsOf(block),
      );
      return [block, { x: 0, y: 0, ...size, form: "holder", children: [] }];
    }));
    const roots = this.#forester.plant(memory, branches, [memory.main, ...held, ...chosen]);
    const size = arrange(roots.map((root) => branches.get(root)!), room);
    const tags = tagsOf(memory, chosen, roots, grids, frames);
    const isChanged = new Set(changed);
    const boxes = Array.from(branches, ([block, { x, y, width, height }]): Box => ({
      ...{ x, y, width, height, address: block.address, ...contentsOf(block) },
      title: titleOf(block, memory, gridBlocks.has(block)),
      subtitle: memory.labelOf(block),
      tag: tags.get(block) ?? "",
      colour: block === memory.main ? undefined : memory.colourOf(block),
      isReceiver: block.address === frames.at(0)?.object,
      isFocus: block === focused,
      isChanged: isChanged.has(block),
      // An arrow stands for a reference's text.
      rows: contentsOf(block).rows.map((row) =>
        row.target === undefined ? row : { ...row, text: branches.has(memory.objectAt(row.target)!) ? "" : "⋯" }
      ),
    }));
    return {
      ...size,
      boxes,
      arrows: chosen.flatMap((block) => arrowsFrom(block, contentsOf(block), memory, branches)),
      shown: chosen.length - 1 + [...grids.values()].filter((grid) => branches.has(grid)).length,
    };
  }
}

/** An `int[][]` is a grid, and its rows get no boxes, unless another object refers to one of them too. */
function gridsByRow(memory: Memory): Map<Block, Block> {
  const owners = new Map<number, number>();
  for (const { type, slots } of [memory.main, ...memory.live]) {
    if (type === "int[]") continue;
    for (const { type, value } of slots) if (type === "int[]") owners.set(value, (owners.get(value) ?? 0) + 1);
  }
  return new Map(
    memory.live.filter(({ type }) => type === "int[][]").flatMap((grid) => {
      const rows = grid.slots.flatMap((slot) => memory.targetOf(slot) ?? []);
      return rows.every(({ address }) => owners.get(address) === 1) ? rows.map((row) => [row, grid] as const) : [];
    }),
  );
}

/** The roots and what they lead to, breadth first. The page that is open goes before the rest of an array. */
function nearest(
  roots: Block[],
  memory: Memory,
  grids: Map<Block, Block>,
  contentsOf: (block: Block) => Contents,
): Block[] {
  const chosen = new Set(roots);
  const add = (block?: Block): unknown => block && !grids.has(block) && chosen.size < MAX_BOXES && chosen.add(block);
  for (const block of chosen) {
    for (const { target } of contentsOf(block).rows) add(memory.objectAt(target));
    for (const slot of block.slots) add(memory.targetOf(slot));
  }
  return [...chosen];
}

function titleOf({ type, count, slots }: Block, memory: Memory, isGrid: boolean): string {
  const lengths = new Set(isGrid ? slots.map((slot) => memory.targetOf(slot)?.count) : []);
  return type!.replace("[]", `[${count}]`).replace("[]", `[${lengths.size === 1 ? [...lengths][0] : ""}]`);
}

/** Above a box stand the current call's names for it, or else its index in a long array, or the variable that holds it. */
function tagsOf(
  memory: Memory,
  chosen: Block[],
  roots: Block[],
  grids: Map<Block, Block>,
  frames: Frame[],
): Map<Block, string> {
  const frame = frames.at(0);
  const names = new Map<Block, string[]>();
  const self = frame && frame.object !== memory.main.address ? [{ name: "this", type: "", value: frame.object }] : [];
  for (const slot of [...self, ...frame?.variables ?? []]) {
    const block = memory.targetOf(slot);
    if (!block) continue;
    const grid = grids.get(block);
    const name = grid ? `${slot.name} = [${grid.slots.findIndex(({ value }) => value === slot.value)}]` : slot.name;
    names.set(grid ?? block, [...names.get(grid ?? block) ?? [], name]);
  }
  const tags = new Map<Block, string>();
  for (const { slots } of chosen.filter((block) => isArray(block) && block.count > 3 && block.type !== "int[]")) {
    for (const slot of slots) if (slot.value !== 0) tags.set(memory.targetOf(slot)!, `[${slot.name}]`);
  }
  for (const slot of frames.flatMap(({ variables }) => variables)) {
    const block = memory.targetOf(slot);
    if (block && block !== memory.main && roots.includes(block)) tags.set(block, slot.name);
  }
  for (const [block, list] of names) tags.set(block, list.join(", "));
  return tags;
}

function sizeOf(title: string, subtitle: string, { rows, table, pagers }: Contents): Omit<Rectangle, "x" | "y"> {
  const characters = Math.max(
    // Room for a longer address, and for `nil`, keeps the boxes of a class alike and steady.
    title.length + Math.max(subtitle.length, 4) + 0.5,
    ...rows.map(({ name, text, target }) => name.length + 1 + Math.max(target === undefined ? text.length : 0, 3)),
    ...pagers.map((pager) => pagerText({ ...pager, first: pager.count }).length + 5),
  );
  const tableWidth = table ? table.left + table.heads.length * table.cellWidth + BOX.padding : 0;
  return {
    width: Math.max(tableWidth, Math.ceil(characters * BOX.character) + 2 * BOX.padding),
    height: BOX.header + (rows.length + (table ? table.lines.length + 1 : 0) + pagers.length) * BOX.row + 4,
  };
}

/** The references that are not on the open page start at the box's last row. */
function arrowsFrom(
  block: Block,
  { rows }: Contents,
  memory: Memory,
  branches: Map<Block, Branch>,
): ObjectGraph["arrows"] {
  const from = branches.get(block)!;
  const leans = new Map(from.children.map(({ branch, lean }) => [branch, from.form === "tree" ? lean : undefined]));
  const rowsByName = new Map(rows.map(({ name }, index) => [name, index]));
  return rows.length === 0 ? [] : block.slots.flatMap((slot) => {
    const to = branches.get(memory.targetOf(slot)!);
    const row = rowsByName.get(slot.name);
    // Of the many cells that may share an object, one arrow is enough.
    if (!to || (row === undefined && !leans.has(to))) return [];
    const isOffPage = row === undefined;
    const y = from.y + BOX.header + ((row ?? rows.length) + 0.5) * BOX.row + 2;
    const path = pathOf(from, { x: from.x + from.width - (isOffPage ? 0 : BOX.padding + 3), y }, to, leans.get(to));
    leans.delete(to);
    return [{ id: `${block.address}.${slot.name}`, path, isOffPage }];
  });
}
