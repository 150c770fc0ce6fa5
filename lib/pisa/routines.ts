// Subroutines written in assembly. Multiplication and division stand here, below both the compiler that emits them
// and the VM that recognises them.
import { Image } from "./image.ts";
import { Op } from "./instructions.ts";
import { PAL_HEADER, readPal } from "./reader.ts";

/** Holds the way back while a routine runs. */
export const ROUTINE_LINK = 5;
/** The registers that routines work in. Outside a routine's call they are all zero. */
export const ROUTINE_REGISTERS = [6, 7, 8, 9, 10, 11, 12, 13];
/** The same, as bits. */
export const ROUTINE_MASK: number = ROUTINE_REGISTERS.reduce((mask, register) => mask | 1 << register, 0);
/** A routine is called by a branch to this word of it: `BRA` runs it forwards, `RBRA` backwards. */
export const ENTRY_OFFSET = 1;

/** Assembles a routine's body, whose registers have names, inside the usual entry and exit. */
export function assembleRoutine(body: string, registers: Record<string, number>): Image {
  const text = `${PAL_HEADER}
    top: BRA bottom
         SWAPBR $${ROUTINE_LINK}
         NEG $${ROUTINE_LINK}
         ${body.replace(/\$([a-z]+)/g, (_, name) => `$${registers[name]}`)}
    bottom: BRA top`;
  // A check branches to `fault`, which is just past the end.
  const { image, problems } = readPal(`${text}\nfault:`);
  if (problems.length > 0) throw new Error(problems[0].message);
  return image;
}

const [left, right, result, remainder, ...scratch] = ROUTINE_REGISTERS;

/** The operands of `multiply` and `divide`, which they leave as they are, and their results. */
export const ARITHMETIC = { left, right, result, remainder };

/**
 * result += left × right, by shifting and adding. It takes the multiplier four bits at a time, and stops when the rest
 * is zero. The loop is written out, since a reversible counter would have to count down again; and in words, since
 * reading so long a text would slow every start.
 */
export function multiply(): Image {
  type Word = [op: Op, a: number, b: number, k: number];
  const [rest, bit, term] = scratch;
  const unlessZero = (register: number, code: Word[]): Word[] => [
    [Op.BEQ, register, 0, code.length + 1],
    ...code,
    [Op.BEQ, register, 0, -code.length - 1],
  ];
  let code: Word[] = [];
  for (let shift = 28; shift >= 0; shift -= 4) {
    const digit = shift === 0 ? right : rest;
    // Each mask clears the last bit from `bit`, and copies the next.
    const bits = [1, 3, 6, 12].flatMap((mask, index): Word[] => {
      const shifted: Word = [Op.SLLX, term, left, shift + index];
      return [[Op.ANDIX, bit, digit, mask], ...unlessZero(bit, [shifted, [Op.ADD, result, term, 0], shifted])];
    });
    const advance = [shift, Math.min(shift + 4, 31)].filter((by) => by > 0).map((
      by,
    ): Word => [Op.SRAX, rest, right, by]);
    code = bits.concat([[Op.ANDIX, bit, digit, 8]], advance, unlessZero(rest, code), advance);
  }
  const bottom = code.length + 3;
  code.unshift([Op.BRA, 0, 0, bottom], [Op.SWAPBR, ROUTINE_LINK, 0, 0], [Op.NEG, ROUTINE_LINK, 0, 0]);
  code.push([Op.BRA, 0, 0, -bottom]);
  const image = new Image(code.length);
  [image.op, image.a, image.b, image.k].forEach((part, index) => part.set(code.map((word) => word[index])));
  return image;
}

/**
 * result = left / right and remainder = left % right, both from zero, by long division of the magnitudes. These are at
 * most 2^31, so the sign of their difference compares them. Between two passes, `remainder` is less by `shifted` than
 * what is left of the dividend.
 */
export function divide(): Image {
  const [divisor, shifted, top] = scratch;
  return assembleRoutine(
    `
            XOR   $remainder $left
    l1:     BGEZ  $left l2
            NEG   $remainder
    l2:     BGEZ  $left l1
            XOR   $divisor $right
    r1:     BGEZ  $right r2
            NEG   $divisor
    r2:     BGEZ  $right r1
            SUB   $remainder $divisor
    any:    BLTZ  $remainder none
            XORI  $top 1
            RR    $top 1
            XOR   $shifted $divisor
    up:     BNE   $shifted $divisor fits    ; double the divisor until it is too large
            SUB   $remainder $shifted
            RL    $shifted 1
    fits:   BGEZ  $remainder up
    down:   BNE   $result $0 next           ; one bit of the quotient in each pass; the first is always 1
            RR    $shifted 1
            ADD   $remainder $shifted
    try:    BLTZ  $remainder tried
            SUB   $remainder $shifted
            XOR   $result $top
    tried:  BGEZ  $result try
            RL    $result 1
    next:   BNE   $shifted $divisor down
            XOR   $shifted $divisor
            RL    $top 1
            XORI  $top 1
    none:   BEQ   $result $0 any
            ADD   $remainder $divisor
    r3:     BGEZ  $right r4
            NEG   $divisor
            NEG   $result
    r4:     BGEZ  $right r3
            XOR   $divisor $right
    l3:     BGEZ  $left l4
            NEG   $remainder
            NEG   $result
    l4:     BGEZ  $left l3`,
    { left, right, result, remainder, divisor, shifted, top },
  );
}
