// The routines that version 0.1 wrote into `.pal` files. Nothing emits them, but the VM still runs them natively.
import type { Image } from "./image.ts";
import { assembleRoutine, ROUTINE_REGISTERS } from "./routines.ts";

const [left, right, result, remainder, ...scratch] = ROUTINE_REGISTERS;

/** result = left × right, by shifting and adding. A multiplier of 0 counts as having one significant bit. */
export function releasedMultiply(): Image {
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
export function releasedDivide(): Image {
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
