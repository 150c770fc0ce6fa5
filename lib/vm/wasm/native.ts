// Recognises the compiler's routines for multiplying and dividing, and says what they compute in how many steps.
import type { Image } from "../../pisa/image.ts";
import { Op } from "../../pisa/instructions.ts";
import {
  ARITHMETIC,
  divide,
  DIVIDE_STEPS,
  ENTRY_OFFSET,
  multiply,
  MULTIPLY_STEPS,
  ROUTINE_LINK,
  ROUTINE_REGISTERS,
} from "../../pisa/routines.ts";
import { Wasm } from "./binary.ts";
import type { Term, Terms } from "./terms.ts";

/** What a call does. It leaves every other register alone. */
interface Effect {
  changes: Map<number, Term>;
  /** From the landing on the entry to the last instruction before the landing on the call. */
  steps: Term;
  /** Pairs of terms that must be equal for all this to hold, in the order in which they are safe to compute. */
  requires: [Term, Term][];
}

export interface NativeRoutine {
  start: number;
  end: number;
  /** `dir` is the direction in which the routine runs. */
  describe(terms: Terms, registers: readonly Term[], dir: number): Effect;
}

/** Forwards, such a routine turns zeros into its results; backwards, its results into zeros. */
function fromZeros(
  compute: (terms: Terms, left: Term, right: Term) => { results: Map<number, Term>; steps: Term; defined: Term },
): NativeRoutine["describe"] {
  return (terms, registers, dir) => {
    const { left, right } = ARITHMETIC;
    const { results, steps, defined } = compute(terms, registers[left], registers[right]);
    const effect: Effect = { changes: new Map(), steps, requires: [[defined, terms.constant(1)]] };
    for (const register of [ROUTINE_LINK, 0, ...ROUTINE_REGISTERS]) {
      if (register === left || register === right) continue;
      const result = results.get(register) ?? terms.zero;
      effect.requires.push([registers[register], dir > 0 ? terms.zero : result]);
      effect.changes.set(register, dir > 0 ? result : terms.zero);
    }
    return effect;
  };
}

/** No call of a native routine takes more steps. */
export const MAX_NATIVE_STEPS = 1000;
/** Landing on `SWAPBR`, `NEG`, two branches, and `SWAPBR` again. */
const CALL_STEPS = 5;

/** The routines in an image, by the address of their entry. */
export function findNativeRoutines(image: Image, entries: Iterable<number>): Map<number, NativeRoutine> {
  const found = new Map<number, NativeRoutine>();
  let known: [Image, NativeRoutine["describe"]][] | undefined;
  for (const entry of entries) {
    if (image.op[entry] !== Op.SWAPBR || image.a[entry] !== ROUTINE_LINK) continue;
    const start = entry - ENTRY_OFFSET;
    for (const [routine, describe] of known ??= [[multiply(), describeMultiply], [divide(), describeDivide]]) {
      const matches = (["op", "a", "b", "c", "k"] as const).every((part) =>
        routine[part].every((value, offset) => image[part][start + offset] === value)
      );
      if (matches) found.set(entry, { start, end: start + routine.size, describe });
    }
  }
  return found;
}

const describeMultiply = fromZeros((terms, left, right) => ({
  results: new Map([[ARITHMETIC.result, terms.operation(Wasm.mul, left, right)]]),
  steps: stepsFor(terms, MULTIPLY_STEPS, terms.operation(Wasm.or, right, terms.constant(1)), right),
  defined: terms.constant(1),
}));

const describeDivide = fromZeros((terms, left, right) => {
  const is = (term: Term, value: number): Term => terms.operation(Wasm.eq, term, terms.constant(value));
  const quotient = terms.operation(Wasm.div, left, right);
  const sign = terms.operation(Wasm.shr, quotient, terms.constant(31));
  const magnitude = terms.add(terms.xor(quotient, sign), sign, -1);
  let steps = stepsFor(terms, DIVIDE_STEPS, magnitude, magnitude);
  steps = terms.add(steps, terms.operation(Wasm.lt, left, terms.zero), DIVIDE_STEPS.negativeLeft);
  steps = terms.add(steps, terms.operation(Wasm.lt, right, terms.zero), DIVIDE_STEPS.negativeRight);
  steps = terms.add(steps, terms.plus(terms.times(is(quotient, 0), -1), 1), DIVIDE_STEPS.nonZero);
  const overflows = is(right, -1) === terms.zero
    ? terms.zero
    : terms.operation(Wasm.and, is(right, -1), is(left, 1 << 31));
  return {
    results: new Map([
      [ARITHMETIC.result, quotient],
      [ARITHMETIC.remainder, terms.add(left, terms.operation(Wasm.mul, quotient, right), -1)],
    ]),
    steps,
    defined: is(terms.operation(Wasm.or, is(right, 0), overflows), 0),
  };
});

function stepsFor(terms: Terms, { base, bit, setBit }: typeof MULTIPLY_STEPS, widthOf: Term, bitsOf: Term): Term {
  const fixed = terms.constant(CALL_STEPS + base + 32 * bit);
  return terms.add(
    terms.add(fixed, terms.operation(Wasm.clz, widthOf), -bit),
    terms.operation(Wasm.popcnt, bitsOf),
    setBit,
  );
}
