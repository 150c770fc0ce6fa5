// Places boxes from left to right, and routes each arrow from the row that holds the reference.
import { Graph, layout } from "@dagrejs/dagre";
import { BOX, type Box, type ObjectGraph, type Point } from "../protocol.ts";

export type Unplaced = Omit<Box, "x" | "y" | "width" | "height">;

const MARGIN = 16;

export function arrange(unplaced: Unplaced[]): Omit<ObjectGraph, "shown"> {
  const graph = new Graph();
  graph.setGraph({ rankdir: "LR", ranksep: 26, nodesep: 16, edgesep: 10, marginx: MARGIN, marginy: MARGIN });
  for (const box of unplaced) graph.setNode(box.id, sizeOf(box));

  const links = unplaced.flatMap(({ id, role, rows }) =>
    rows.flatMap(({ target, isCut }, row) =>
      target === undefined || isCut ? [] : [{ from: id, to: String(target), row, isFromCall: role === "call" }]
    )
  );
  for (const { from, to, isFromCall } of links) {
    // Two objects that refer to each other need only one route.
    if (from !== to && !graph.hasEdge(to, from)) graph.setEdge(from, to, { weight: isFromCall ? 1 : 4 });
  }
  layout(graph);

  const boxes = new Map(unplaced.map((box): [string, Box] => {
    const { x, y, width, height } = graph.node(box.id);
    return [box.id, { ...box, x: x - width / 2, y: y - height / 2, width, height }];
  }));
  const arrows = links.map(({ from, to, row, isFromCall }) => {
    const route: Point[] = graph.edge(from, to)?.points ?? graph.edge(to, from)?.points.toReversed() ?? [];
    // Two points at each end only lead in and out of the boxes; those between go around other boxes.
    return {
      id: `${from}.${row}`,
      isFromCall,
      points: pointsOf(boxes.get(from)!, row, route.slice(2, -2), boxes.get(to)!),
    };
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

function pointsOf(from: Box, row: number, between: Point[], to: Box): Point[] {
  const y = from.y + BOX.header + (row + 0.5) * BOX.row + 2;
  const right = from.x + from.width;
  const start = { x: right - BOX.padding - 3, y };
  const header = to.y + BOX.header / 2;
  if (from === to) return [start, { x: right + 12, y }, { x: right + 12, y: header }, { x: right, y: header }];
  if (to.x > from.x) return [start, { x: right, y }, ...between, { x: to.x, y: header }];
  return [{ x: from.x, y }, ...between, { x: to.x + to.width, y: Math.min(Math.max(y, header), to.y + to.height - 4) }];
}
