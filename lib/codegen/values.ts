// The results of expressions. Constants ride along at compile time, so `i + 1` and `-3 * x` cost nothing yet.
import { Op } from "../pisa/instructions.ts";
import type { Address, Frame, Holder } from "./frame.ts";
import { Register } from "./layout.ts";
import type { Witness } from "./map.ts";

/** `factor × holder + constant`, or just the constant. */
export interface Value {
  holder?: Holder;
  factor: number;
  constant: number;
  /** Nothing else refers to the holder, so the operator that uses this value may change it. */
  owned?: boolean;
  /** The holder is 0 or 1. */
  isFlag?: boolean;
  /** The holder is not negative. */
  isNatural?: boolean;
}

export function constant(value: number): Value {
  return { factor: 1, constant: value | 0 };
}

export function valueOf(holder: Holder): Value {
  return { holder, factor: 1, constant: 0 };
}

export function temporary(holder: Holder): Value {
  return { holder, factor: 1, constant: 0, owned: true };
}

export function plus(value: Value, amount: number): Value {
  return { ...value, constant: (value.constant + amount) | 0 };
}

export function times(value: Value, by: number): Value {
  const [factor, product] = [Math.imul(value.factor, by), Math.imul(value.constant, by)];
  return value.holder && factor !== 0 ? { ...value, factor, constant: product } : constant(product);
}

export function negated(value: Value): Value {
  return times(value, -1);
}

/** The opposite of a truth value. */
export function not(value: Value): Value {
  return plus(negated(value), 1);
}

/** Whether the value is its holder's word, unchanged. */
export function isPlain(value: Value): boolean {
  return value.holder !== undefined && value.factor === 1 && value.constant === 0;
}

/** Whether the value is known to be 0 or 1: a flag, or the opposite of one. */
export function isTruth(value: Value): boolean {
  return value.holder ? Boolean(value.isFlag) && (isPlain(value) || isPlain(not(value))) : (value.constant & ~1) === 0;
}

/** Whether the value is known not to be negative. */
export function isNatural(value: Value): boolean {
  return value.holder ? isTruth(value) || (Boolean(value.isNatural) && isPlain(value)) : value.constant >= 0;
}

/** target += sign × value */
export function addInto(frame: Frame, target: Holder, value: Value, sign = 1): void {
  frame.using([target, value.holder ?? frame.zero], ([to, from]) => {
    if (value.holder) addShifted(frame, to, from, signedDigits(Math.imul(sign, value.factor)));
    frame.immediate(Op.ADDI, to, sign * value.constant);
  });
}

type Digit = [shift: number, sign: number];

function addShifted(frame: Frame, to: number, from: number, digits: Digit[]): void {
  for (const [shift, sign] of digits) {
    if (shift > 0) frame.immediate(Op.SLLX, Register.scratch, shift, from);
    frame.emit(sign > 0 ? Op.ADD : Op.SUB, to, shift > 0 ? Register.scratch : from);
    if (shift > 0) frame.immediate(Op.SLLX, Register.scratch, shift, from);
  }
}

/** The fewest powers of two, each added or subtracted, that make up a word: 15 is 16 - 1. */
function signedDigits(word: number): Digit[] {
  const digits: Digit[] = [];
  for (let rest = word, shift = 0; rest !== 0 && shift < 32; rest /= 2, shift++) {
    if (rest % 2 === 0) continue;
    const sign = 2 - (rest & 3);
    digits.push([shift, sign]);
    rest -= sign;
  }
  return digits;
}

/** target ^= value */
export function xorInto(frame: Frame, target: Holder, value: Value): void {
  if (!value.holder) return frame.using([target], ([to]) => frame.immediate(Op.XORI, to, value.constant));
  frame.within(() => frame.registers(hold(frame, value), target), ([from, to]) => frame.emit(Op.XOR, to, from));
}

/** A holder of exactly this value, which must not be changed. */
export function hold(frame: Frame, value: Value): Holder {
  if (isPlain(value)) return value.holder!;
  return value.holder || value.constant !== 0 ? own(frame, { ...value, owned: false }) : frame.zero;
}

/** A holder of exactly this value, which may be changed. An owned value is used up. */
export function own(frame: Frame, value: Value): Holder {
  const isUnit = Math.abs(value.factor) === 1;
  if (value.holder && value.owned && isUnit) {
    const register = frame.register(value.holder);
    const isFlipped = isTruth(value) && !isPlain(value);
    if (value.factor < 0 && !isFlipped) frame.emit(Op.NEG, register);
    frame.immediate(isFlipped ? Op.XORI : Op.ADDI, register, value.constant);
    return value.holder;
  }
  const holder = frame.fresh();
  if (value.holder) frame.register(value.holder);
  if (!value.holder) xorInto(frame, holder, value);
  else if (isUnit) addInto(frame, holder, value);
  else {
    // The holder is zero, so one digit can be shifted straight into it.
    const [to, from] = frame.registers(holder, value.holder);
    const digits = signedDigits(value.factor);
    const [shift, sign] = digits.pop()!;
    frame.immediate(Op.SLLX, to, shift, from);
    if (sign < 0) frame.emit(Op.NEG, to);
    addShifted(frame, to, from, digits);
    frame.immediate(Op.ADDI, to, value.constant);
  }
  return holder;
}

/** Like {@link hold}, for the last use of a value. */
export function settle(frame: Frame, value: Value): Holder {
  return value.owned ? own(frame, value) : hold(frame, value);
}

export function addressValue(frame: Frame, { base, index, offset }: Address): Value {
  if (!index) return plus(valueOf(base), offset);
  const sum = own(frame, valueOf(base));
  addInto(frame, sum, valueOf(index));
  return plus(temporary(sum), offset);
}

/** The sum of the values, whose holders must be in registers. */
export function witness(...values: Value[]): Witness {
  const terms: Witness["terms"] = [];
  let sum = 0;
  for (const { holder, factor, constant } of values) {
    if (holder) terms.push([holder.register!, factor]);
    sum = (sum + constant) | 0;
  }
  return { terms, constant: sum };
}
