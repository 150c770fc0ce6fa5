// Optimisation: a check is dropped if the same one has passed on every way to it, and nothing has changed since.
//
// Each check of an evaluation stands twice: in the computing code, where it can fail only forwards, and in the
// uncomputing code, for backwards. So each direction is taken by itself, and a run of statements that all use `a[i]`
// keeps one check at either end.
import { type Expression, partsOf, type Statement } from "../check/tree.ts";
import type { Cells, Effects } from "../optimise/effects.ts";
import { isBranch, Op } from "../pisa/instructions.ts";
import type { Instruction, Note } from "./code.ts";
import { Fact, factAbout } from "./facts.ts";
import type { Frame } from "./frame.ts";
import type { Direction } from "./map.ts";

/** How many facts are remembered at a time. */
const MAX_FACTS = 32;

/** Notes in a method's code what its checks establish, and where that may end. */
export class Settled {
  /** What the facts so far depend on, and what the statement at hand may change. */
  #watched: Cells = 0n;
  #changing: Cells = 0n;

  constructor(private frame: Frame, private effects: Effects, private isEnabled: boolean) {}

  /** Emits code that does nothing but check a fact about some expressions. It must leave no trace. */
  check(fact: number, about: Expression[], emit: () => void): void {
    const { code } = this.frame;
    const start = code.length;
    emit();
    const dependsOn = this.effects.cellsIn(about);
    if (!this.isEnabled || (dependsOn & this.#changing) !== 0n) return;
    this.#watched |= dependsOn;
    const settles = { fact, dependsOn };
    for (const instruction of code.slice(start)) instruction.note = { ...instruction.note, failsOnly: 1, settles };
  }

  /** Says that a branch has found a condition to hold, or not to, for whoever comes by in `direction`. */
  assume(condition: Expression, holds: boolean, direction: Direction): void {
    for (const expression of this.isEnabled && this.frame.checked ? nonZeroParts(condition, holds) : []) {
      const settles = { fact: factAbout(expression, Fact.notNil), dependsOn: this.effects.cellsIn([expression]) };
      this.#watched |= settles.dependsOn;
      this.frame.emit(Op.DATA, 0).note = { settles, failsOnly: direction, changes: 0n };
    }
  }

  /** Emits a statement that has no others inside. A call says itself where its changes happen. */
  during(statement: Statement, emit: () => void): void {
    this.#changing = "method" in statement ? 0n : this.effects.changesOf(statement);
    emit();
    this.forget(this.#changing);
    this.#changing = 0n;
  }

  /** No fact that depends on these cells lasts across this point. One that has not come up yet cannot. */
  forget(changes: Cells): void {
    if ((changes & this.#watched) !== 0n) this.frame.emit(Op.DATA, 0).note = { changes };
  }

  /** The method's code without the settled checks, and without the marks that {@link forget} made. */
  withoutSettledChecks(): Instruction[] {
    const { code } = this.frame;
    if (!code.some(({ note }) => note?.settles || note?.changes !== undefined)) return code;
    return dropSettled(dropSettled(code, 1).reverse(), -1).reverse().filter(({ note }) => note?.changes === undefined);
  }
}

/** `p` for `p != nil && …` being true, and for `p = nil || …` being false. */
function nonZeroParts(condition: Expression, holds: boolean): Expression[] {
  if (condition.kind !== "chain") return [];
  const { first, links } = condition;
  if (links.every(({ operator }) => operator[0] === (holds ? "&" : "|"))) {
    return partsOf(condition).slice(0, MAX_FACTS).flatMap((part) => nonZeroParts(part, holds));
  }
  const [{ operator, operand }] = links;
  const isZero = operand.kind === "constant" && operand.value === 0;
  return links.length === 1 && isZero && operator === (holds ? "!=" : "=") ? [first] : [];
}

/** `code` is in the order in which it runs. */
function dropSettled(code: Instruction[], direction: Direction): Instruction[] {
  let known: (NonNullable<Note["settles"]> & { since: number })[] = [];
  const branches = new Map<Instruction, number>();
  return code.filter((instruction, position) => {
    const { op, target, note } = instruction;
    if (note?.changes !== undefined) known = known.filter(({ dependsOn }) => (dependsOn & note.changes!) === 0n);
    if (target && isBranch(op)) {
      // What lies between a branch and its partner may have been skipped.
      const partner = branches.get(target);
      if (partner === undefined) branches.set(instruction, position);
      else known = known.filter(({ since }) => since < partner);
    }
    if (!note?.settles || note.failsOnly !== direction) return true;
    const { fact } = note.settles;
    if (known.some((other) => other.fact === fact)) return false;
    const next = code[position + 1]?.note;
    const isLast = next?.settles !== note.settles || next.failsOnly !== direction;
    if (isLast && known.push({ ...note.settles, since: position }) > MAX_FACTS) known.shift();
    return true;
  });
}
