// The routines that compiled programs call, each emitted only if it is used.
import type { Image } from "../pisa/image.ts";
import { isBranch, Op } from "../pisa/instructions.ts";
import { assembleRoutine, divide, ENTRY_OFFSET, multiply, ROUTINE_REGISTERS } from "../pisa/routines.ts";
import { data, Instruction } from "./code.ts";
import type { Frame } from "./frame.ts";
import { blockSize, HEADER_WORDS, sizeClass, SMALLEST_BLOCK } from "./layout.ts";
import type { Check, Direction } from "./map.ts";

const [block, size, list, length, head, wanted, t, next] = ROUTINE_REGISTERS;

/** The registers of the heap's routines. */
export const HEAP = { block, size, list, length, head, wanted, t, next };

/**
 * The reversible buddy allocator. Given a block's `size` and the address of that size's free `list`, it sets `block`.
 * Run backwards, it frees the block. A free block's first word links to the next, and all its other words are zero.
 *
 * The second loop's entry test is what makes it reversible: a block comes from a split exactly if it is the upper half
 * of a pair and the list holds nothing but the lower half. A pop never leaves things so, for freeing would have merged.
 */
function malloc(): Image {
  return assembleRoutine(
    `
            XOR   $wanted $size
            EXCH  $head $list
    search: BNE   $size $wanted larger  ; find the smallest list that has a block
    any:    BNE   $head $0 found
            ADDI  $list 1
            RL    $size 1
            EXCH  $head $list
    larger: BRA   search
    found:  BRA   any
            BLTZ  $head fault           ; the word after the last list is -1
            XOR   $block $head          ; pop it
            XOR   $head $block
            EXCH  $head $block
            ORX   $t $head $size
    buddy:  BNE   $t $block apart
            EXCH  $next $head
    alone:  BEQ   $next $0 halved
            EXCH  $next $head
    apart:  BNE   $t $block buddy
            ORX   $t $head $size
    fits:   BEQ   $size $wanted done
            EXCH  $head $list           ; split: the lower half becomes the list below, the upper half goes on
            ADDI  $list -1
            RR    $size 1
            XOR   $head $block
            ADD   $block $size
            XOR   $t $block
    halved: BRA   alone
    done:   BRA   fits
            EXCH  $head $list
            XOR   $wanted $size`,
    HEAP,
  );
}

export const SMALLEST_ARRAY = blockSize(HEADER_WORDS.array);

/** Doubles `size` from {@link SMALLEST_ARRAY}, and moves `list` along, until an array of that `length` fits. */
function fit(): Image {
  return assembleRoutine(
    `
            XORI  $wanted ${SMALLEST_ARRAY}
            ADDI  $length ${HEADER_WORDS.array}
    grow:   BNE   $size $wanted again
            SUB   $length $size
    enough: BLEZ  $length done
            ADD   $length $size
            RL    $size 1
            ADDI  $list 1
    again:  BRA   grow
    done:   BRA   enough
            ADD   $length $size
            ADDI  $length ${-HEADER_WORDS.array}
            XORI  $wanted ${SMALLEST_ARRAY}`,
    HEAP,
  );
}

/** Checks that the `length` words from `block` on are zero. At a fault, `next` is the index and `t` the word. */
function cleared(): Image {
  return assembleRoutine(
    `
    scan:   BNE   $next $0 again
    last:   BEQ   $next $length done
            EXCH  $t $block
            BNE   $t $0 fault
            ADDI  $block 1
            ADDI  $next 1
    again:  BRA   scan
    done:   BRA   last
            SUB   $block $length
            SUB   $next $length`,
    HEAP,
  );
}

const ROUTINES = { malloc, fit, cleared, multiply, divide };

export class Runtime {
  readonly routines = new Map<string, Instruction[]>();
  /** The heads of the free lists, and after them the -1 that ends a search. */
  readonly freeLists: Instruction[] = [];

  constructor(readonly heapWords: number) {
    for (let size = SMALLEST_BLOCK; size <= heapWords; size *= 2) this.freeLists.push(data(0, `free_${size}`));
    this.freeLists.push(data(-1, "free_none"));
  }

  /** The head of the list that a block of this size comes from. */
  freeList(size: number): Instruction {
    return this.freeLists[Math.min(sizeClass(size), this.freeLists.length - 1)];
  }

  /** `check` explains the routine's own check, if it has one. */
  call(frame: Frame, name: keyof typeof ROUTINES, direction: Direction = 1, check?: Check): void {
    if (!this.routines.has(name)) this.routines.set(name, instructionsOf(ROUTINES[name](), name));
    const call = frame.emit(direction > 0 ? Op.BRA : Op.RBRA, 0);
    call.target = this.routines.get(name)![ENTRY_OFFSET];
    call.note = check && { check };
  }
}

function instructionsOf({ op, a, b, c, k }: Image, name: string): Instruction[] {
  const code = Array.from(op, (_, at) => new Instruction(op[at], a[at], b[at], c[at], isBranch(op[at]) ? 0 : k[at]));
  code.forEach((instruction, at) => instruction.target = isBranch(op[at]) ? code[at + k[at]] : undefined);
  code[ENTRY_OFFSET].note = { name };
  return code;
}
