// Draws the objects and their references.
import { BOX, type Box, type ObjectGraph, type Point, type Snapshot } from "../protocol.ts";
import { Changes } from "./changes.ts";
import { byId, classes, reconcile, setAttributes, svg } from "./dom.ts";
import { grouped, plural } from "./wording.ts";

/** Below the least, text is too small to read, and the picture scrolls instead. */
const SCALE = { least: 0.72, most: 1.25 };

export class GraphView {
  #frame = byId("graph");
  #changes = new Changes();
  #graph?: ObjectGraph;

  constructor() {
    new ResizeObserver(() => this.#fit()).observe(this.#frame, { box: "border-box" });
  }

  show({ graph, heap: { liveBlocks } }: Snapshot): void {
    const oldFocus = this.#graph?.boxes.find(({ isFocus }) => isFocus);
    const focus = graph.boxes.find(({ isFocus }) => isFocus);
    this.#graph = graph;
    this.#changes.turn();
    reconcile(byId("boxes"), graph.boxes, ({ id }) => id, () => svg("g"), (group, box) => this.#drawBox(group, box));
    reconcile(byId("arrows"), graph.arrows, ({ id }) => id, () => svg("path"), (path, { points, isFromCall }) => {
      setAttributes(path, { d: curveThrough(points), class: classes({ "from-call": isFromCall }) });
    });
    byId("graph-summary").textContent = graph.shown < liveBlocks
      ? `${grouped(graph.shown)} of ${grouped(liveBlocks)}; pick a ⋯ or a block of the heap for others`
      : `${plural(liveBlocks, "object")} on the heap`;
    byId("unfocus").hidden = !focus;
    const scale = this.#fit();
    if (focus?.id !== oldFocus?.id) {
      this.#frame.scrollTo(((focus?.x ?? 0) - 40) * scale, ((focus?.y ?? 0) - 40) * scale);
    }
  }

  #fit(): number {
    if (!this.#graph) return 1;
    const { width, height } = this.#graph;
    const room = Math.min((this.#frame.offsetWidth - 2) / width, (this.#frame.offsetHeight - 2) / height);
    const scale = Math.max(SCALE.least, Math.min(SCALE.most, room));
    setAttributes(byId("drawing"), { viewBox: `0 0 ${width} ${height}`, width: width * scale, height: height * scale });
    return scale;
  }

  #drawBox(group: SVGElement, box: Box): void {
    const { x, y, width, height, role, colour, isReceiver, isFocus } = box;
    setAttributes(group, {
      class: `box ${role} ${classes({ receiver: isReceiver, focus: isFocus })}`,
      "data-colour": colour,
    });
    group.style.transform = `translate(${x}px, ${y}px)`;
    group.replaceChildren(
      svg("rect", { class: "body", width, height, rx: 6 }),
      svg("path", { class: "header", d: `M0 ${BOX.header}V6q0-6 6-6H${width - 6}q6 0 6 6V${BOX.header}z` }),
      svg("text", { class: "title", x: BOX.padding, y: BOX.header / 2 }, box.title),
      svg("text", { class: "subtitle", x: width - BOX.padding, y: BOX.header / 2 }, box.subtitle),
      ...box.rows.map((_, index) => this.#drawRow(box, index)),
      svg("rect", { class: "outline", width, height, rx: 6 }),
    );
  }

  #drawRow({ id, title, width, rows }: Box, index: number): SVGElement {
    const { name, text, target, isCut } = rows[index];
    const [right, y] = [width - BOX.padding, BOX.row / 2];
    const changed = this.#changes.note(`${id} ${title} ${name}`, `${text} ${target}`);
    const value = target === undefined || isCut
      ? svg("text", { class: classes({ value: true, nil: text === "nil" }), x: right, y }, isCut ? "⋯" : text)
      : svg("circle", { cx: right - 3, cy: y, r: 3 });
    const link = { "data-address": target, role: "button", tabindex: 0, "aria-label": `Follow ${name}` };
    return svg(
      "g",
      {
        class: classes({ row: true, changed }),
        transform: `translate(0 ${BOX.header + 2 + index * BOX.row})`,
        ...(isCut && link),
      },
      svg("rect", { width, height: BOX.row }),
      svg("text", { class: "name", x: BOX.padding, y }, name),
      value,
    );
  }
}

/** Level at every point, and straight at the end, where the arrowhead sits. */
function curveThrough(points: Point[]): string {
  const tip = points.at(-1)!;
  const neck = { x: tip.x - 7 * Math.sign(tip.x - points.at(-2)!.x), y: tip.y };
  return [...points.slice(0, -1), neck, tip].map(({ x, y }, index, all) => {
    if (index === 0) return `M${x} ${y}`;
    const middle = (all[index - 1].x + x) / 2;
    return `C${middle} ${all[index - 1].y} ${middle} ${y} ${x} ${y}`;
  }).join("");
}
