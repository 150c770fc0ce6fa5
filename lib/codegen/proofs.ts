// Optimisation: checks and branches that are proved to be needless, from any state and in both directions.
import type { Expression, Statement, StatementOf } from "../check/tree.ts";
import { isReference } from "../check/types.ts";
import { type Instruction, isSameCode } from "./code.ts";
import { type Context, holderAtHand } from "./context.ts";
import { Fact, factAbout } from "./facts.ts";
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

  /** Nor does the counter of a `for` loop, which ends where the loop does. */
  isCounter({ variable, body: [loop] }: StatementOf<"local">): boolean {
    const step = loop?.kind === "from" && loop.entry.standsFor === "for-bound" ? loop.loop[0] : undefined;
    return step?.kind === "update" && step.target.key === variable.key;
  }

  /** An unchanged local needs no holder of its own if its value is in one, with nothing to check and nothing to count. */
  holderFor(expression: Expression): Holder | undefined {
    const { context } = this;
    const isEvaluated = expression.kind === "variable" || context.kept.has(factAbout(expression, Fact.value));
    if (context.options.debuggable || isReference(expression.type) || !isEvaluated) return undefined;
    return holderAtHand(context, expression);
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
    if (!isSameCode(entry, exit)) return undefined;
    return isEmpty(statement.else) ? true : isEmpty(statement.then) ? false : undefined;
  }
}
