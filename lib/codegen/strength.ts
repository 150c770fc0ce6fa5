// Optimisation: multiplication by a constant and division by a power of two, as shifts.
import { Op } from "../pisa/instructions.ts";
import type { Frame } from "./frame.ts";
import { constant, hold, negated, settle, temporary, type Value } from "./values.ts";

export function isPowerOfTwo(number: number): boolean {
  return number > 0 && Number.isInteger(Math.log2(number));
}

export function multiplyByConstant(frame: Frame, value: Value, factor: number): Value {
  if (factor === 0) return constant(0);
  if (Math.abs(factor) === 1) return factor === 1 ? value : negated(value);
  const [operand, product] = [settle(frame, value), frame.fresh()];
  const [[firstShift, firstSign], ...others] = signedDigits(factor).reverse();
  frame.immediate(Op.SLLX, frame.register(product), firstShift, frame.register(operand));
  for (const [shift, sign] of others) {
    frame.within(() => {
      if (shift === 0) return frame.registers(product, operand);
      const [term, to, from] = frame.registers(frame.fresh(), product, operand);
      frame.immediate(Op.SLLX, term, shift, from);
      return [to, term];
    }, ([to, term]) => frame.emit(sign === firstSign ? Op.ADD : Op.SUB, to, term));
  }
  return { ...temporary(product), sign: firstSign };
}

/** The fewest powers of two, each added or subtracted, that make up a word: 15 is 16 - 1. */
function signedDigits(word: number): [shift: number, sign: number][] {
  const digits: [number, number][] = [];
  for (let rest = word, shift = 0; rest !== 0 && shift < 32; rest /= 2, shift++) {
    if (rest % 2 === 0) continue;
    const sign = 2 - (rest & 3);
    digits.push([shift, sign]);
    rest -= sign;
  }
  return digits;
}

/** A shift rounds down, so a negative dividend is first raised by one less than the divisor. */
export function divideByPowerOfTwo(frame: Frame, operator: "/" | "%", value: Value, divisor: number): Value {
  const shift = Math.log2(Math.abs(divisor));
  if (shift === 0) return operator === "%" ? constant(0) : multiplyByConstant(frame, value, divisor);
  const operands = [settle(frame, value), hold(frame, constant(Math.abs(divisor) - 1))];
  const result = frame.fresh();
  const [dividend, mask, signs, raised, to] = frame.registers(...operands, frame.fresh(), frame.fresh(), result);
  frame.immediate(Op.SRAX, signs, 31, dividend);
  frame.emit(Op.ANDX, raised, signs, mask);
  frame.emit(Op.ADD, raised, dividend);
  if (operator === "/") {
    frame.immediate(Op.SRAX, to, shift, raised);
    return { ...temporary(result), sign: Math.sign(divisor) };
  }
  // The remainder is the dividend less the raised dividend rounded down.
  frame.emit(Op.ANDX, to, raised, mask);
  frame.emit(Op.SUB, to, raised);
  frame.emit(Op.ADD, to, dividend);
  return temporary(result);
}
