import type { Family, Method, Variable } from "../check/tree.ts";
import type { HeapType } from "../check/types.ts";
import type { Instruction } from "./code.ts";
import type { Effects } from "../optimise/effects.ts";
import type { Frame, Holder } from "./frame.ts";
import type { Home, Options } from "./map.ts";
import type { Operators } from "./operators.ts";
import type { Runtime } from "./runtime.ts";

/** What the translations of all methods share. */
export interface Shared {
  options: Options;
  types: HeapType[];
  effects: Effects;
  runtime: Runtime;
  entries: Map<Method, Instruction>;
  /** For each family with a virtual call: the entry for each class, from the one that introduces the method on. */
  tables: Map<Family, Instruction[]>;
  /** Where each family takes its receiver and first arguments. */
  registers: Map<Family, number[]>;
  /** For each family that has been translated, the registers that a call needs to be zero, and `stack` if it is used. */
  touched: Map<Family, number>;
  homes: Map<Variable, Home>;
  /** The size of the methods that have been translated, before the peephole pass. */
  words: number;
}

/** The translation of one method. */
export interface Context extends Shared {
  frame: Frame;
  operators: Operators;
  holders: Map<Variable, Holder>;
  /** The keys of places that are known not to be nil here. */
  notNil: Set<number>;
}
