// The results of expressions. Constants and signs ride along at compile time, so `i + 1` and `-x` cost nothing yet.
import { Op } from "../pisa/instructions.ts";
import type { Address, Frame, Holder } from "./frame.ts";
import type { Witness } from "./map.ts";

/** `sign × holder + constant`, or just the constant. */
export interface Value {
  holder?: Holder;
  sign: number;
  constant: number;
  /** Nothing else refers to the holder, so the operator that uses this value may change it. */
  owned?: boolean;
  /** The holder is 0 or 1. */
  isFlag?: boolean;
}

export function constant(value: number): Value {
  return { sign: 1, constant: value | 0 };
}

export function valueOf(holder: Holder): Value {
  return { holder, sign: 1, constant: 0 };
}

export function temporary(holder: Holder): Value {
  return { holder, sign: 1, constant: 0, owned: true };
}

export function plus(value: Value, amount: number): Value {
  return { ...value, constant: (value.constant + amount) | 0 };
}

export function negated(value: Value): Value {
  return { ...value, sign: -value.sign, constant: -value.constant | 0 };
}

/** The opposite of a truth value. */
export function not(value: Value): Value {
  return plus(negated(value), 1);
}

/** Whether the value is its holder's word, unchanged. */
export function isPlain(value: Value): boolean {
  return value.holder !== undefined && value.sign === 1 && value.constant === 0;
}

/** Whether the value is known to be 0 or 1: a flag, or the opposite of one. */
export function isTruth(value: Value): boolean {
  return value.holder ? Boolean(value.isFlag) && (isPlain(value) || isPlain(not(value))) : (value.constant & ~1) === 0;
}

/** target += sign × value */
export function addInto(frame: Frame, target: Holder, value: Value, sign = 1): void {
  frame.using([target, value.holder ?? frame.zero], ([to, from]) => {
    if (value.holder) frame.emit(value.sign === sign ? Op.ADD : Op.SUB, to, from);
    frame.immediate(Op.ADDI, to, sign * value.constant);
  });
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
  if (value.holder && value.owned) {
    const register = frame.register(value.holder);
    if (value.sign < 0) frame.emit(Op.NEG, register);
    frame.immediate(Op.ADDI, register, value.constant);
    return value.holder;
  }
  const holder = frame.fresh();
  if (value.holder) {
    frame.register(value.holder);
    addInto(frame, holder, value);
  } else xorInto(frame, holder, value);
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
  for (const { holder, sign, constant } of values) {
    if (holder) terms.push([holder.register!, sign]);
    sum = (sum + constant) | 0;
  }
  return { terms, constant: sum };
}
