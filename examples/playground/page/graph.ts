// Draws the objects and their references.
import { BOX, type Box, type ObjectGraph, type Point, type Snapshot } from "../protocol.ts";
import { Changes } from "./changes.ts";
import { byId, classes, reconcile, setAttributes, svg } from "./dom.ts";
import { grouped, plural } from "./wording.ts";

/** Below `least`, text is too small, and the picture scrolls instead. One that is far from fitting is not shrunk. */
const SCALE = { hopeless: 0.2, least: 0.72, most: 1.25 };

export class GraphView {
  #frame = byId("graph");
  #changes = new Changes();
  #graph?: ObjectGraph;

  constructor() {
    new ResizeObserver(() => this.#fit()).observe(this.#frame, { box: "border-box" });
  }

  show({ graph, heap: { liveBlocks } }: Snapshot): void {
    const oldCentre = this.#graph && centreOf(this.#graph);
    const centre = centreOf(graph);
    this.#graph = graph;
    this.#changes.turn();
    reconcile(byId("boxes"), graph.boxes, ({ id }) => id, () => svg("g"), (group, box) => this.#drawBox(group, box));
    reconcile(byId("arrows"), graph.arrows, ({ id }) => id, () => svg("path"), (path, { points, isFromCall }) => {
      setAttributes(path, { d: curveThrough(points), class: classes({ "from-call": isFromCall }) });
    });
    byId("graph-summary").textContent = graph.shown < liveBlocks
      ? `${grouped(graph.shown)} of ${grouped(liveBlocks)}; pick a ⋯ or a block of the heap for others`
      : `${plural(liveBlocks, "object")} on the heap`;
    byId("unfocus").hidden = !centre?.isFocus;
    const scale = this.#fit();
    if (centre && centre.id !== oldCentre?.id) this.#reveal(centre, scale);
  }

  #reveal({ x, y, width, height }: Box, scale: number): void {
    const frame = this.#frame;
    const scrolled = (position: number, room: number, start: number, size: number): number =>
      start * scale >= position && (start + size) * scale <= position + room ? position : start * scale - room / 4;
    frame.scrollTo(
      scrolled(frame.scrollLeft, frame.clientWidth, x, width),
      scrolled(frame.scrollTop, frame.clientHeight, y, height),
    );
  }

  #fit(): number {
    if (!this.#graph) return 1;
    const { width, height } = this.#graph;
    const room = Math.min((this.#frame.offsetWidth - 2) / width, (this.#frame.offsetHeight - 2) / height);
    const scale = room < SCALE.hopeless ? 1 : Math.max(SCALE.least, Math.min(SCALE.most, room));
    setAttributes(byId("drawing"), { viewBox: `0 0 ${width} ${height}`, width: width * scale, height: height * scale });
    return scale;
  }

  #drawBox(group: SVGElement, box: Box): void {
    const { x, y, width, height, role, colour, isReceiver, isFocus } = box;
    setAttributes(group, {
      class: `box ${role} ${classes({ receiver: isReceiver, focus: isFocus })}`,
    });
    group.style.setProperty("--colour", String(colour ?? ""));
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
      svg("text", { class: classes({ value: true, nil: text === "nil" }), x: right, y }, isCut ? "⋯" : text),
    );
  }
}

/** The box to keep in sight. */
function centreOf({ boxes }: ObjectGraph): Box | undefined {
  return boxes.find(({ isFocus }) => isFocus) ?? boxes.find(({ isReceiver }) => isReceiver);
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
