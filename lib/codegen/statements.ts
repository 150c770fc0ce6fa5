// The translation of statements. `e` stands for the code that computes an expression, and `e⁻¹` for its inverse.
import {
  type End,
  type Expression,
  expressionsOf,
  partsOf,
  type Place,
  type Scope,
  type Statement,
  type StatementOf,
  type Variable,
} from "../check/tree.ts";
import { fits, isReference } from "../check/types.ts";
import { descend, type Descent, inner } from "../diagnostics/descent.ts";
import type { Span } from "../diagnostics/source.ts";
import { callsRoutine } from "../optimise/size.ts";
import { Op } from "../pisa/instructions.ts";
import type { UpdateOperator } from "../syntax/operators.ts";
import { translateAssertion } from "./assertions.ts";
import { translateCall } from "./calls.ts";
import { branch, duplicate, type Instruction, inverse, leap, negate, type Test } from "./code.ts";
import type { Context } from "./context.ts";
import { Evaluation } from "./evaluation.ts";
import { type Address, type Frame, Holder, isZero, type Location } from "./frame.ts";
import { translatePut } from "./growth.ts";
import { translateKeep } from "./keeping.ts";
import { mayHaveResidents, translateFor, withResidents } from "./loops.ts";
import { type Check, type Direction, registersOf, type Shown } from "./map.ts";
import { translateOutput } from "./output.ts";
import { withoutTidying } from "./peephole.ts";
import { Proofs } from "./proofs.ts";
import { countReference, requireFits, translateAllocation, translateCopy } from "./references.ts";
import { addInto, constant, plus, type Value, valueOf, witness, xorInto } from "./values.ts";

/** The condition at one end of an `if` or a loop, compiled but not yet placed. */
interface Condition {
  end: End;
  code: Instruction[];
  test: Test;
  shown: Shown[];
}

export class StatementTranslator {
  #frame: Frame;
  #proofs: Proofs;

  constructor(private context: Context, private scope: Scope) {
    this.#frame = context.frame;
    this.#proofs = new Proofs(context);
  }

  statements(body: Statement[]): void {
    descend(this.#statements(body));
  }

  *#statements(body: Statement[]): Descent<void> {
    for (const statement of body) {
      const start = this.#frame.code.length;
      if (statement.kind === "if") yield* inner(this.#if(statement));
      else if (statement.kind === "from") yield* inner(this.#loop(statement));
      else if (statement.kind === "local") yield* inner(this.#local(statement));
      else if (statement.kind === "keep") {
        translateKeep(this.context, statement, ({ span }) => this.#at(span), () => this.statements(statement.body));
      } else {
        this.#stop(statement, 1);
        this.context.settled.during(statement, () => this.#simple(statement));
        this.#stop(statement, -1);
      }
      if (this.context.onlyCounts) this.#frame.discard(start);
    }
  }

  #simple(statement: Exclude<Statement, { entry: End }>): void {
    switch (statement.kind) {
      case "update":
        return this.#evaluating(expressionsOf(statement), () => this.#update(statement));
      case "swap":
        return this.#evaluating(expressionsOf(statement), () => this.#swap(statement));
      case "new":
      case "delete":
        return translateAllocation(this.context, statement);
      case "copy":
      case "uncopy":
        return translateCopy(this.context, statement);
      case "call":
      case "uncall":
        return translateCall(this.context, statement, (direction) => this.#stop(statement, direction, true));
      case "put":
      case "take":
        return translatePut(this.context, statement);
      case "assert":
        return translateAssertion(this.context, statement);
      case "show":
      case "print":
        return translateOutput(this.context, statement);
      case "skip":
        return;
    }
  }

  #evaluating<Result>(expressions: Expression[], emit: () => Result): Result {
    return expressions.some(callsRoutine) ? emit() : this.#frame.withSpareRegisters(emit);
  }

  /** Says that the code from here on belongs to a line, and that this line comes next when running in `direction`. */
  #stop(line: End | Exclude<Statement, { entry: End }>, direction: Direction, isReturn = false): void {
    const { span } = line;
    this.#at(span);
    if (!this.context.options.debuggable) return;
    const isHidden = "hidden" in line && line.hidden === true &&
      !("startsLine" in line && line.startsLine === direction);
    const statement = "kind" in line ? line : undefined;
    this.#frame.emit(Op.DATA, 0).note = { stop: { span, scope: this.scope, direction, isReturn, isHidden, statement } };
  }

  #at(span: Span): void {
    const { origin } = this.#frame;
    if (origin?.span !== span || origin.scope !== this.scope) this.#frame.origin = { span, scope: this.scope };
  }

  /**
   *     find x   e   x ⊕= e   e⁻¹   (find x)⁻¹
   */
  #update({ operator, target, value }: StatementOf<"update">): void {
    const frame = this.#frame;
    const evaluation = new Evaluation(this.context, { read: [value], targets: [target] });
    frame.within(() => {
      const location = evaluation.locate(target);
      const terms = termsOf(operator, value, evaluation).map(([term, sign]) => ({
        sign,
        factors: operator === "^=" ? [evaluation.value(term)] : evaluation.factors(term),
      }));
      evaluation.requireTargetsUnread();
      if (terms.length === 1 && terms[0].factors.length === 2) return { location, terms };
      const holder = frame.borrow(location);
      frame.register(holder);
      return { location: holder, terms };
    }, ({ location, terms }) => {
      for (const { sign, factors: [term, multiplier] } of terms) {
        if (multiplier) this.context.operators.addProduct(location, term, multiplier, sign);
        else if (operator === "^=") xorInto(frame, location as Holder, term);
        else addInto(frame, location as Holder, term, sign);
      }
    });
  }

  #swap({ left, right }: StatementOf<"swap">): void {
    const frame = this.#frame;
    const evaluation = new Evaluation(this.context, { read: [], targets: [left, right] });
    frame.within(() => {
      const locations = [evaluation.locate(left), evaluation.locate(right)];
      evaluation.requireTargetsUnread();
      return locations;
    }, ([a, b]) => {
      if (left.key === right.key) return;
      // The wider place's object must fit the narrower place: before the swap, and after it for running backwards.
      const [wide, wideAt, narrow]: [Place, Location, Place] = fits(left.type, right.type)
        ? [right, b, left]
        : [left, a, right];
      const requireFit = (): void => {
        if (frame.checked && wide.type !== narrow.type) {
          frame.updating(wideAt, (_, object) => requireFits(frame, object, wide.type, narrow));
        }
      };
      requireFit();
      if (b instanceof Holder) frame.exchange(b, a);
      else if (this.context.effects.mayAlias(left, right)) this.#swapUnlessSame(evaluation, a as Address, b);
      else frame.updating(a, (_, holder) => frame.exchange(holder, b));
      requireFit();
    });
  }

  #swapUnlessSame(evaluation: Evaluation, a: Address, b: Address): void {
    const frame = this.#frame;
    frame.within(
      () => {
        // Optimisation: two bases can become the two addresses, which serve both to compare and to exchange.
        const [here, there] = a.base === b.base || a.index === b.index
          ? [a, b]
          : [a, b].map(({ base, index, offset, contents }) => {
            addInto(frame, base, plus(index ? valueOf(index) : constant(0), offset));
            return { base, offset: 0, contents };
          });
        return { here, there, same: evaluation.same(here, there) };
      },
      ({ here, there, same }) =>
        frame.when(negate(same), () => frame.updating(here, (_, holder) => frame.exchange(holder, there))),
    );
  }

  /**
   *             e1
   *     test:   branch to else unless e1
   *             e1⁻¹   then-branch   e2
   *     leave:  branch to join
   *     else:   landing of test
   *             e1⁻¹   else-branch   e2
   *     join:   landing of leave, if e2
   *             e2⁻¹
   *
   * Each branch asserts e2 at its end, and e1 at its start for running backwards.
   */
  *#if(statement: StatementOf<"if">): Descent<void> {
    const [entry, exit] = [this.#condition(statement.entry), this.#condition(statement.exit)];
    this.#compute(entry);
    const onlyArm = this.#proofs.onlyArm(statement, entry.code, exit.code);
    if (onlyArm !== undefined) {
      const skipped = onlyArm ? negate(entry.test) : entry.test;
      const [test, join] = leap(branch(skipped), branch(skipped));
      this.#frame.push(test);
      yield* this.#arm(statement, entry, exit, onlyArm);
      this.#frame.push(join);
    } else {
      const [test, otherwise] = leap(branch(negate(entry.test)), branch());
      const [leave, join] = leap(branch(), branch(exit.test));
      this.#frame.push(test);
      yield* this.#arm(statement, entry, exit, true);
      this.#frame.push(leave);
      this.#at(entry.end.span);
      this.#frame.push(otherwise);
      yield* this.#arm(statement, entry, exit, false);
      this.#frame.push(join);
    }
    this.#uncompute(exit);
  }

  *#arm(statement: StatementOf<"if">, entry: Condition, exit: Condition, taken: boolean): Descent<void> {
    const body = taken ? statement.then : statement.else;
    const isProved = this.#proofs.keepsCondition(statement, body);
    if (!isProved) this.#assert("if", entry, exit, taken);
    this.#uncompute(entry);
    yield* this.#between(entry, body, exit, taken);
    this.#compute(exit);
    if (!isProved) this.#assert("if", exit, entry, taken);
  }

  *#loop(statement: StatementOf<"from">): Descent<void> {
    const { settled, effects, options } = this.context;
    settled.forget(effects.changesOf(statement));
    if (statement.entry.standsFor === "for-bound" && !options.debuggable) {
      this.#at(statement.entry.span);
      translateFor(this.context, statement, () => this.statements(statement.do));
    } else if (!mayHaveResidents(this.context, statement)) yield* this.#from(statement);
    else withResidents(this.context, statement, [], () => descend(this.#from(statement)));
  }

  /**
   *             e1                              assert e1
   *     top:    landing of again, unless e1
   *             e1⁻¹   do-part   e2
   *     test:   branch to out if e2             assert not e2
   *             e2⁻¹   loop-part   e1           assert not e1
   *     again:  branch to top
   *     out:    landing of test                 assert e2
   *             e2⁻¹
   */
  *#from(statement: StatementOf<"from">): Descent<void> {
    const [entry, exit] = [this.#condition(statement.entry), this.#condition(statement.exit)];
    const [again, top] = leap(branch(), branch(negate(entry.test)));
    const [test, out] = leap(branch(exit.test), branch());
    this.#compute(entry);
    this.#assert("from", entry, exit, true);
    this.#frame.push(top);
    this.#uncompute(entry);
    yield* this.#statements(statement.do);
    this.#compute(exit);
    this.#frame.push(test);
    this.#assert("from", exit, entry, false);
    this.#uncompute(exit);
    yield* this.#between(exit, statement.loop, entry, false);
    this.#compute(entry);
    this.#assert("from", entry, exit, false);
    this.#frame.push(again);
    this.context.settled.forget(this.context.effects.changesOf(statement));
    this.#at(exit.end.span);
    this.#frame.push(out);
    this.#assert("from", exit, entry, true);
    this.#uncompute(exit);
  }

  /** Statements that run only if the condition before them has a value, or backwards the one after them. */
  *#between(before: Condition, body: Statement[], after: Condition, value: boolean): Descent<void> {
    this.context.settled.assume(before.end.expression, value, 1);
    yield* this.#statements(body);
    this.context.settled.assume(after.end.expression, value, -1);
  }

  #condition(end: End): Condition {
    this.#at(end.span);
    const evaluation = new Evaluation(this.context, { read: [end.expression] });
    const { result, code } = this.#frame.capture(() =>
      this.#evaluating([end.expression], () => ({
        test: evaluation.test(end.expression),
        shown: evaluation.shown(end.expression),
      }))
    );
    if (this.context.options.debuggable) return { end, code, ...result };
    const { test, shown } = result;
    const reported = this.#frame.checked ? registersOf(shown.map(({ value }) => value)) : 0;
    return { end, code: withoutTidying(code, 1 << test.a | 1 << test.b | reported), test, shown };
  }

  #compute({ end, code }: Condition): void {
    this.#stop(end, 1);
    this.#frame.append(duplicate(code));
  }

  #uncompute({ end, code }: Condition): void {
    this.#frame.append(inverse(code));
    this.#stop(end, -1);
  }

  #assert(kind: "if" | "from", { end, test, shown }: Condition, other: Condition, expected: boolean): void {
    this.#at(end.span);
    this.#frame.require(expected ? test : negate(test), {
      kind,
      subject: end.expression.span,
      end,
      otherEnd: other.end,
      expected,
      shown,
    });
  }

  /**
   *     e1   x += e1   e1⁻¹      body      e2   x -= e2   e2⁻¹
   *
   * The variable must be zero outside its block, which is checked at both ends.
   */
  *#local(statement: StatementOf<"local">): Descent<void> {
    const { variable, entry, body, exit } = statement;
    const { context: { effects, holders, homes, localRegisters, options, settled }, scope: outer } = this;
    const frame = this.#frame;
    const isUnchanged = this.#proofs.keepsLocal(statement);
    const isProved = isUnchanged || this.#proofs.isCounter(statement);
    const twin = isUnchanged ? this.#proofs.holderFor(entry.expression) : undefined;
    if (twin) {
      holders.set(variable, twin);
      yield* this.#statements(body);
      return settled.forget(effects.cellOf(variable));
    }
    this.#stop(entry, 1);
    const start = frame.mark();
    const holder = options.debuggable ? frame.freshInSlot() : frame.fresh(localRegisters);
    const end = frame.mark();
    holders.set(variable, holder);
    if (options.debuggable) homes.set(variable, { slot: holder.slot!, byAddress: false });

    frame.append(inverse(this.#delocal(variable, entry, isProved)));
    this.scope = { variable, outer };
    this.#stop(entry, -1);
    yield* this.#statements(body);
    this.#stop(exit, 1);
    this.scope = outer;
    frame.append(this.#delocal(variable, exit, isProved));
    frame.uncompute(start, end);
    settled.forget(effects.cellOf(variable));
    this.#stop(exit, -1);
  }

  #delocal(variable: Variable, end: End, isProved: boolean): Instruction[] {
    const frame = this.#frame;
    const { expression } = end;
    const holder = this.context.holders.get(variable)!;
    const evaluation = new Evaluation(this.context, { read: [expression] });
    const clear = (value: Value): void => {
      const start = frame.code.length;
      addInto(frame, holder, value, -1);
      const last = isProved && frame.code.slice(start).findLast(({ a }) => a === holder.register);
      if (last) last.clears = 1;
      const [held, expected] = [witness(valueOf(holder), value), witness(value)];
      if (!isProved) {
        const shown = end.labels ? evaluation.shown(expression) : [];
        const check: Check = { kind: "local", subject: expression.span, variable, end, held, expected, shown };
        frame.require(isZero(holder.register!), check);
      }
      if (isReference(variable.type) && value.holder) countReference(frame, value.holder, -1);
    };
    return frame.capture(() =>
      frame.within(() => {
        const value = evaluation.value(expression);
        frame.registers(holder, value.holder ?? frame.zero);
        return value;
      }, clear)
    ).code;
  }
}

/** Optimisation: the terms of a sum go straight into the target, one by one, and the sum is never made. */
function termsOf(
  operator: UpdateOperator,
  value: Expression,
  evaluation: Evaluation,
): [term: Expression, sign: Direction][] {
  const sign = operator === "-=" ? -1 : 1;
  const joins = operator === "^=" ? ["^"] : ["+", "-"];
  if (value.kind !== "chain" || !joins.includes(value.links[0]?.operator) || evaluation.knows(value)) {
    return [[value, sign]];
  }
  const turned = -sign as Direction;
  return partsOf(value).map((term, index) => [term, value.links[index - 1]?.operator === "-" ? turned : sign]);
}
