// The state format: what `run --json` prints and `--input` reads.

/** The newest version of the format. Every earlier one must stay readable. */
export const STATE_VERSION = 1;

/** An int, `nil`, an array that has just this one reference, or an index into {@link State.heap}. */
export type Value = number | null | Value[] | { ref: number };

/** An object, with its `fields`, or an array with several references, with its `items`. */
export interface HeapEntry {
  /** A class, or an array type such as `int[]`. */
  type: string;
  /** Marks the object that holds `main`, which `this` can hand out. Its fields are {@link State.fields}, not here. */
  main?: true;
  /** An object's fields, inherited ones first. */
  fields?: Record<string, Value>;
  /** A shared array's cells. */
  items?: Value[];
}

/** The values in a program, without addresses. */
export interface State {
  /** The fields of the object that holds `main`. For a `.pal`, the words labelled `l_r_…`. */
  fields: Record<string, Value>;
  /** What they refer to, numbered as first reached. */
  heap: HeapEntry[];
}

/** The result of a run that has not begun. */
export function emptyResult(): State & { version: number; output: string; steps: number; warnings: never[] } {
  return { version: STATE_VERSION, fields: {}, heap: [], output: "", steps: 0, warnings: [] };
}
