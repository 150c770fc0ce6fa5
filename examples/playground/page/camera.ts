// Zooms and pans the graph. Until the user does either, the whole picture is kept in view.
import type { Point, Rectangle } from "../protocol.ts";
import { byId } from "./dom.ts";

/** Below `readable`, boxes are drawn as plain shapes. */
const SCALE = { readable: 0.4, fitted: 1.2, most: 3 };
const MARGIN = 20;
const ZOOM_STEP = 1.5;
const KEY_PIXELS = 60;
/** A press that moves less is a click. */
const DRAG_PIXELS = 4;
const ARROW_KEYS: Record<string, Point> = {
  ArrowLeft: { x: 1, y: 0 },
  ArrowRight: { x: -1, y: 0 },
  ArrowUp: { x: 0, y: 1 },
  ArrowDown: { x: 0, y: -1 },
};

export class Camera {
  #frame = byId("graph");
  #picture = { width: 1, height: 1 };
  /** Where the picture's origin is in the frame. */
  #origin: Point = { x: 0, y: 0 };
  #scale = 1;
  #isFitting = true;
  #pointers = new Map<number, Point>();
  #isDragging = false;

  constructor(private onMove: () => void) {
    const frame = this.#frame;
    new ResizeObserver(() => this.#apply()).observe(frame);
    byId("zoom-in").onclick = () => this.#zoom(ZOOM_STEP);
    byId("zoom-out").onclick = () => this.#zoom(1 / ZOOM_STEP);
    frame.addEventListener("wheel", (event) => this.#onWheel(event), { passive: false });
    frame.addEventListener("keydown", (event) => this.#onKey(event));
    frame.onpointerdown = (event) => {
      if (event.isPrimary) this.#pointers.clear();
      if (event.button === 0) this.#pointers.set(event.pointerId, this.#pointOf(event));
      this.#isDragging = false;
    };
    frame.onpointermove = (event) => this.#onDrag(event);
    for (const type of ["pointerup", "pointercancel"] as const) {
      addEventListener(type, ({ pointerId }) => this.#pointers.delete(pointerId));
    }
  }

  frame(picture: { width: number; height: number }): void {
    this.#picture = picture;
    this.#apply();
  }

  fit(): void {
    this.#isFitting = true;
    this.#apply();
  }

  /** Brings a part into the middle at a size that can be read, unless it is so already. */
  visit(part: Rectangle): void {
    if (this.#scale >= 0.75) return this.keepInView([part]);
    this.#isFitting = false;
    this.#scale = 1;
    const [{ x, y }, { width, height }] = [this.#middle, this.#picture];
    // Near the picture's edge, more of the picture is of more use than empty space.
    const origin = (half: number, start: number, size: number, whole: number): number =>
      Math.max(MARGIN - start, Math.min(MARGIN, Math.max(2 * half - whole - MARGIN, half - start - size / 2)));
    this.#origin = { x: origin(x, part.x, part.width, width), y: origin(y, part.y, part.height, height) };
    this.#apply();
  }

  /** Pans as little as will show the first of these parts, unless one of them is in sight. */
  keepInView(parts: Rectangle[]): void {
    const { clientWidth, clientHeight } = this.#frame;
    const overhang = (origin: number, start: number, size: number, room: number): number => {
      const [from, to] = [origin + start * this.#scale, origin + (start + size) * this.#scale];
      return from < 0 ? 2 * MARGIN - from : to > room ? Math.max(-from, room - to - 2 * MARGIN) : 0;
    };
    const moves = parts.map(({ x, y, width, height }) => ({
      x: overhang(this.#origin.x, x, width, clientWidth),
      y: overhang(this.#origin.y, y, height, clientHeight),
    }));
    if (moves.length > 0 && moves.every(({ x, y }) => x !== 0 || y !== 0)) this.#pan(moves[0]);
  }

  /** Gives a test of whether a part is near enough to be read, and in the frame or just outside. */
  readability(): (part: Rectangle) => boolean {
    const [scale, origin, middle] = [this.#scale, this.#origin, this.#middle];
    const isNear = (from: number, size: number, half: number): boolean =>
      from < 3 * half && from + size * scale > -half;
    return ({ x, y, width, height }) =>
      scale >= SCALE.readable && isNear(origin.x + x * scale, width, middle.x) &&
      isNear(origin.y + y * scale, height, middle.y);
  }

  get #middle(): Point {
    return { x: this.#frame.clientWidth / 2, y: this.#frame.clientHeight / 2 };
  }

  get #fittingScale(): number {
    const { clientWidth, clientHeight } = this.#frame;
    const { width, height } = this.#picture;
    const scale = Math.min((clientWidth - 2 * MARGIN) / width, (clientHeight - 2 * MARGIN) / height);
    return Math.max(0.001, Math.min(SCALE.fitted, scale));
  }

  #pan({ x, y }: Point): void {
    this.#isFitting = false;
    this.#origin = { x: this.#origin.x + x, y: this.#origin.y + y };
    this.#apply();
  }

  #zoom(factor: number, { x, y }: Point = this.#middle): void {
    const scale = Math.max(Math.min(this.#scale, this.#fittingScale / 2), Math.min(SCALE.most, this.#scale * factor));
    const growth = scale / this.#scale - 1;
    this.#scale = scale;
    this.#pan({ x: (this.#origin.x - x) * growth, y: (this.#origin.y - y) * growth });
  }

  #apply(): void {
    const [{ width, height }, middle] = [this.#picture, this.#middle];
    if (this.#isFitting) {
      this.#scale = this.#fittingScale;
      this.#origin = { x: MARGIN, y: middle.y - height * this.#scale / 2 };
    }
    // Some of the picture always stays in the frame, also when it shrinks.
    const held = (origin: number, size: number, half: number): number =>
      Math.max(2 * MARGIN - size * this.#scale, Math.min(2 * half - 2 * MARGIN, origin));
    const { x, y } = this.#origin = {
      x: held(this.#origin.x, width, middle.x),
      y: held(this.#origin.y, height, middle.y),
    };
    byId("world").setAttribute("transform", `translate(${x} ${y}) scale(${this.#scale})`);
    this.#frame.classList.toggle("distant", this.#scale < SCALE.readable);
    this.#frame.classList.toggle("fitted", this.#isFitting);
    this.onMove();
  }

  #pointOf({ clientX, clientY }: MouseEvent): Point {
    const { left, top } = this.#frame.getBoundingClientRect();
    return { x: clientX - left, y: clientY - top };
  }

  #onWheel(event: WheelEvent): void {
    // Where the page scrolls, the wheel is for that. A pinch on a touchpad comes with Ctrl.
    if (!event.ctrlKey && document.documentElement.scrollHeight > innerHeight) return;
    event.preventDefault();
    const pixels = event.deltaY * (event.deltaMode === WheelEvent.DOM_DELTA_PIXEL ? 1 : 30) * (event.ctrlKey ? 4 : 1);
    this.#zoom(ZOOM_STEP ** Math.max(-1, Math.min(1, -pixels / 150)), this.#pointOf(event));
  }

  #onKey(event: KeyboardEvent): void {
    const { key, ctrlKey, metaKey, altKey } = event;
    if (ctrlKey || metaKey || altKey) return;
    if (ARROW_KEYS[key]) this.#pan({ x: ARROW_KEYS[key].x * KEY_PIXELS, y: ARROW_KEYS[key].y * KEY_PIXELS });
    else if (key === "+" || key === "=") this.#zoom(ZOOM_STEP);
    else if (key === "-") this.#zoom(1 / ZOOM_STEP);
    else if (key === "0") this.fit();
    else return;
    event.preventDefault();
  }

  #onDrag(event: PointerEvent): void {
    const [before, now] = [this.#pointers.get(event.pointerId), this.#pointOf(event)];
    const distance = (one: Point, other: Point): number => Math.hypot(one.x - other.x, one.y - other.y);
    if (!before || (!this.#isDragging && distance(before, now) < DRAG_PIXELS)) return;
    this.#isDragging = true;
    // The click that ends the drag then goes to the frame, and picks no box.
    this.#frame.setPointerCapture(event.pointerId);
    const other = [...this.#pointers].find(([id]) => id !== event.pointerId)?.[1];
    this.#pointers.set(event.pointerId, now);
    if (other) this.#zoom(distance(now, other) / Math.max(1, distance(before, other)), other);
    else this.#pan({ x: now.x - before.x, y: now.y - before.y });
  }
}
