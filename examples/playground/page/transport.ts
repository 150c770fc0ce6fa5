// The buttons and the slider that move through a run, and the line that says where it stands.
import type { Extent, Move, Request, Snapshot } from "../protocol.ts";
import { byId } from "./dom.ts";
import { grouped } from "./wording.ts";

const MOVES: Record<string, Move> = {
  "run-back": { motion: "continue", backwards: true },
  "over-back": { motion: "next", backwards: true },
  "step-back": { motion: "step", backwards: true },
  "step": { motion: "step", backwards: false },
  "over": { motion: "next", backwards: false },
  "run": { motion: "continue", backwards: false },
};

/** The slider counts instructions, but one of them is too small a move to show. */
const SLIDER_KEYS: Record<string, string> = {
  ArrowLeft: "step-back",
  ArrowDown: "step-back",
  ArrowRight: "step",
  ArrowUp: "step",
};

export class Transport {
  #slider = byId<HTMLInputElement>("slider");
  #extent: Extent = { steps: 0, isComplete: false };
  #steps = 0;
  #isDragging = false;
  /** Only one seek is under way at a time, or a drag would pile them up. */
  #isSeeking = false;
  #nextSeek?: number;

  constructor(private send: (request: Request) => void) {
    for (const [id, move] of Object.entries(MOVES)) {
      byId(id).onclick = () => {
        const delay = move.motion === "continue" ? Number(byId<HTMLSelectElement>("pace").value) : 0;
        send({ kind: "move", move: { ...move, delay } });
      };
    }
    byId("stop").onclick = () => send({ kind: "stop" });
    this.#slider.oninput = () => this.#seek(this.#slider.valueAsNumber);
    this.#slider.onpointerdown = () => this.#isDragging = true;
    for (const type of ["pointerup", "pointercancel"]) addEventListener(type, () => this.#isDragging = false);
    this.#slider.onkeydown = (event) => {
      if (!SLIDER_KEYS[event.key]) return;
      event.preventDefault();
      byId(SLIDER_KEYS[event.key]).click();
    };
  }

  /** There is no run, for the reason given. */
  reset(status: string, state: "loading" | "error"): void {
    this.#steps = 0;
    this.#isSeeking = false;
    this.#nextSeek = undefined;
    this.#slider.disabled = state === "error";
    this.extend({ steps: 0, isComplete: true });
    this.#announce(status, state, () => false);
  }

  extend(extent: Extent): void {
    this.#extent = extent;
    this.#showSteps();
  }

  show(snapshot: Snapshot): void {
    const { reason, steps } = snapshot;
    this.#steps = steps;
    this.#slider.disabled = false;
    this.#isSeeking = false;
    if (this.#nextSeek !== undefined) this.#seek(this.#nextSeek);
    this.#showSteps();
    this.#announce(statusOf(snapshot), reason, (id) => {
      if (id === "stop") return reason === "running";
      return MOVES[id].backwards ? steps > 0 : reason !== "finished" && reason !== "fault";
    });
  }

  #seek(steps: number): void {
    this.#nextSeek = this.#isSeeking ? steps : undefined;
    if (!this.#isSeeking) this.send({ kind: "seek", steps });
    this.#isSeeking = true;
    this.#paintSlider();
  }

  #showSteps(): void {
    const { steps: total, isComplete } = this.#extent;
    const text = `step ${grouped(this.#steps)} of ${grouped(total)}${isComplete ? "" : "+"}`;
    byId("steps").textContent = this.#slider.ariaValueText = text;
    if (this.#isDragging || this.#isSeeking) return;
    this.#slider.max = String(total);
    this.#slider.value = String(this.#steps);
    this.#paintSlider();
  }

  #paintSlider(): void {
    const { valueAsNumber, max, style } = this.#slider;
    style.setProperty("--done", String(valueAsNumber / Number(max) || 0));
  }

  /** Buttons are dimmed, not disabled, so that they keep the focus and work on a program that is still loading. */
  #announce(status: string, state: string, isUseful: (id: string) => boolean): void {
    document.body.dataset.state = state;
    if (byId("status").textContent !== status) byId("status").textContent = status;
    for (const id of [...Object.keys(MOVES), "stop"]) byId(id).classList.toggle("idle", !isUseful(id));
  }
}

function statusOf({ reason, line: ownLine, library, isBackwards }: Snapshot): string {
  const line = library ? `${library.line} of ${library.file}` : ownLine;
  switch (reason) {
    case "running":
      return isBackwards ? "Running backwards" : "Running";
    case "start":
      return "At the start";
    case "finished":
      return "Finished";
    case "fault":
      return line ? `Fault at line ${line}` : "Fault";
    case "breakpoint":
      return `Breakpoint at line ${line}`;
    case "stopped":
      return `Stopped at line ${line}`;
    default:
      return `Before line ${line}`;
  }
}
