// Rough measures of a tree, by which the optimisations judge what is worth their while.
import { constantValue } from "../check/builder.ts";
import { bodiesOf, type Expression, expressionsOf, partsOf, type Statement } from "../check/tree.ts";
import { divides } from "../syntax/operators.ts";

/** What a statement contains. */
export interface Extent {
  nodes: number;
  loops: number;
  calls: number;
}

/** Remembers each block, so that asking at every depth takes linear time in all. */
export class Extents {
  #ofBlocks = new Map<Statement, Extent>();

  of(statement: Statement): Extent {
    const known = this.#ofBlocks.get(statement);
    if (known) return known;
    // Inner blocks come first, so that none of them has to recurse.
    const blocks = [statement];
    for (const block of blocks) {
      for (const part of bodiesOf(block).flat()) if ("entry" in part && !this.#ofBlocks.has(part)) blocks.push(part);
    }
    while (blocks.length > 1) this.#measure(blocks.pop()!);
    return this.#measure(statement);
  }

  #measure(statement: Statement): Extent {
    const extent = this.ofAll(bodiesOf(statement).flat());
    extent.nodes += expressionsOf(statement).reduce((sum, expression) => sum + nodesOf(expression), 1);
    for (const item of statement.kind === "print" ? statement.items : []) {
      if (typeof item === "string") extent.nodes += item.length >> 1;
    }
    if (statement.kind === "from") extent.loops++;
    if ("method" in statement) extent.calls++;
    if ("entry" in statement) this.#ofBlocks.set(statement, extent);
    return extent;
  }

  ofAll(body: Statement[]): Extent {
    const sum = { nodes: 0, loops: 0, calls: 0 };
    for (const statement of body) {
      const { nodes, loops, calls } = this.of(statement);
      sum.nodes += nodes;
      sum.loops += loops;
      sum.calls += calls;
    }
    return sum;
  }
}

function nodesOf(expression: Expression): number {
  return partsOf(expression).reduce((sum, part) => sum + nodesOf(part), 1);
}

/** About how many steps it takes to compute an expression. */
export function costOf(expression: Expression): number {
  const own = expression.kind === "chain"
    ? expression.links.reduce((sum, _, index) => sum + costOfLink(expression, index), 0)
    : COSTS[expression.kind];
  return partsOf(expression).reduce((sum, part) => sum + costOf(part), own);
}

/** Whether an expression may need the routine for multiplying or dividing. Nothing else calls either. */
export function callsRoutine(expression: Expression): boolean {
  const isHere = expression.kind === "chain" &&
    expression.links.some((_, index) => costOfLink(expression, index) >= COSTS.multiply);
  return isHere || partsOf(expression).some(callsRoutine);
}

const COSTS = { constant: 0, variable: 0, field: 3, length: 3, cell: 12, operator: 2, multiply: 50, divide: 100 };

function costOfLink({ first, links }: Expression & { kind: "chain" }, index: number): number {
  const { operator, operand } = links[index];
  if (operator !== "*" && !divides(operator)) {
    return operand.kind === "constant" && (operator === "+" || operator === "-") ? 0 : COSTS.operator;
  }
  const known = constantValue(operand) ?? (operator === "*" && index === 0 ? constantValue(first) : undefined);
  if (known && (known & known - 1) === 0) return COSTS.operator;
  if (operator !== "*") return COSTS.divide;
  return known === undefined ? COSTS.multiply : 32 - Math.clz32(Math.abs(known));
}
