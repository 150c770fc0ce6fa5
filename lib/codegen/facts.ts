import type { Expression } from "../check/tree.ts";
import type { Location } from "./frame.ts";
import type { Value } from "./values.ts";

/**
 * What may be known about an expression. The first five have been found by evaluating it, with all its checks. The
 * others are a loop's residents, whose checks are still to be made.
 */
export const Fact = { address: 0, value: 1, notNil: 2, natural: 3, length: 4, copy: 5, moved: 6, size: 7 } as const;

export type FactKind = typeof Fact[keyof typeof Fact];
export type Known = Location | Value;

export function factAbout({ key }: Expression, fact: FactKind): number {
  return key * 8 + fact;
}
