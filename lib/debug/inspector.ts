// Variables and expressions in a debuggable build that stands at a stop.
import type { Declarations } from "../check/declarations.ts";
import { ExpressionChecker } from "../check/expressions.ts";
import { type Expression, isSelf, type Place, type Scope, type Variable } from "../check/tree.ts";
import { type Problem, Refusal } from "../diagnostics/diagnostic.ts";
import { Source } from "../diagnostics/source.ts";
import { respell } from "../diagnostics/suggest.ts";
import { divides, OPERATORS, shortCircuits } from "../syntax/operators.ts";
import { parseExpression } from "../syntax/parser.ts";
import type { StackFrame } from "../run/frames.ts";
import type { Heap } from "../state/heap.ts";

/** Sees what one frame sees. Without a frame, when the program has finished, that is the main object. */
export class Inspector {
  #source?: Source;

  constructor(private heap: Heap, private declarations: Declarations, private frame?: StackFrame) {}

  /** The parameters and locals that exist, outermost first: shadowed ones too, and those that the compiler made. */
  get variables(): Variable[] {
    const variables: Variable[] = [];
    for (let scope: Scope | undefined = this.frame?.origin.scope; scope; scope = scope.outer) {
      variables.push(scope.variable);
    }
    return variables.reverse();
  }

  /** The object that the method runs on. */
  get self(): number {
    const { heap, frame } = this;
    return frame ? heap.words[this.addressOfVariable(frame.unit.method!.self)] : heap.mainObject.reference;
  }

  addressOfVariable(variable: Variable): number {
    const { slot, byAddress } = this.heap.compiled.homes.get(variable)!;
    const address = this.frame!.base + slot;
    return byAddress ? this.heap.words[address] : address;
  }

  /** Parses and checks an expression as if it stood at the frame's line. */
  understand(text: string): Expression {
    const source = this.#source = new Source([{ name: "", text }]);
    const { declarations } = this;
    const { build, incomplete, constants } = declarations;
    const checker = new ExpressionChecker({
      source,
      build,
      incomplete,
      constants,
      additions: [],
      overloads: (owner, name) => declarations.overloads(owner, name),
      suggest: (name, candidates) => respell(name, candidates(), "only this call's variables and fields are in reach"),
      report(problem: Problem): never {
        throw new Refusal(problem);
      },
    }, this.frame?.unit.method ?? this.heap.compiled.program.main);
    for (const variable of this.variables) if (!variable.hidden) checker.enter(variable);
    return checker.expression(parseExpression(source));
  }

  valueOf(expression: Expression): number {
    if (expression.kind === "constant") return expression.value;
    if (isSelf(expression)) return this.self;
    if (expression.kind === "length") return this.heap.itemAt(this.#referenceIn(expression.array)).count;
    if (expression.kind !== "chain") return this.heap.words[this.addressOf(expression)];
    let value = this.valueOf(expression.first);
    for (const { operator, operand } of expression.links) {
      const right = shortCircuits(operator, value) ? 0 : this.valueOf(operand);
      if (right === 0 && divides(operator)) {
        throw new Refusal({ code: "division-by-zero", message: "division by zero" });
      }
      value = OPERATORS[operator].apply(value, right);
    }
    return value;
  }

  addressOf(place: Place): number {
    if (place.kind === "variable") return this.addressOfVariable(place.variable);
    const container = place.kind === "field" ? place.object : place.array;
    const address = this.#referenceIn(container);
    if (place.kind === "field") return address + place.field.index;
    const index = this.valueOf(place.index);
    const { count } = this.heap.itemAt(address);
    if (index >= 0 && index < count) return address + index;
    throw new Refusal({
      code: "out-of-bounds",
      message: `index ${index} is outside ${this.#quote(container)}, whose length is ${count}`,
    });
  }

  #referenceIn(container: Place): number {
    const reference = this.valueOf(container);
    if (reference === 0) throw new Refusal({ code: "nil-access", message: `${this.#quote(container)} is nil` });
    return reference;
  }

  #quote({ span }: Expression): string {
    return `\`${this.#source!.quote(span)}\``;
  }
}
