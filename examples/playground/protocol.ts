// What the page and the worker say to each other.
import type { Diagnostic, Motion, Pause, Verdict } from "@rooplpp/rooplpp";

/** How a run starts. */
export interface Settings {
  /** Values for the main object's int fields. Names that the program lacks are ignored. */
  set: Record<string, number>;
  reverse: boolean;
  /** Whether a reverse run starts from the result of a forward one, rather than from the values themselves. */
  fromResult: boolean;
  heap: number;
  allocator: string;
}

export interface Program extends Settings {
  source: string;
  /** Only a link has one. */
  bookmark?: Bookmark;
}

/** How someone was looking at a run. */
export interface Bookmark {
  breakpoints: number[];
  watches: string[];
  /** Another release may count steps differently, which the line tells. */
  position: { steps: number; line?: number } | "end";
}

/** What the worker needs to start a run. With `steps` it goes there first; `Infinity` is the end, or the fault. */
export interface Load {
  program: Program;
  breakpoints: number[];
  watches: string[];
  steps?: number;
}

/** `delay` makes a run pause for so many milliseconds after each statement. */
export interface Move {
  motion: Motion;
  backwards: boolean;
  delay?: number;
}

export type Request =
  | { kind: "load"; revision: number } & Load
  | { kind: "move"; move: Move }
  | { kind: "seek"; steps: number }
  | { kind: "stop" }
  | { kind: "breakpoints"; lines: number[] }
  | { kind: "focus"; address?: number }
  | { kind: "turn"; address: number; place: Place; isPicked: boolean }
  /** About how wide the graph's panel is, in pixels. */
  | { kind: "room"; width: number }
  | { kind: "watches"; expressions: string[] }
  | { kind: "evaluate"; id: number; expression: string }
  | { kind: "format" }
  | { kind: "compile" };

export type Reply =
  | { kind: "loaded"; problems: Problem[]; intFields?: string[]; translations?: Translations }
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
  /** The line of the program's own text that runs next, or whose call is running. */
  line?: number;
  /** Set while the run is inside the standard library. */
  library?: { file: string; line: number; text: string };
  /** Lines of the PISA listing: those of the current source line, and the one that runs next. */
  pisaLines: number[];
  nextPisaLine?: number;
  calls: Call[];
  hasMoreCalls: boolean;
  fields: Row[];
  /** One without a value has the reason as its text. */
  watches: (Row & { hasValue: boolean })[];
  output: string;
  omittedOutput: number;
  graph: ObjectGraph;
  /** What the user has last asked to see. The number tells a new request from one that has been met. */
  pick?: { id: number; kind: "object" | "cell" };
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
  /** Absent for the program's own text. */
  file?: string;
  line: number;
  isInverted: boolean;
  variables: Row[];
}

export interface Point {
  x: number;
  y: number;
}

export interface Rectangle extends Point {
  width: number;
  height: number;
}

/** The sizes that the layout assumes and the drawing keeps to, in pixels. */
export const BOX = { header: 24, row: 19, padding: 7, character: 7.3 } as const;

/** An index, or a grid's row and column. */
export type Place = number[];

export interface Cell {
  text: string;
  isChanged?: boolean;
  /** Whether the user has asked for it. */
  isPicked?: boolean;
}

/** The part of a long array that is shown, along one axis of a {@link Place}. */
export interface Pager {
  axis: number;
  noun: string;
  first: number;
  size: number;
  count: number;
}

export function pagerText({ noun, first, size, count }: Pager): string {
  return `${noun}${first}–${Math.min(first + size, count) - 1} of ${count}`;
}

export interface Box extends Rectangle {
  address: number;
  title: string;
  subtitle: string;
  /** The variables that refer to it. */
  tag: string;
  /** The main object has none. */
  colour?: number;
  /** Whether the current method runs on this object. */
  isReceiver: boolean;
  isFocus: boolean;
  isChanged: boolean;
  /** A reference has no text if it has an arrow. */
  rows: (Row & Cell)[];
  /** The ints of an array or a grid. `left` is the width of the lines' names. */
  table?: { heads: string[]; lines: { name: string; cells: Cell[] }[]; left: number; cellWidth: number };
  pagers: Pager[];
}

export interface ObjectGraph {
  width: number;
  height: number;
  boxes: Box[];
  arrows: { id: string; path: string; isOffPage: boolean }[];
  /** How many of the heap's objects the boxes stand for. */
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
  /** Whether it is on a free list. */
  isListed: boolean;
  trailEntries: number;
  type?: string;
  colour?: number;
  isFocus?: boolean;
}

/** A free list or a trail, with its first entries. */
export interface Chain {
  size: number;
  length: number;
  offsets: number[];
}

/** One of the heaps that an allocator divides the heap into. Most have just one. */
export interface HeapPart {
  offset: number;
  serves?: string;
  /** The first so many words are drawn to scale, in this share of the strip. */
  scaled: { words: number; share: number };
  segments: Segment[];
}

export interface HeapPicture {
  usedWords: number;
  liveBlocks: number;
  freeBlocks: number;
  parts: HeapPart[];
  hiddenParts: number;
  /** Present when the parts are too crowded to show single blocks. */
  closeUp?: { from: number; to: number; segments: Segment[] };
  lists: Chain[];
  trails: Chain[];
}
