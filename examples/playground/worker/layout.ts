// Places the boxes of a forest as a textbook would: trees hang downwards, lists run in rows that wrap, and whatever
// else an object holds stands to its right.
import type { Point, Rectangle } from "../protocol.ts";

/** A box, with those that it was the first to refer to. The layout sets `x` and `y`. */
export interface Branch extends Rectangle {
  form: "tree" | "list" | "holder";
  /** `lean` is where a tree's child belongs, from -1 for the left to 1 for the right. */
  children: { branch: Branch; lean: number; isOfSameClass: boolean }[];
}

/** Boxes that move together. They fill a rectangle at the origin. */
interface Group {
  branches: Branch[];
  width: number;
  height: number;
}

/** A tree's group, with how far it reaches to each side on each of its levels. */
interface Subtree {
  branches: Branch[];
  levels: { left: number; right: number }[];
}

export const GAP = { across: 34, down: 36, sibling: 14 } as const;
const PANEL_HEIGHT = 280;
const WIDEST_ASPECT = 2.6;
/** A few children stand in one column, where each arrow is plain to see. */
const TALLEST_COLUMN = 420;

/** `room` is the panel's width. */
export function arrange(roots: Branch[], room: number): Pick<Group, "width" | "height"> {
  const { width, height } = inRows(roots.map((root) => groupOf(root, room)), room);
  return { width, height };
}

function groupOf(branch: Branch, room: number): Group {
  if (branch.form === "tree") return hanging(branch, branch.children, room);
  if (branch.form === "list") return inRows(cellsOf(branch, room), room);
  const children = branch.children.map(({ branch }) => groupOf(branch, room));
  const isColumn = children.length <= 3 || sum(children.map(({ height }) => height + GAP.down)) <= TALLEST_COLUMN;
  const { branches } = isColumn ? placed(children, 0) : inRows(children, room);
  shift(branches, branch.width + GAP.across, 0);
  return grouped([atOrigin(branch), ...branches]);
}

/** Each cell of a list, with what it holds beneath it. */
function cellsOf(first: Branch, room: number): Group[] {
  const cells: Group[] = [];
  for (let cell: Branch | undefined = first; cell;) {
    const next: Branch["children"][number] | undefined = cell.children.find(({ isOfSameClass }) => isOfSameClass);
    cells.push(hanging(cell, cell.children.filter((child) => child !== next), room));
    cell = next?.branch;
  }
  return cells;
}

/** Wraps the rows where that lets the panel show them largest. The choices are few, so one more box seldom changes it. */
function inRows(groups: Group[], room: number): Group {
  const aspect = Math.min(WIDEST_ASPECT, room / PANEL_HEIGHT);
  const total = sum(groups.map(({ width }) => width + GAP.across));
  const costOf = (limit: number): number => {
    const { width, height } = wrap(groups, limit);
    return Math.max(width / aspect, height);
  };
  let best = room;
  for (let limit = room; limit < total;) if (costOf(limit *= 1.25) < costOf(best)) best = limit;
  return placed(groups, best);
}

function wrap(groups: Group[], limit: number): { corners: Point[]; width: number; height: number } {
  let [x, y, width, height] = [0, 0, 0, 0];
  const corners = groups.map((group) => {
    if (x > 0 && x + group.width > limit) [x, y] = [0, height + GAP.down];
    const corner = { x, y };
    [width, height] = [Math.max(width, x + group.width), Math.max(height, y + group.height)];
    x += group.width + GAP.across;
    return corner;
  });
  return { corners, width, height };
}

function placed(groups: Group[], limit: number): Group {
  const { corners, width, height } = wrap(groups, limit);
  groups.forEach(({ branches }, index) => shift(branches, corners[index].x, corners[index].y));
  return { branches: groups.flatMap(({ branches }) => branches), width, height };
}

function hanging(root: Branch, children: Branch["children"], room: number): Group {
  return grouped(subtreeOf(root, children, root.height + GAP.down, room).branches);
}

/** After Reingold and Tilford: siblings move as close as their outlines allow. The root's middle is at x = 0. */
function subtreeOf(root: Branch, children: Branch["children"], levelHeight: number, room: number): Subtree {
  const below: Subtree = { branches: [], levels: [] };
  let last = 0;
  for (const { branch, isOfSameClass } of children) {
    const { branches, levels } = isOfSameClass
      ? subtreeOf(branch, branch.children, levelHeight, room)
      : asSubtree(groupOf(branch, room), levelHeight);
    const overlaps = levels.slice(0, below.levels.length).map(({ left }, level) => below.levels[level].right - left);
    last = overlaps.length === 0 ? 0 : Math.max(...overlaps, last + root.width + GAP.sibling) + GAP.sibling;
    shift(branches, last, levelHeight);
    below.branches.push(...branches);
    levels.forEach(({ left, right }, level) => {
      below.levels[level] = { left: below.levels[level]?.left ?? left + last, right: right + last };
    });
  }
  // An only child keeps to its side, so that a tree and its mirror image differ.
  const offset = children.length === 1 ? children[0].lean * (root.width / 2 + GAP.sibling) : -last / 2;
  shift(below.branches, offset, 0);
  Object.assign(root, { x: -root.width / 2, y: 0 });
  return {
    branches: [root, ...below.branches],
    levels: [
      // The arrows to the children run beside the root, and need that room.
      { left: Math.min(root.x, offset), right: Math.max(-root.x, offset + last) },
      ...below.levels.map(({ left, right }) => ({ left: left + offset, right: right + offset })),
    ],
  };
}

function asSubtree({ branches, width, height }: Group, levelHeight: number): Subtree {
  const left = -(branches[0].x + branches[0].width / 2);
  shift(branches, left, 0);
  const length = Math.ceil((height + GAP.down) / levelHeight);
  return { branches, levels: Array.from({ length }, () => ({ left, right: left + width })) };
}

function grouped(branches: Branch[]): Group {
  shift(branches, -Math.min(...branches.map(({ x }) => x)), 0);
  return {
    branches,
    width: Math.max(0, ...branches.map(({ x, width }) => x + width)),
    height: Math.max(0, ...branches.map(({ y, height }) => y + height)),
  };
}

function atOrigin(branch: Branch): Branch {
  return Object.assign(branch, { x: 0, y: 0 });
}

function shift(branches: Branch[], across: number, down: number): void {
  for (const branch of branches) {
    branch.x += across;
    branch.y += down;
  }
}

function sum(numbers: number[]): number {
  return numbers.reduce((total, number) => total + number, 0);
}
