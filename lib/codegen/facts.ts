import type { Expression } from "../check/tree.ts";
import type { Location } from "./frame.ts";
import type { Value } from "./values.ts";

/**
 * What may be known about an expression. The first four have been found by evaluating it, with all its checks. The
 * others are a loop's residents, whose checks are still to be made.
 */
export const Fact = { address: 0, value: 1, notNil: 2, length: 3, copy: 4, moved: 5, size: 6 } as const;

export type FactKind = typeof Fact[keyof typeof Fact];
export type Known = Location | Value;

export function factAbout({ key }: Expression, fact: FactKind): number {
  return key * 7 + fact;
}
