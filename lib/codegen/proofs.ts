// Optimisation: checks and branches that are proved to be needless, from any state and in both directions.
import { type Expression, isPlace, type Statement, type StatementOf } from "../check/tree.ts";
import { isReference } from "../check/types.ts";
import { type Instruction, isSameCode } from "./code.ts";
import { type Context, Fact, factAbout, holderAtHand } from "./context.ts";
import type { Holder } from "./frame.ts";

export class Proofs {
  constructor(private context: Context) {}

  /** An `if` with one condition at both ends needs no assertions around a branch that cannot change it. */
  keepsCondition({ entry, exit }: StatementOf<"if">, body: Statement[]): boolean {
    return entry.expression.key === exit.expression.key && this.context.effects.preserves(body, [entry.expression]);
  }

  /** Nor does a local that the body leaves alone, if it has the same unchanged value at both ends. */
  keepsLocal({ variable, entry, body, exit }: StatementOf<"local">): boolean {
    const { effects } = this.context;
    return entry.expression.key === exit.expression.key && !effects.changedVariables.has(variable) &&
      effects.preserves(body, [entry.expression]);
  }

  /** Such a local needs no holder of its own if its value is in one, with nothing to check and nothing to count. */
  holderFor(expression: Expression): Holder | undefined {
    const { context } = this;
    const isEvaluated = expression.kind === "variable" || context.kept.has(factAbout(expression, Fact.value));
    if (context.options.debuggable || isReference(expression.type) || !isEvaluated) return undefined;
    return holderAtHand(context, expression);
  }

  /** Notes that a place is not nil while `p != nil` is true or `p = nil` false. Returns the end of that knowledge. */
  assume(condition: Expression | undefined, holds: boolean): () => void {
    const { notNil } = this.context;
    if (condition?.kind !== "chain" || condition.links.length !== 1) return () => {};
    const { first, links: [{ operator, operand }] } = condition;
    const isNews = isPlace(first) && isReference(first.type) && operand.kind === "constant" && !notNil.has(first.key);
    if (!isNews || operator !== (holds ? "!=" : "=")) return () => {};
    notNil.add(first.key);
    return () => void notNil.delete(first.key);
  }

  /**
   * If one branch is empty and both ends compute the same, the empty one needs no code: the condition simply stays
   * computed. Returns the value of the condition for which the other branch runs.
   */
  onlyArm(statement: StatementOf<"if">, entry: Instruction[], exit: Instruction[]): boolean | undefined {
    if (this.context.options.debuggable || statement.entry.expression.key !== statement.exit.expression.key) {
      return undefined;
    }
    const isEmpty = (body: Statement[]): boolean => body.every(({ kind }) => kind === "skip");
    return !isSameCode(entry, exit)
      ? undefined
      : isEmpty(statement.else)
      ? true
      : isEmpty(statement.then)
      ? false
      : undefined;
  }
}
