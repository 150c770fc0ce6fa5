// What a debugger says about a program.
import type { Diagnostic } from "../diagnostics/diagnostic.ts";
import type { Position } from "../diagnostics/source.ts";

/**
 * How far to go: to the next statement, to the next one that is not inside a call, out of the current method, until
 * something stops the program, or by one instruction. In a `.pal`, the first three are one instruction too.
 */
export type Motion = "step" | "next" | "finish" | "continue" | "instruction";

/** The answer to a request that can be refused, such as for an expression with a mistake in it. */
export type Answer<Result> = { value: Result; error?: undefined } | { value?: undefined; error: Diagnostic };

/** How a move ended. */
export interface Pause {
  /**
   * `running` means that the budget of steps is used up, and that the move can be resumed or interrupted. `start` and
   * `finished` are the two ends of the run. `irreversible` is an instruction of a `.pal` that cannot be undone.
   */
  reason: "running" | "step" | "breakpoint" | "watch" | "fault" | "start" | "finished" | "irreversible";
  /** For `fault`. The program then stands at the failing line, in the state that the message describes. */
  fault?: Diagnostic;
  /** For `watch`: the first of `changes`. */
  change?: Change;
  /** Every watched place that has changed. A `fault` can have some too. */
  changes?: Change[];
  /** For `breakpoint`: the numbers of those that were hit. */
  breakpoints?: number[];
  /** For `breakpoint`: why a condition had no value, such as an index out of bounds. That counts as a hit. */
  conditionError?: Diagnostic;
}

/** A watched place has changed. */
export interface Change {
  /** The watch's number. */
  id: number;
  /** The place as it was written. */
  place: string;
  /** Its value before the move. */
  from: string;
  /** Its value now. Absent if its variable, object or cell has ceased to exist, which ends the watch. */
  to?: string;
  /** The statement that changed it. */
  at?: Position;
}

/** A breakpoint, with the line that it is really on. */
export interface Breakpoint extends Position {
  /** Its number, which watches share. */
  id: number;
  /** It is hit only while this expression is not 0. */
  condition?: string;
}

/** A watch that has not ended. */
export interface Watchpoint {
  /** Its number, which breakpoints share. */
  id: number;
  /** The place as it was written. */
  place: string;
}

/** How to look at values. */
export interface LookOptions {
  /** Which of the calls in progress gives names their meaning. The default is 0, the innermost. */
  depth?: number;
  /** How ints are written: `10`, `0xa` or `0b1010`. */
  radix?: 2 | 10 | 16;
}

/** A variable, a field or an array's cell. */
export interface Slot {
  /** Its name, or a cell's index. */
  name: string;
  /** Its declared type. */
  type: string;
  /** An int; or for any other type the address of a {@link Block}, where 0 is nil. */
  value: number;
}

/** A value as a node of a tree. It is plain data, and holds until the program moves. */
export interface Datum extends Slot {
  /** The value on one short line, however large it is. */
  text: string;
  /** An expression that names it. */
  expression: string;
  /** The address of the word that holds it, if it is in a place. */
  address?: number;
  /** The object or array that it refers to, if any. */
  contents?: {
    /** Its own class, which may be a subclass of the declared one, or its array type. */
    type: string;
    /** Whether its children are cells rather than fields. */
    isArray: boolean;
    /** How many children it has. */
    count: number;
    /** What the machine refers to it by. */
    reference: number;
  };
}

/** A call in progress. Its position is that of the line that runs next, or of the call that has not returned. */
export interface Frame extends Position {
  /** As `Class.method`. */
  method: string;
  /** Whether the method is being undone: inside an `uncall`, or in a reverse run. */
  isInverted: boolean;
  /** Set if this line runs the other way than its method, since a `within` is undoing its first part. */
  isTurnedByWithin?: boolean;
  /** The parameters and the visible locals. */
  variables: Slot[];
  /** The address of the object that the method runs on. */
  object: number;
}

/** An object, an array, or a free block of the heap. */
export interface Block {
  /** Its first word, by which a {@link Slot} refers to it. */
  address: number;
  /** Its size in words. */
  words: number;
  /** Its class or array type. Absent if it is free. */
  type?: string;
  /** The number of its fields or cells. */
  count: number;
  /** Its fields, or as many of its first cells as were asked for. */
  slots: Slot[];
}

/** What the allocator knows. A free {@link Block} that is on no list lies above a top, or in the tree of `merging`. */
export interface AllocatorState {
  /** As `--allocator` takes it. */
  name: string;
  /** The heaps that it divides the heap into, by address, each with what it is for. Most have just one. */
  parts: { address: number; words: number; serves: string }[];
  /** The free lists that are not empty: the size of their blocks, and their addresses from the head on. */
  lists: { size: number; addresses: number[] }[];
  /** The trails of `merging` that are not empty, newest entry first. An entry's block may be in use, or part of another. */
  trails: { size: number; addresses: number[] }[];
  /** The size of the largest block that could be had now. */
  largestAvailable: number;
}

/** The machine's own state. */
export interface Processor {
  /** `$0` to `$31`. */
  registers: number[];
  /** The address of the next instruction. */
  pc: number;
  /** The branch register. */
  br: number;
  /** 1 or -1. */
  dir: number;
  /** The next instruction, as assembly. */
  instruction: string;
}
