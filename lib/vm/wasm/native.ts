// Recognises the compiler's routines for multiplying and dividing, and says what they compute in how many steps.
import type { Image } from "../../pisa/image.ts";
import { Op } from "../../pisa/instructions.ts";
import { releasedDivide, releasedMultiply } from "../../pisa/released.ts";
import { ARITHMETIC, divide, ENTRY_OFFSET, multiply, ROUTINE_LINK, ROUTINE_REGISTERS } from "../../pisa/routines.ts";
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

/** No call of a native routine takes more steps. */
export const MAX_NATIVE_STEPS = 1000;
/** Landing on `SWAPBR`, `NEG`, two branches, and `SWAPBR` again. */
const CALL_STEPS = 5;

/** The routines by their number of words, so that only one is ever assembled for a comparison. */
const KNOWN = new Map<number, [assemble: () => Image, describe: NativeRoutine["describe"]]>([
  [250, [multiply, describeMultiply]],
  [44, [divide, describeDivide({ base: 15, bit: 11, setBit: 2, negative: 3, nonZero: 6 })]],
  [33, [releasedMultiply, describeReleasedMultiply]],
  [55, [releasedDivide, describeDivide({ base: 18, bit: 17, setBit: 1, negative: 3, nonZero: -1 })]],
]);

/** The routines in an image, by the address of their entry. */
export function findNativeRoutines(image: Image, entries: Iterable<number>): Map<number, NativeRoutine> {
  const found = new Map<number, NativeRoutine>();
  const assembled = new Map<number, Image>();
  for (const entry of entries) {
    if (image.op[entry] !== Op.SWAPBR || image.a[entry] !== ROUTINE_LINK || found.has(entry)) continue;
    const start = entry - ENTRY_OFFSET;
    const size = image.k[start] + 1;
    const [assemble, describe] = KNOWN.get(size) ?? [];
    if (!assemble || !describe) continue;
    const routine = assembled.get(size) ?? assembled.set(size, assemble()).get(size)!;
    const matches = (["op", "a", "b", "c", "k"] as const).every((part) =>
      routine[part].every((value, offset) => image[part][start + offset] === value)
    );
    if (matches) found.set(entry, { start, end: start + size, describe });
  }
  return found;
}

/** 19 steps for each four bits of the multiplier, which has at least one, and 3 for each bit that is set. */
function describeMultiply(terms: Terms, registers: readonly Term[], dir: number): Effect {
  const { left, right, result } = ARITHMETIC;
  const product = terms.operation(Wasm.mul, registers[left], registers[right]);
  const zeros = terms.operation(Wasm.clz, terms.operation(Wasm.or, registers[right], terms.constant(1)));
  const skipped = terms.operation(Wasm.shr, zeros, terms.constant(2));
  const digits = terms.add(terms.constant(8), skipped, -1);
  const setBits = terms.operation(Wasm.popcnt, registers[right]);
  return {
    changes: new Map([[result, terms.add(registers[result], product, dir)]]),
    steps: terms.plus(terms.add(terms.times(digits, 19), setBits, 3), CALL_STEPS - 2),
    requires: [ROUTINE_LINK, 0, ...ROUTINE_REGISTERS].filter((register) => ![left, right, result].includes(register))
      .map((register) => [registers[register], terms.zero]),
  };
}

function describeReleasedMultiply(terms: Terms, registers: readonly Term[], dir: number): Effect {
  const [left, right] = [registers[ARITHMETIC.left], registers[ARITHMETIC.right]];
  const width = terms.operation(Wasm.or, right, terms.constant(1));
  return {
    ...fromZeros(terms, registers, dir, new Map([[ARITHMETIC.result, terms.operation(Wasm.mul, left, right)]])),
    steps: stepsFor(terms, { base: -4, bit: 22, setBit: 3 }, width, right),
  };
}

/** Steps between a routine's `NEG` and its last `BRA`: `base`, and so many for each significant and each set bit. */
interface Costs {
  base: number;
  bit: number;
  setBit: number;
}

/** The bits are those of the quotient's magnitude. Each negative operand costs more, and so does a quotient but 0. */
function describeDivide(costs: Costs & { negative: number; nonZero: number }): NativeRoutine["describe"] {
  return (terms, registers, dir) => {
    const [left, right] = [registers[ARITHMETIC.left], registers[ARITHMETIC.right]];
    const is = (term: Term, value: number): Term => terms.operation(Wasm.eq, term, terms.constant(value));
    const quotient = terms.operation(Wasm.div, left, right);
    const remainder = terms.add(left, terms.operation(Wasm.mul, quotient, right), -1);
    const signOf = (term: Term): Term => terms.operation(Wasm.shr, term, terms.constant(31));
    const sign = signOf(quotient);
    const magnitude = terms.add(terms.xor(quotient, sign), sign, -1);
    let steps = terms.plus(stepsFor(terms, costs, magnitude, magnitude), costs.nonZero);
    steps = terms.add(steps, is(quotient, 0), -costs.nonZero);
    for (const operand of [left, right]) steps = terms.add(steps, signOf(operand), -costs.negative);
    // Only the least word, divided by -1, overflows.
    const apart = terms.operation(Wasm.or, terms.plus(right, 1), terms.xor(left, terms.constant(1 << 31)));
    const overflows = is(right, -1) === terms.zero ? terms.zero : is(apart, 0);
    const results = new Map([[ARITHMETIC.result, quotient], [ARITHMETIC.remainder, remainder]]);
    const { changes, requires } = fromZeros(terms, registers, dir, results);
    return { changes, steps, requires: [[is(right, 0), terms.zero], [overflows, terms.zero], ...requires] };
  };
}

/** Forwards, such a routine turns zeros into its results; backwards, its results into zeros. */
function fromZeros(
  terms: Terms,
  registers: readonly Term[],
  dir: number,
  results: Map<number, Term>,
): Omit<Effect, "steps"> {
  const effect: Omit<Effect, "steps"> = { changes: new Map(), requires: [] };
  for (const register of [ROUTINE_LINK, 0, ...ROUTINE_REGISTERS]) {
    if (register === ARITHMETIC.left || register === ARITHMETIC.right) continue;
    const result = results.get(register) ?? terms.zero;
    effect.requires.push([registers[register], dir > 0 ? terms.zero : result]);
    effect.changes.set(register, dir > 0 ? result : terms.zero);
  }
  return effect;
}

function stepsFor(terms: Terms, { base, bit, setBit }: Costs, widthOf: Term, bitsOf: Term): Term {
  const fixed = terms.constant(CALL_STEPS + base + 32 * bit);
  return terms.add(
    terms.add(fixed, terms.operation(Wasm.clz, widthOf), -bit),
    terms.operation(Wasm.popcnt, bitsOf),
    setBit,
  );
}
