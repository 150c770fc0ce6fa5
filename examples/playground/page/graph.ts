// Draws the objects and their references, and keeps what matters in view.
import type { Box, Request, Snapshot } from "../protocol.ts";
import { isCut, partsOf, placesOf } from "./boxes.ts";
import { Camera } from "./camera.ts";
import { byId, classes, reconcile, setAttributes, svg } from "./dom.ts";
import { grouped, plural } from "./wording.ts";

/** With more boxes, drawing all their text is slow, and marking all their changes says nothing. */
const FEW_BOXES = 60;
/** A wider panel shows the same picture larger. */
const WIDEST_ROW = 800;

export class GraphView {
  #camera = new Camera(() => this.#drawSoon());
  #boxes: Box[] = [];
  #steps?: number;
  /** What each box showed when it was drawn. Most stay the same in a step. */
  #drawn = new WeakMap<Element, string>();
  #frameRequest = 0;
  #lastPick?: number;
  #room?: number;
  #cellInput = byId<HTMLInputElement>("cell");

  constructor(private send: (request: Request) => void) {
    // Anything that stands for an object, in any view, brings that object into the pictures.
    byId("state").addEventListener("click", ({ target }) => this.#onPick(target as Element));
    byId("graph").addEventListener("keydown", (event) => {
      if (event.key !== "Enter" && event.key !== " ") return;
      event.preventDefault();
      this.#onPick(event.target as Element);
    });
    byId("fit").onclick = () => {
      this.#camera.fit();
      if (this.#boxes.some(({ isFocus }) => isFocus)) send({ kind: "focus" });
    };
    byId("fill").onclick = () => byId("fill").ariaPressed = String(document.body.classList.toggle("filled"));
    addEventListener("keydown", ({ key, target }) => {
      if (key !== "Escape") return;
      if (target === this.#cellInput) byId("graph").focus();
      else if (byId("fill").ariaPressed === "true") byId("fill").click();
    });
    new ResizeObserver(() => this.#reportRoom()).observe(byId("graph"));
    this.#cellInput.onblur = () => this.#cellInput.hidden = true;
  }

  /** For another program. */
  reset(): void {
    this.#camera.fit();
  }

  show({ graph, steps, pick, heap: { liveBlocks } }: Snapshot): void {
    const { boxes, arrows, shown } = graph;
    const hasMoved = steps !== this.#steps;
    this.#boxes = boxes;
    this.#steps = steps;
    const changed = boxes.filter(({ isChanged }) => isChanged);
    byId("drawing").setAttribute(
      "class",
      classes({ crowded: boxes.length > FEW_BOXES, upheaval: changed.length > FEW_BOXES }),
    );
    reconcile(byId("arrows"), arrows, ({ id }) => id, () => svg("path"), (element, { path, isOffPage }) => {
      if (element.getAttribute("d") !== path) element.setAttribute("d", path);
      element.classList.toggle("off-page", isOffPage);
    });
    byId("graph-summary").textContent = shown < liveBlocks
      ? `${grouped(shown)} of ${grouped(liveBlocks)}; pick a ⋯ or a block of the heap for others`
      : `${plural(liveBlocks, "object")} on the heap`;

    this.#camera.frame(graph);
    const focus = boxes.find(({ isFocus }) => isFocus);
    const [picked] = boxes.flatMap((box) => placesOf(box, "isPicked"));
    const wanted = pick?.id === this.#lastPick ? undefined : pick?.kind === "cell" ? picked : focus;
    if (wanted) this.#camera.visit(wanted);
    else if (hasMoved) {
      const places = changed.flatMap((box) => placesOf(box, "isChanged"));
      this.#camera.keepInView(places.length > 0 ? places : changed);
    }
    this.#lastPick = pick?.id;
    this.#drawBoxes();
    this.#reportRoom();
  }

  #drawSoon(): void {
    this.#frameRequest ||= requestAnimationFrame(() => this.#drawBoxes());
  }

  #drawBoxes(): void {
    cancelAnimationFrame(this.#frameRequest);
    this.#frameRequest = 0;
    const isReadable = this.#camera.readability();
    const isFew = this.#boxes.length <= FEW_BOXES;
    reconcile(byId("boxes"), this.#boxes, ({ address }) => String(address), () => svg("g"), (group, box) => {
      // Of many boxes, only those that can be read get their text, and those that the keyboard can go to.
      this.#draw(group, box, isFew || isReadable(box) || box.pagers.length > 0 || box.rows.some(isCut));
    });
  }

  /** Not before there is a picture, since any request loads the program. */
  #reportRoom(): void {
    const width = Math.min(WIDEST_ROW, Math.max(100, 100 * Math.ceil(byId("graph").clientWidth / 100)));
    if (this.#steps === undefined || width === this.#room) return;
    this.#room = width;
    this.send({ kind: "room", width });
  }

  #draw(group: SVGElement, box: Box, hasText: boolean): void {
    const { x, y, ...looks } = box;
    const { address, width, height, colour, isReceiver, isFocus, isChanged } = box;
    group.style.transform = `translate(${x}px, ${y}px)`;
    const signature = JSON.stringify(hasText ? looks : [width, height, colour, isReceiver, isFocus, isChanged]);
    if (this.#drawn.get(group) === signature) return;
    this.#drawn.set(group, signature);
    const role = colour === undefined ? "main" : "object";
    setAttributes(group, {
      class: `box ${role} ${classes({ receiver: isReceiver, focus: isFocus, touched: isChanged })}`,
      "data-address": address,
    });
    group.style.setProperty("--colour", String(colour ?? ""));
    const buttons = (): SVGElement[] => [...group.querySelectorAll<SVGElement>("[role=button]")];
    const focused = buttons().indexOf(document.activeElement as SVGElement);
    group.replaceChildren(...partsOf(box, hasText));
    if (focused >= 0) (buttons()[focused] ?? byId("graph")).focus({ preventScroll: true });
  }

  #onPick(target: Element): void {
    const address = Number(target.closest<HTMLElement>("[data-address]")?.dataset.address);
    if (!address) return;
    const { axis, index } = target.closest<SVGElement>("[data-axis]")?.dataset ?? {};
    if (axis === undefined) return this.send({ kind: "focus", address });
    const box = this.#boxes.find((box) => box.address === address)!;
    if (index === undefined) return this.#askForCell(box);
    const place = [0, 0];
    for (const pager of box.pagers) place[pager.axis] = pager.axis === Number(axis) ? Number(index) : pager.first;
    this.send({ kind: "turn", address, place, isPicked: false });
  }

  #askForCell({ address, pagers, table }: Box): void {
    const input = this.#cellInput;
    const countAlong = (axis: number, shown = 0): number => pagers.find((pager) => pager.axis === axis)?.count ?? shown;
    const isGrid = pagers[0].noun !== "";
    const counts = isGrid ? [countAlong(0, table?.lines.length), countAlong(1, table?.heads.length)] : [countAlong(0)];
    Object.assign(input, {
      hidden: false,
      value: "",
      placeholder: isGrid ? "row, column" : `cell 0 to ${counts[0] - 1}`,
    });
    input.focus();
    input.oninput = () => input.setCustomValidity("");
    input.onkeydown = ({ key }) => {
      if (key !== "Enter") return;
      const place = input.value.match(/-?\d+/g)?.map(Number) ?? [];
      if (place.length === counts.length && place.every((index, axis) => index >= 0 && index < counts[axis])) {
        this.send({ kind: "turn", address, place, isPicked: true });
        return byId("graph").focus();
      }
      input.setCustomValidity(
        `The cells are ${counts.map(() => 0).join(", ")} to ${counts.map((count) => count - 1).join(", ")}.`,
      );
      input.reportValidity();
    };
  }
}
