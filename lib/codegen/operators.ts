// The binary operators on values. Each leaves its temporaries behind, for the statement to uncompute.
import { Op } from "../pisa/instructions.ts";
import { ARITHMETIC } from "../pisa/routines.ts";
import { type Operator, OPERATORS } from "../syntax/operators.ts";
import { negate, type Test } from "./code.ts";
import { equal, type Frame, Holder, isNonZero, isZero, type Location, sign } from "./frame.ts";
import type { Direction } from "./map.ts";
import type { Runtime } from "./runtime.ts";
import { shift } from "./shifts.ts";
import { divideByPowerOfTwo, isPowerOfTwo, masked } from "./strength.ts";
import {
  addInto,
  constant,
  isNatural,
  isPlain,
  isTruth,
  negated,
  not,
  own,
  plus,
  settle,
  temporary,
  times,
  type Value,
  xorInto,
} from "./values.ts";

const BRANCH_ON_SIGN: Partial<Record<Operator, [Op, Op]>> = {
  "<": [Op.BLTZ, Op.BGTZ],
  "<=": [Op.BLEZ, Op.BGEZ],
  ">": [Op.BGTZ, Op.BLTZ],
  ">=": [Op.BGEZ, Op.BLEZ],
};

export class Operators {
  constructor(private frame: Frame, private runtime: Runtime) {}

  /** Uses up both operands. Both sides of `&&` and `||` have been evaluated, and a divisor has been checked. */
  apply(operator: Operator, left: Value, right: Value): Value {
    if (!left.holder && !right.holder) return constant(OPERATORS[operator].apply(left.constant, right.constant));
    switch (operator) {
      case "+":
        return this.#add(left, right);
      case "-":
        return this.#add(left, negated(right));
      case "^":
        return this.#xor(left, right);
      case "&":
        return isTruth(left) && isTruth(right) ? this.#both(left, right) : this.#and(left, right);
      case "|":
        return isTruth(left) && isTruth(right)
          ? not(this.#both(not(left), not(right)))
          : this.#combine(Op.ORX, left, right);
      case "&&":
        return this.#both(this.truth(left), this.truth(right));
      case "||":
        return not(this.#both(not(this.truth(left)), not(this.truth(right))));
      case "=":
        return not(this.#differ(left, right));
      case "!=":
        return this.#differ(left, right);
      case "<":
        return this.#less(left, right);
      case ">":
        return this.#less(right, left);
      case "<=":
        return not(this.#less(right, left));
      case ">=":
        return not(this.#less(left, right));
      case "<<":
      case ">>":
      case ">>>":
        return shift(this.frame, operator, left, right);
      case "*":
        if (left.holder && right.holder) return this.#call("multiply", left, right)[0];
        return left.holder ? times(left, right.constant) : times(right, left.constant);
      case "/":
      case "%":
        return this.#divide(operator, left, right);
    }
  }

  /** 1 if the value is not zero. */
  truth(value: Value): Value {
    return isTruth(value) ? value : this.apply("!=", value, constant(0));
  }

  /** A branch's test for the value being other than zero. */
  test(value: Value): Test {
    if (value.holder && isTruth(value) && !isPlain(value)) return isZero(this.frame.register(value.holder));
    return isNonZero(this.frame.register(settle(this.frame, value)));
  }

  /** Optimisation: a test of an operator's result, which branches on a comparison without making a 0 or 1 first. */
  testOf(operator: Operator, left: Value, right: Value): Test {
    const { frame } = this;
    if (operator === "=" || operator === "!=") {
      const [a, b] = frame.registers(settle(frame, left), settle(frame, right));
      return operator === "=" ? equal(a, b) : negate(equal(a, b));
    }
    const zeroSide = [right, left].findIndex((value) => !value.holder && value.constant === 0);
    const op = BRANCH_ON_SIGN[operator]?.[zeroSide];
    if (op) return sign(op, frame.register(settle(frame, zeroSide === 0 ? left : right)));
    return this.test(this.apply(operator, left, right));
  }

  /** 1 if a reference is not nil. One comparison does, since addresses are positive. */
  exists(reference: Value): Value {
    return this.#less(constant(0), reference);
  }

  #add(left: Value, right: Value): Value {
    if (!right.holder) return plus(left, right.constant);
    if (!left.holder) return plus(right, left.constant);
    if (right.owned && !left.owned) return this.#add(right, left);
    const sum = own(this.frame, { ...left, constant: 0 });
    addInto(this.frame, sum, { ...right, constant: 0 });
    return plus(temporary(sum), left.constant + right.constant);
  }

  #xor(left: Value, right: Value): Value {
    if (!left.holder || (right.owned && !left.owned)) [left, right] = [right, left];
    const result = own(this.frame, left);
    xorInto(this.frame, result, right);
    return { ...temporary(result), isFlag: isTruth(left) && isTruth(right) };
  }

  #and(left: Value, right: Value): Value {
    if (!left.holder) [left, right] = [right, left];
    const result = right.holder
      ? this.#combine(Op.ANDX, left, right)
      : temporary(masked(this.frame, settle(this.frame, left), right.constant));
    return { ...result, isFlag: isTruth(right), isNatural: isNatural(left) || isNatural(right) };
  }

  #combine(op: Op, left: Value, right: Value): Value {
    return temporary(this.#compute(op, settle(this.frame, left), settle(this.frame, right)));
  }

  #compute(op: Op, left: Holder, right: Holder, result: Holder = this.frame.fresh()): Holder {
    const [to, a, b] = this.frame.registers(result, left, right);
    this.frame.emit(op, to, a, b);
    return result;
  }

  #less(left: Value, right: Value): Value {
    return { ...this.#combine(Op.SLTX, left, right), isFlag: true };
  }

  /** Two words differ if either is less than the other. */
  #differ(left: Value, right: Value): Value {
    const [a, b] = [settle(this.frame, left), settle(this.frame, right)];
    return flag(this.#compute(Op.SLTX, b, a, this.#compute(Op.SLTX, a, b)));
  }

  /** The conjunction of two truth values, in one instruction whichever of them are negated flags. */
  #both(left: Value, right: Value): Value {
    if (!left.holder) return left.constant ? right : left;
    if (!right.holder) return this.#both(right, left);
    if (isPlain(left) && isPlain(right)) return flag(this.#compute(Op.ANDX, left.holder, right.holder));
    if (isPlain(left)) return flag(this.#compute(Op.SLTX, right.holder, left.holder));
    if (isPlain(right)) return flag(this.#compute(Op.SLTX, left.holder, right.holder));
    return not(flag(this.#compute(Op.ORX, left.holder, right.holder)));
  }

  /** target += sign × left × right. The routine adds to its result, so no product is made, and none uncomputed. */
  addProduct(target: Location, left: Value, right: Value, sign: Direction): void {
    const { frame } = this;
    frame.within(() => {
      this.#load(left, right);
      if (target instanceof Holder) frame.transfer(ARITHMETIC.result, frame.register(target));
      else frame.exchange(frame.fixed(ARITHMETIC.result), target);
    }, () => this.runtime.call(frame, "multiply", sign));
  }

  #divide(operator: "/" | "%", left: Value, right: Value): Value {
    if (!right.holder && isPowerOfTwo(Math.abs(right.constant))) {
      return divideByPowerOfTwo(this.frame, operator, left, right.constant);
    }
    const [quotient, remainder] = this.#call("divide", left, right);
    if (operator === "%") return { ...remainder, isNatural: isNatural(left) };
    return { ...quotient, isNatural: isNatural(left) && isNatural(right) };
  }

  /** Calls an arithmetic routine, and moves its results out of the routine's registers. */
  #call(routine: "multiply" | "divide", left: Value, right: Value): Value[] {
    const { frame } = this;
    const outputs = routine === "divide" ? [ARITHMETIC.result, ARITHMETIC.remainder] : [ARITHMETIC.result];
    const results = outputs.map(() => frame.fresh());
    frame.within(() => {
      this.#load(left, right);
      return frame.registers(...results);
    }, (registers) => {
      this.runtime.call(frame, routine);
      registers.forEach((register, index) => frame.transfer(register, outputs[index]));
    });
    return results.map(temporary);
  }

  #load(left: Value, right: Value): void {
    addInto(this.frame, this.frame.fixed(ARITHMETIC.left), left);
    addInto(this.frame, this.frame.fixed(ARITHMETIC.right), right);
  }
}

export function flag(holder: Holder): Value {
  return { ...temporary(holder), isFlag: true };
}
