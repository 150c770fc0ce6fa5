// Subroutines written in assembly. Multiplication and division stand here, below both the compiler that emits them
// and the VM that recognises them.
import type { Image } from "./image.ts";
import { PAL_HEADER, readPal } from "./reader.ts";

/** Holds the way back while a routine runs. */
export const ROUTINE_LINK = 5;
/** The registers that routines work in. Outside a routine's call they are all zero. */
export const ROUTINE_REGISTERS = [6, 7, 8, 9, 10, 11, 12, 13];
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

/** The operands of `multiply` and `divide`, which they leave as they are, and the results, which start as zero. */
export const ARITHMETIC = { left, right, result, remainder };

/**
 * Steps between a routine's `NEG` and its last `BRA`: `base`, and so many for each significant bit and each set bit
 * of the multiplier or the quotient's magnitude, for each negative operand, and for a quotient that is not zero.
 */
export const MULTIPLY_STEPS = { base: -4, bit: 22, setBit: 3 };
export const DIVIDE_STEPS = { base: 18, bit: 17, setBit: 1, negativeLeft: 3, negativeRight: 3, nonZero: -1 };

/** result = left × right, by shifting and adding. A multiplier of 0 counts as having one significant bit. */
export function multiply(): Image {
  const [i, minustwo, high, t] = scratch;
  return assembleRoutine(
    `
            XORI  $minustwo -2
    up:     BNE   $i $0 again       ; find the multiplier's top bit
            SLLVX $high $minustwo $i
            ANDX  $t $right $high
    found:  BEQ   $t $0 start
            ANDX  $t $right $high
            SLLVX $high $minustwo $i
            ADDI  $i 1
    again:  BRA   up
    start:  BRA   found
    down:   BNE   $t $0 next        ; go down again, so that i ends as 0
            ANDX  $t $right $high
            SLLVX $high $minustwo $i
            SRAVX $high $right $i
            ANDIX $t $high 1
    set:    BEQ   $t $0 added
            SLLVX $term $left $i
            ADD   $result $term
            SLLVX $term $left $i
    added:  BEQ   $t $0 set
            ANDIX $t $high 1
            SRAVX $high $right $i
    last:   BEQ   $i $0 done
            ADDI  $i -1
            SLLVX $high $minustwo $i
            ANDX  $t $right $high
    next:   BRA   down
    done:   BRA   last
            XORI  $minustwo -2`,
    { left, right, result, term: remainder, i, minustwo, high, t },
  );
}

/**
 * result = left / right and remainder = left % right, by long division of the magnitudes. These are at most 2^31, so
 * the sign of their difference compares them.
 */
export function divide(): Image {
  const [divisor, bit, one, fits] = scratch;
  return assembleRoutine(
    `
            XORI  $one 1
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
            XORI  $bit 1
    up:     BNE   $bit $one again   ; double the divisor while it fits
            SUB   $remainder $divisor
    found:  BLTZ  $remainder start
            RL    $divisor 1
            RL    $bit 1
    again:  BRA   up
    start:  BRA   found
            ADD   $remainder $divisor
            ADD   $remainder $divisor
    down:   BNE   $result $0 next   ; one bit of the quotient in each pass; the first is always 1
            SUB   $remainder $divisor
    try:    BLTZ  $remainder over
            XOR   $result $bit
            XOR   $fits $bit
    kept:   BRA   tried
    over:   BRA   try
            ADD   $remainder $divisor
    tried:  BNE   $fits $0 kept
            ANDX  $fits $result $bit
    last:   BEQ   $bit $one done
            RR    $divisor 1
            RR    $bit 1
    next:   BRA   down
    done:   BRA   last
            XORI  $bit 1
    some:   BRA   signs
    none:   BRA   any
            ADD   $remainder $divisor
    signs:  BNE   $result $0 some
    r3:     BGEZ  $right r4
            NEG   $divisor
            NEG   $result
    r4:     BGEZ  $right r3
            XOR   $divisor $right
    l3:     BGEZ  $left l4
            NEG   $remainder
            NEG   $result
    l4:     BGEZ  $left l3
            XORI  $one 1`,
    { left, right, result, remainder, divisor, bit, one, fits },
  );
}
