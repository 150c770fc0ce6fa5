// What the compiler tells about its output: which statement, check and variable each address belongs to.
import type { Assertion, End, Method, Program, Scope, Statement, Variable } from "../check/tree.ts";
import type { HeapType, Type } from "../check/types.ts";
import type { Span } from "../diagnostics/source.ts";
import type { Allocator, Layout } from "../heap/allocator.ts";
import type { Hints, Image } from "../pisa/image.ts";
import type { MemoryMap } from "./layout.ts";

export type Direction = 1 | -1;

/** The line of a statement, or of one end of a block, that an instruction comes from. */
export interface Origin {
  span: Span;
  scope?: Scope;
  /** The machine may be running forwards here while the method runs backwards, as it does to print. */
  mayBeTurned?: boolean;
}

/** How to read a value from the registers when a check fails: a sum of registers times factors, plus a constant. */
export interface Witness {
  terms: [register: number, factor: number][];
  constant: number;
}

export function valueAt({ terms, constant }: Witness, registers: Int32Array): number {
  return terms.reduce((sum, [register, factor]) => (sum + factor * registers[register]) | 0, constant);
}

/** A place that a condition reads. */
export interface Shown {
  span: Span;
  type: Type;
  value: Witness;
}

/** A run-time check. `subject` is the text to blame. */
export type Check =
  & { subject: Span }
  & (
    | { kind: "if" | "from"; end: End; otherEnd: End; expected: boolean; shown: Shown[] }
    | { kind: "local"; variable: Variable; end: End; held: Witness; expected: Witness; shown: Shown[] }
    | { kind: "not-nil" | "not-widened-nil" | "division-by-zero" | "stack-overflow" | "nothing-to-take" }
    | { kind: "assert"; standsFor: Assertion["standsFor"]; shown: Shown[] }
    | { kind: "occupied"; type: Type; value: Witness }
    | { kind: "argument-changed"; isPlace: boolean }
    | { kind: "nil-access"; use: "call" | "index" | "field" | "delete" | "length" | "resize" }
    | { kind: "out-of-bounds"; array: Span; index: Witness; length: Witness; reference?: Witness }
    | { kind: "deleted-class" | "stored-class"; expected: Type; actual: Witness }
    | { kind: "deleted-length"; expected: Witness; actual: Witness }
    | { kind: "negative-length"; length: Witness }
    | { kind: "still-referenced"; count: Witness; isResized?: boolean }
    | { kind: "not-cleared"; type: HeapType; index: Witness; value: Witness }
    | { kind: "uncopy-mismatch" | "aliasing"; other: Span }
    | { kind: "out-of-memory"; type: HeapType; length: Witness }
  );

export function witnessesOf(check: Check): Witness[] {
  const shown = "shown" in check ? check.shown.map(({ value }) => value) : [];
  return shown.concat(Object.values(check).filter((part) => part?.terms));
}

/** A bit for each register that the witnesses read. */
export function registersOf(witnesses: Witness[]): number {
  let registers = 0;
  for (const { terms } of witnesses) for (const [register] of terms) registers |= 1 << register;
  return registers;
}

/** A point between two instructions at which every variable is in its home. Only a debuggable build has them. */
export interface Stop extends Origin {
  /** The direction in which the method runs when this line comes next. */
  direction: Direction;
  /** Set just after a call. Stepping passes such a stop, but a fault in the rest of the call goes back to it. */
  isReturn: boolean;
  /** Set where the user wrote no such line. Stepping passes these too. */
  isHidden: boolean;
  /** The statement that comes next, unless that is one end of a block. */
  statement?: Statement;
}

/** After this branch, in this direction, a block has just been allocated. */
export interface Allocation {
  type: HeapType;
  length: Witness;
  address: Witness;
  direction: Direction;
}

/** A method or a routine of the runtime. */
export interface Unit {
  name: string;
  method?: Method;
  start: number;
  /** Whether its link is on the stack rather than in the register. */
  savesLink: boolean;
}

/** In a debuggable build, the slot in the frame that holds a variable, or the variable's address. */
export interface Home {
  slot: number;
  byAddress: boolean;
}

export interface AddressMap {
  /** In the order of their addresses. The first is the set-up code. */
  units: Unit[];
  origins: (Origin | undefined)[];
  /** The check that an instruction makes. On the call of a routine, it explains that routine's own check. */
  checks: Map<number, Check>;
  /** The calls of methods, each with the direction that its method runs in, relative to the caller's. */
  calls: Map<number, { direction: Direction; origin?: Origin }>;
  allocations: Map<number, Allocation>;
  /** The stops just before each address. */
  stops: Map<number, Stop[]>;
  /** How far the stack register is from the frame's first word just before each address. */
  stackOffsets: Int32Array;
  /** They hold only if the program is checked. */
  hints: Hints;
  names: Map<number, string>;
  addressImmediates: Set<number>;
}

export interface Compiled extends AddressMap {
  program: Program;
  image: Image;
  memory: MemoryMap;
  allocator: Allocator;
  homes: Map<Variable, Home>;
  options: Options;
}

export interface Options {
  /** Whether to emit the run-time checks. `out-of-memory` is always checked. */
  checked: boolean;
  /** The plain translation: every variable in the frame, every argument by address, and nothing shared between statements. */
  debuggable: boolean;
  /** The name of the allocator, and what it stands for. */
  allocator: string;
  layout: Layout;
  /** A power of two. */
  heapWords: number;
  stackWords: number;
}
