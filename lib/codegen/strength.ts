// Optimisation: division by a power of two, as shifts and masks.
import { Op } from "../pisa/instructions.ts";
import type { Frame, Holder } from "./frame.ts";
import { constant, hold, isNatural, settle, temporary, times, type Value } from "./values.ts";

export function isPowerOfTwo(number: number): boolean {
  return number > 0 && Number.isInteger(Math.log2(number));
}

/** A new holder of `word & mask`. */
export function masked(frame: Frame, word: Holder, mask: number): Holder {
  const isShort = mask === (mask << 16 >> 16);
  const operand = isShort ? frame.zero : hold(frame, constant(mask));
  const result = frame.fresh();
  const [to, from, wide] = frame.registers(result, word, operand);
  if (isShort) frame.immediate(Op.ANDIX, to, mask, from);
  else frame.emit(Op.ANDX, to, from, wide);
  return result;
}

function shiftedRight(frame: Frame, word: Holder, shift: number): Holder {
  const result = frame.fresh();
  const [to, from] = frame.registers(result, word);
  frame.immediate(Op.SRAX, to, shift, from);
  return result;
}

/** A shift rounds down, so a dividend that may be negative is first raised by one less than the divisor if it is. */
export function divideByPowerOfTwo(frame: Frame, operator: "/" | "%", value: Value, divisor: number): Value {
  const [shift, mask] = [Math.log2(Math.abs(divisor)), Math.abs(divisor) - 1];
  if (shift === 0) return operator === "%" ? constant(0) : times(value, divisor);
  const dividend = settle(frame, value);
  const combine = (op: Op, a: Holder, b: Holder): unknown => {
    const [to, from] = frame.registers(a, b);
    return frame.emit(op, to, from);
  };
  const raised = isNatural(value) ? dividend : masked(frame, shiftedRight(frame, dividend, 31), mask);
  if (raised !== dividend) combine(Op.ADD, raised, dividend);
  const result = operator === "/" ? shiftedRight(frame, raised, shift) : masked(frame, raised, mask);
  if (operator === "%" && raised !== dividend) {
    // The remainder is the dividend less the raised dividend rounded down.
    combine(Op.SUB, result, raised);
    combine(Op.ADD, result, dividend);
  }
  return times({ ...temporary(result), isNatural: isNatural(value) }, operator === "/" ? Math.sign(divisor) : 1);
}
