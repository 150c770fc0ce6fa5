// Places the boxes of a forest as a textbook would: trees hang downwards, lists run in rows that wrap, and whatever
// else an object holds stands to its right.
import type { Rectangle } from "../protocol.ts";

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
/** Rows wrap so that a large group is about this many times as wide as high, like the panel. */
const ASPECT = 2.6;
const SHORTEST_ROW = 760;
/** A few children stand in one column, where each arrow is plain to see. */
const TALLEST_COLUMN = 420;

export function arrange(roots: Branch[]): Pick<Group, "width" | "height"> {
  const { width, height } = inRows(roots.map(groupOf), SHORTEST_ROW);
  return { width, height };
}

function groupOf(branch: Branch): Group {
  if (branch.form === "tree") return hanging(branch, branch.children);
  if (branch.form === "list") return inRows(cellsOf(branch), SHORTEST_ROW);
  const children = branch.children.map(({ branch }) => groupOf(branch));
  const isColumn = children.length <= 3 || sum(children.map(({ height }) => height + GAP.down)) <= TALLEST_COLUMN;
  const { branches } = inRows(children, isColumn ? undefined : 0);
  shift(branches, branch.width + GAP.across, 0);
  return grouped([atOrigin(branch), ...branches]);
}

/** Each cell of a list, with what it holds beneath it. */
function cellsOf(first: Branch): Group[] {
  const cells: Group[] = [];
  for (let cell: Branch | undefined = first; cell;) {
    const next: Branch["children"][number] | undefined = cell.children.find(({ isOfSameClass }) => isOfSameClass);
    cells.push(hanging(cell, cell.children.filter((child) => child !== next)));
    cell = next?.branch;
  }
  return cells;
}

/** Without a `shortestRow`, each group gets a row of its own. */
function inRows(groups: Group[], shortestRow?: number): Group {
  const area = sum(groups.map(({ width, height }) => (width + GAP.across) * (height + GAP.down)));
  // In steps, so that one more box seldom rearranges the others.
  const ideal = 1.25 ** Math.ceil(Math.log(Math.sqrt(area * ASPECT)) / Math.log(1.25));
  const limit = shortestRow === undefined ? 0 : Math.max(shortestRow, ideal);
  let [x, y, bottom] = [0, 0, 0];
  for (const { branches, width, height } of groups) {
    if (x > 0 && x + width > limit) [x, y] = [0, bottom + GAP.down];
    shift(branches, x, y);
    x += width + GAP.across;
    bottom = Math.max(bottom, y + height);
  }
  return grouped(groups.flatMap(({ branches }) => branches));
}

function hanging(root: Branch, children: Branch["children"]): Group {
  return grouped(subtreeOf(root, children, root.height + GAP.down).branches);
}

/** After Reingold and Tilford: siblings move as close as their outlines allow. The root's middle is at x = 0. */
function subtreeOf(root: Branch, children: Branch["children"], levelHeight: number): Subtree {
  const below: Subtree = { branches: [], levels: [] };
  let last = 0;
  for (const { branch, isOfSameClass } of children) {
    const { branches, levels } = isOfSameClass
      ? subtreeOf(branch, branch.children, levelHeight)
      : asSubtree(groupOf(branch), levelHeight);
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
      { left: root.x, right: -root.x },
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
