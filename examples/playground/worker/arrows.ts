// The way of an arrow from the row that holds a reference to its object, as an SVG path.
import { BOX, type Point, type Rectangle } from "../protocol.ts";
import { GAP } from "./layout.ts";

const CORNER = 7;
/** Room for the arrowhead, which needs a straight end. */
const NECK = 7;

/** `inside` is at the row's right end. `lean` is given for a child that hangs beneath its parent. */
export function pathOf(from: Rectangle, inside: Point, to: Rectangle, lean?: number): string {
  const [right, toRight, toBottom] = [from.x + from.width, to.x + to.width, to.y + to.height];
  const header = to.y + BOX.header / 2;
  const { y } = inside;
  const outside = { x: from.x, y };
  if (from === to) {
    return rounded([inside, { x: right + 14, y }, { x: right + 14, y: header }, { x: right, y: header }]);
  }

  const middle = to.x + to.width / 2;
  if (lean !== undefined && (middle < from.x || middle > right)) {
    const start = middle < from.x ? outside : inside;
    return `M${start.x} ${y}Q${middle} ${y} ${middle} ${to.y - NECK}V${to.y}`;
  }
  const isNeighbour = (gap: number): boolean => gap > 0 && gap <= GAP.across + 1;
  if (isNeighbour(to.x - right)) {
    // Arrows to boxes that lie further down turn earlier, so that they do not run into each other.
    const x = to.x - NECK - 5 - (header > y ? Math.min(16, (y - from.y - BOX.header) / 5) : 4);
    return rounded([inside, { x, y }, { x, y: header }, { x: to.x, y: header }]);
  }
  if (isNeighbour(from.x - toRight) && y > to.y && y < toBottom) return rounded([outside, { x: toRight, y }]);

  // Any other keeps to the gap beside its box, and then to the one above or below its object.
  const isUpwards = toBottom < from.y;
  const x = right + 8;
  const [lane, tip] = isUpwards ? [toBottom + 13, toBottom] : [to.y - 19, to.y];
  const entry = isUpwards ? middle : toRight - 16;
  return rounded([inside, { x, y }, { x, y: lane }, { x: entry, y: lane }, {
    x: entry,
    y: tip,
  }]);
}

function rounded(points: Point[]): string {
  const near = (corner: Point, other: Point): string => {
    const share = Math.min(0.5, CORNER / Math.hypot(other.x - corner.x, other.y - corner.y));
    return `${corner.x + share * (other.x - corner.x)} ${corner.y + share * (other.y - corner.y)}`;
  };
  return points.map((point, index) => {
    const [before, after, here] = [points[index - 1], points[index + 1], `${point.x} ${point.y}`];
    if (!before) return `M${here}`;
    return after ? `L${near(point, before)}Q${here} ${near(point, after)}` : `L${here}`;
  }).join("");
}
