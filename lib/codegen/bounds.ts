// The check that an index is inside its array.
import type { Place } from "../check/tree.ts";
import { Op } from "../pisa/instructions.ts";
import { negate, type Test } from "./code.ts";
import type { Context } from "./context.ts";
import { Fact, factAbout } from "./facts.ts";
import { equal, type Holder, isNonZero, sign } from "./frame.ts";
import { Register, Word } from "./layout.ts";
import { plus, type Value, valueOf, witness } from "./values.ts";

/** With no more free registers than this, a word that is not needed is better cleared at once. */
const PLENTY = 2;

interface Access {
  base: Holder;
  /** A constant, or just a holder. */
  index: Value;
  /** The index cannot be negative. */
  isUnsigned: boolean;
  /** If it is at hand. The array may then be nil, with length 0. */
  length?: Holder;
}

/**
 *     take the length out   less = index < length   fault if index < 0   fault unless less   (the first two)⁻¹
 */
export function requireInBounds(context: Context, cell: Place & { kind: "cell" }, access: Access): void {
  const { frame, settled } = context;
  const { base, index, isUnsigned, length = frame.fixed(Register.otherScratch) } = access;
  // With the length at hand, `less` is all that there is to undo, and that can wait until the statement ends.
  const canWait = access.length && index.holder && frame.freeRegisters() > PLENTY;
  const flag = canWait ? frame.fresh() : frame.fixed(Register.scratch);
  const [less, reference, position, limit] = frame.registers(flag, base, index.holder ?? frame.zero, length);
  const require = (test: Test, excess = 0): void =>
    frame.require(test, {
      kind: "out-of-bounds",
      subject: cell.index.span,
      array: cell.array.span,
      index: witness(index),
      length: witness(plus(valueOf(length), excess)),
      reference: access.length && witness(valueOf(base)),
    }, 1);
  const compare = (): unknown => frame.emit(Op.SLTX, less, position, limit);
  const checkSign = (): unknown =>
    isUnsigned || require(index.holder ? sign(Op.BGEZ, position) : negate(equal(limit, limit)));
  const check = (): void => {
    if (!access.length) checkSign();
    if (index.holder) return require(isNonZero(less));
    frame.within(
      () => frame.immediate(Op.ADDI, limit, -index.constant),
      () => require(sign(Op.BGTZ, limit), index.constant),
    );
  };

  // The report of a negative index needs the length too. If that is at hand, one check serves all arrays.
  if (access.length) settled.check(factAbout(cell.index, Fact.natural), [cell.index], checkSign);
  if (canWait) compare();
  settled.check(factAbout(cell, Fact.address), [cell.array, cell.index], () =>
    frame.within(() => {
      if (!access.length) {
        frame.immediate(Op.ADDI, reference, Word.length);
        frame.emit(Op.EXCH, limit, reference).contents = "length";
      }
      if (index.holder && !canWait) compare();
    }, check));
}
