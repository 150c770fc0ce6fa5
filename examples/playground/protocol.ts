// What the page and the worker say to each other.
import type { Diagnostic, Motion, Pause, Verdict } from "@rooplpp/rooplpp";

/** How a run starts. */
export interface Settings {
  /** Values for the main object's int fields. Names that the program lacks are ignored. */
  set: Record<string, number>;
  reverse: boolean;
  heap: number;
}

export interface Program extends Settings {
  source: string;
}

/** `delay` makes a run pause for so many milliseconds after each statement. */
export interface Move {
  motion: Motion;
  backwards: boolean;
  delay?: number;
}

export type Request =
  | { kind: "load"; revision: number; program: Program; breakpoints: number[] }
  | { kind: "move"; move: Move }
  | { kind: "seek"; steps: number }
  | { kind: "stop" }
  | { kind: "breakpoints"; lines: number[] }
  | { kind: "focus"; address?: number }
  | { kind: "evaluate"; id: number; expression: string }
  | { kind: "format" }
  | { kind: "compile" };

export type Reply =
  | { kind: "loaded"; problems: Problem[]; translations?: Translations }
  | { kind: "snapshot"; snapshot: Snapshot }
  | { kind: "extent"; extent: Extent }
  | { kind: "breakpoints"; lines: number[] }
  | { kind: "stopped" }
  | { kind: "evaluated"; id: number; text?: string }
  /** Follows the first run that ends or faults, and a load with errors; only if the run starts from zeros, forwards. */
  | { kind: "verdicts"; verdicts: Verdict[]; passed: boolean }
  | { kind: "formatted" | "compiled"; text?: string };

/** A reply names the `load` that it belongs to, so that the page can drop those about an older text. */
export type Envelope = Reply & { revision: number };

export interface Problem extends Diagnostic {
  rendered: string;
}

/** What exists only for a program without errors. */
export interface Translations {
  inverse: string;
  pisa: string;
  intFields: string[];
}

/** The steps that a run is known to have. */
export interface Extent {
  steps: number;
  isComplete: boolean;
}

export interface Snapshot {
  reason: Pause["reason"] | "stopped";
  isBackwards: boolean;
  fault?: Problem;
  steps: number;
  line?: number;
  /** Lines of the PISA listing: those of the current source line, and the one that runs next. */
  pisaLines: number[];
  nextPisaLine?: number;
  calls: Call[];
  hasMoreCalls: boolean;
  fields: Row[];
  output: string;
  omittedOutput: number;
  graph: ObjectGraph;
  heap: HeapPicture;
}

/** A variable, a field or some cells of an array. `target` is the address that a reference holds. */
export interface Row {
  name: string;
  text: string;
  target?: number;
}

export interface Call {
  method: string;
  line: number;
  isInverted: boolean;
  variables: Row[];
}

export interface Point {
  x: number;
  y: number;
}

/** The sizes that the layout assumes and the drawing keeps to, in pixels. */
export const BOX = { header: 24, row: 19, padding: 7, character: 7.3 } as const;

export interface Box extends Point {
  id: string;
  width: number;
  height: number;
  title: string;
  subtitle: string;
  role: "main" | "call" | "object";
  colour?: number;
  /** Whether the current method runs on this object. */
  isReceiver: boolean;
  isFocus: boolean;
  /** `isCut` marks a reference to an object that did not fit into the picture. */
  rows: (Row & { isCut?: boolean })[];
}

export interface ObjectGraph {
  width: number;
  height: number;
  boxes: Box[];
  arrows: { id: string; points: Point[]; isFromCall: boolean }[];
  shown: number;
}

/** A block, or several neighbours that are too narrow to tell apart. `left` and `width` are shares of the strip. */
export interface Segment {
  left: number;
  width: number;
  address: number;
  offset: number;
  words: number;
  blocks: number;
  usedWords: number;
  type?: string;
  colour?: number;
  isFocus: boolean;
}

export interface HeapPicture {
  words: number;
  usedWords: number;
  liveBlocks: number;
  freeBlocks: number;
  /** The first so many words are drawn to scale, in this share of the strip. */
  scaled: { words: number; share: number };
  whole: Segment[];
  /** Present when `whole` is too crowded to show single blocks. */
  closeUp?: { from: number; to: number; segments: Segment[] };
}
