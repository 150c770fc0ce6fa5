// Places boxes in columns from left to right, and routes each arrow from the row that holds the reference.
import { Graph, layout } from "@dagrejs/dagre";
import { BOX, type Box, type ObjectGraph, type Point } from "../protocol.ts";

export type Unplaced = Omit<Box, "x" | "y" | "width" | "height">;

const MARGIN = 16;

/** Not a bare number, which dagre would sort by value instead of keeping the order of the fields. */
export function boxId(address: number): string {
  return `at${address}`;
}

export function arrange(unplaced: Unplaced[]): Omit<ObjectGraph, "shown"> {
  const graph = new Graph();
  graph.setGraph({ rankdir: "LR", ranksep: 28, nodesep: 14, edgesep: 10, marginx: MARGIN, marginy: MARGIN });
  for (const box of unplaced) graph.setNode(box.id, sizeOf(box));

  const links = unplaced.flatMap(({ id, role, rows }) =>
    rows.flatMap(({ target, isCut }, row) =>
      target === undefined || isCut ? [] : [{ from: id, to: boxId(target), row, isFromCall: role === "call" }]
    )
  );
  for (const { from, to, isFromCall } of links) {
    // Two objects that refer to each other need only one route.
    if (from !== to && !graph.hasEdge(to, from)) graph.setEdge(from, to, { weight: isFromCall ? 1 : 4 });
  }
  // Reordering for fewer crossings would draw a tree and its mirror image alike.
  layout(graph, { disableOptimalOrderHeuristic: true });

  /** The width of each column, by its centre. */
  const columns = new Map<number, number>();
  const boxes = new Map(unplaced.map((box): [string, Box] => {
    const { x, y, width, height } = graph.node(box.id);
    columns.set(x, Math.max(width, columns.get(x) ?? 0));
    return [box.id, { ...box, x: x - width / 2, y: y - height / 2, width, height }];
  }));
  const arrows = links.map(({ from, to, row, isFromCall }) => {
    const route: Point[] = graph.edge(from, to)?.points ?? graph.edge(to, from)?.points.toReversed() ?? [];
    const crossings = route.slice(1, -1).filter(({ x }) => columns.has(x));
    const points = pointsOf(boxes.get(from)!, row, crossings, boxes.get(to)!, columns);
    return { id: `${from}.${row}`, isFromCall, points };
  });
  const { width, height } = graph.graph();
  return { width, height, boxes: [...boxes.values()], arrows };
}

function sizeOf({ title, subtitle, rows }: Unplaced): { width: number; height: number } {
  const characters = Math.max(
    title.length + subtitle.length + 1,
    // Room for `nil` keeps a box from changing its width with every swap.
    ...rows.map(({ name, text }) => name.length + 1 + Math.max(text.length, 3)),
  );
  return {
    width: Math.ceil(characters * BOX.character) + 2 * BOX.padding,
    height: BOX.header + rows.length * BOX.row + 4,
  };
}

/** An arrow stays level inside a column and bends only between two, where there is no box to cross. */
function pointsOf(from: Box, row: number, crossings: Point[], to: Box, columns: Map<number, number>): Point[] {
  const y = from.y + BOX.header + (row + 0.5) * BOX.row + 2;
  const right = from.x + from.width;
  const header = to.y + BOX.header / 2;
  const inside = { x: right - BOX.padding - 3, y };
  if (from === to) return [inside, { x: right + 12, y }, { x: right + 12, y: header }, { x: right, y: header }];

  const [fromCentre, toCentre] = [from.x + from.width / 2, to.x + to.width / 2];
  const direction = Math.sign(toCentre - fromCentre);
  const edge = (x: number, y: number, side: number): Point => ({ x: x + side * direction * columns.get(x)! / 2, y });
  const tip = direction > 0
    ? { x: to.x, y: header }
    : { x: to.x + to.width, y: Math.min(Math.max(y, header), to.y + to.height - 6) };
  const entry = edge(toCentre, tip.y, -1);
  return [
    direction > 0 ? inside : { x: from.x, y },
    edge(fromCentre, y, 1),
    ...crossings.flatMap(({ x, y }) => [edge(x, y, -1), edge(x, y, 1)]),
    ...Math.abs(entry.x - tip.x) > 2 * BOX.padding ? [entry] : [],
    tip,
  ];
}
