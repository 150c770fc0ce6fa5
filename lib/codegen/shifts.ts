// `<<`, `>>` and `>>>`. PendVM gets `SRLX` of a negative word wrong, and amounts outside 0 to 31, so neither is emitted.
import { Op } from "../pisa/instructions.ts";
import type { Frame, Holder } from "./frame.ts";
import { settle, temporary, type Value } from "./values.ts";

/** `x >>> n` is `x >> n` with the copies of the sign flipped back. Those are `(x's top bit >> n) << 1`. */
export function shift(frame: Frame, operator: "<<" | ">>" | ">>>", value: Value, amount: Value): Value {
  const fixed = amount.holder ? undefined : amount.constant & 31;
  if (fixed === 0) return value;
  const word = settle(frame, value);
  const apply = (op: Op, from: Holder, k: number, to = frame.fresh()): Holder => {
    const [a, b] = frame.registers(to, from);
    frame.immediate(op, a, k, b);
    return to;
  };
  const distance = fixed ?? apply(Op.ANDIX, settle(frame, amount), 31);
  const shifted = (from: Holder, isLeft: boolean): Holder => {
    if (typeof distance === "number") return apply(isLeft ? Op.SLLX : Op.SRAX, from, distance);
    const to = frame.fresh();
    const [a, b, c] = frame.registers(to, from, distance);
    frame.emit(isLeft ? Op.SLLVX : Op.SRAVX, a, b, c);
    return to;
  };
  const result = shifted(word, operator === "<<");
  if (operator !== ">>>") return temporary(result);
  const signs = apply(Op.SRAX, word, 31);
  if (fixed) return temporary(apply(Op.SLLX, signs, 32 - fixed, result));
  return temporary(apply(Op.SLLX, shifted(apply(Op.SLLX, signs, 31), false), 1, result));
}
