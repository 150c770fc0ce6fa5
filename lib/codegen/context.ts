import type { Expression, Family, Method, Variable } from "../check/tree.ts";
import type { HeapType } from "../check/types.ts";
import type { Instruction } from "./code.ts";
import type { Effects } from "../optimise/effects.ts";
import type { Extents } from "../optimise/size.ts";
import { Fact, factAbout, type Known } from "./facts.ts";
import type { Frame, Holder } from "./frame.ts";
import type { Home, Options } from "./map.ts";
import type { Operators } from "./operators.ts";
import type { Runtime } from "./runtime.ts";
import type { Settled } from "./settled.ts";
import { isPlain, type Value } from "./values.ts";

/** What the translations of all methods share. */
export interface Shared {
  options: Options;
  types: HeapType[];
  effects: Effects;
  extents: Extents;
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
  /** Set if the code is made only to see whether it fits the limit, and is dropped statement by statement. */
  onlyCounts: boolean;
}

/** The translation of one method. */
export interface Context extends Shared {
  frame: Frame;
  operators: Operators;
  holders: Map<Variable, Holder>;
  /** What the statements around this one keep at hand for it, by {@link factAbout}. */
  kept: Map<number, Known>;
  settled: Settled;
  isRecursive: boolean;
  /** For what lasts: first the registers that the method's calls leave alone. */
  localRegisters: number[];
}

/** The holder that has an expression's value without any code, if there is one. */
export function holderAtHand({ effects, holders, kept }: Context, expression: Expression): Holder | undefined {
  if (expression.kind === "variable" && !effects.inMemory(expression)) return holders.get(expression.variable);
  if (kept.size === 0) return undefined;
  const value = kept.get(factAbout(expression, Fact.value)) as Value | undefined;
  if (value && isPlain(value)) return value.holder;
  return (kept.get(factAbout(expression, Fact.moved)) ?? kept.get(factAbout(expression, Fact.copy))) as
    | Holder
    | undefined;
}
