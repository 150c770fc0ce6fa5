// The PISA of `merging`. Until the very end, a block goes by the address of its node in the tree.
//
// The best block is the lowest part of the smallest free block that suffices, and of those the one with the lowest
// address. A trail is usable if its topmost entry other than the best block names a block that is wholly free. Then
// `malloc` pops the very top entry and takes that block, and otherwise it takes the best. So freeing merges, and then
// pushes its block, unless that is now the best and the trail is not usable.
import type { HEAP } from "./allocator.ts";

export const ENTRY_WORDS = 2;

/** The variables in which registers wait, since eight are not enough. */
export const SAVED = ["length", "size", "list", "wanted", "next"].map((register) => `saved_${register}`);

/** Swaps a register with its variable. */
const save = (register: keyof typeof HEAP): string =>
  `ADDI $t saved_${register}\nEXCH $${register} $t\nADDI $t -saved_${register}`;

/** Gives the registers names that suit one routine. */
function named(names: Record<string, keyof typeof HEAP>, code: string): string {
  return code.replace(/\$([a-z]+)/g, (_, name) => `$${names[name] ?? name}`);
}

/** Takes a block of `$size`, whose trail is at `$list`. */
export const MALLOC = named(
  { best: "wanted", usable: "next", verdict: "wanted" },
  `
            BRA   has_room
            BRA   best_fit
            XOR   $block $best
            BRA   probe
            ANDIX $usable $verdict 1
            RBRA  probe
            BRA   pop_trail
            BRA   probe                 ; a popped block counts as still on the trail, so the verdict is the same
            ANDIX $usable $verdict 1
            RBRA  probe
            RBRA  best_fit
            BRA   unfold
            XOR   $head $length         ; the node's word and size: nothing within it is free now
            RBRA  unfold
            BRA   hand_out`,
);

/** Sets a register that is zero to the heap's size, and another to the root. */
const atRoot = (bits: number, size: string, node: string, spare: string): string => `
            XORI  ${size} 1
            RL    ${size} ${bits}
            ADDI  $t root
            EXCH  ${spare} $t
            XOR   ${node} ${spare}
            EXCH  ${spare} $t
            ADDI  $t -root`;

/** Faults unless a free block is large enough, and puts `$length` aside. */
const hasRoom = (bits: number): string =>
  named(
    { node: "head", word: "next", whole: "wanted" },
    `
            ADDI  $t root
            EXCH  $node $t
            EXCH  $word $node
            XORI  $whole 1
            RL    $whole ${bits}
            XOR   $word $whole
            SUB   $word $size
            BLTZ  $word fault
            ADD   $word $size
            XOR   $word $whole
            RR    $whole ${bits}
            XORI  $whole 1
            EXCH  $word $node
            EXCH  $node $t
            ADDI  $t -root
            ${save("length")}`,
  );

/** XORs the sizes of the free blocks that suffice into `$t`. */
const SUFFICIENT = `
            EXCH  $word $best
            XOR   $word $level
            NEG   $size
            ANDX  $t $word $size
            NEG   $size
            XOR   $word $level
            EXCH  $word $best`;

/** Sets `$best`, by going down from the root towards the smallest size that suffices. */
const bestFit = (bits: number): string =>
  named(
    { best: "wanted", level: "length", word: "head", smallest: "next", whole: "size" },
    `
            ${atRoot(bits, "$level", "$best", "$word")}
            ${SUFFICIENT}
            SUB   $word $t
            ANDX  $smallest $word $t
            ADD   $word $t
            ${SUFFICIENT}
            ${save("size")}
            XOR   $whole $level
    down:   BNE   $level $whole again
    found:  BEQ   $level $smallest done
            RR    $level 2              ; does the lower half have that size?
            SUB   $best $level
            RL    $level 1
            EXCH  $word $best
            ANDX  $t $word $smallest
            ANDX  $t $level $smallest
            EXCH  $word $best
    which:  BNE   $t $0 lower
            ADD   $best $level
            XOR   $word $level
    upper:  BRA   chosen
    lower:  BRA   which
            XOR   $t $smallest
    chosen: BNE   $word $0 upper
            ANDX  $word $best $level
    again:  BRA   down
    done:   BRA   found
            XOR   $level $smallest
            RR    $whole ${bits}
            XORI  $whole 1
            ${save("size")}
            RR    $smallest 1           ; go on to its lowest part
            SUB   $best $smallest
            RR    $size 1
            ADD   $best $size
            RL    $size 1
            ${save("next")}`,
  );

/**
 * Sets the lowest bit of `$verdict` if the trail is usable, and leaves the rest for its inverse to tidy. A block is
 * wholly free if its node is zero, and the first node above that is not zero belongs to no block in use.
 */
const probe = (bits: number): string =>
  named(
    { best: "wanted", verdict: "wanted", node: "head", word: "t", entry: "length", level: "length" },
    `
    popped: BEQ   $block $best look
            XOR   $node $block
    known:  BRA   looked
    look:   BRA   popped
            EXCH  $entry $list          ; the topmost entry other than the best block
            EXCH  $word $entry
            XOR   $node $word
    s1:     BNE   $word $best s2
            XOR   $node $word
            ADDI  $entry ${-ENTRY_WORDS}
            EXCH  $word $entry
            XOR   $node $word
            EXCH  $word $entry
            ADDI  $entry ${ENTRY_WORDS}
    s2:     BNE   $word $best s1
            EXCH  $word $entry
            EXCH  $entry $list
    looked: BNE   $block $best known
            ${save("wanted")}
    none:   BEQ   $node $0 end
            EXCH  $word $node
    taken:  BNE   $word $0 judged
            XOR   $level $size
            SRAX  $word $level ${bits}  ; this makes the root odd, so that the climb ends there
    up:     BNE   $level $size again
    stop:   BNE   $word $0 done
            RR    $level 1
            XOR   $node $level
            RL    $level 1
            ANDX  $verdict $node $level ; the way back down
            ANDX  $node $verdict $level
            XOR   $node $level
            RL    $level 1
            EXCH  $word $node
            SRAX  $word $level ${bits}
    again:  BRA   up
    done:   BRA   stop
    f1:     BEQ   $word $level f2
            XORI  $verdict 1
    f2:     BEQ   $word $level f1
    judged: BEQ   $level $0 taken
    end:    BEQ   $node $0 none`,
  );

/** If the trail is usable, replaces `$block`, which is the best, with its top entry. A push faults if it is full. */
const POP_TRAIL = named(
  { best: "wanted", usable: "next", entry: "length", node: "head", repeats: "t" },
  `
    keep:   BEQ   $usable $0 kept
            XOR   $block $best
            EXCH  $entry $list
            EXCH  $node $entry
            ADDI  $entry 1
            EXCH  $repeats $entry
            XOR   $block $node
    once:   BNE   $repeats $0 fewer
            XOR   $node $block
            ADDI  $list 1
            EXCH  $node $list
            BEQ   $entry $node fault
            EXCH  $node $list
            ADDI  $list -1
            ADDI  $entry ${-ENTRY_WORDS - 1}
            EXCH  $node $entry
            ADDI  $entry 1
            EXCH  $repeats $entry
    gone:   BRA   popped
    fewer:  BRA   once
            ADDI  $repeats -1
    popped: BNE   $node $block gone
            EXCH  $repeats $entry
            ADDI  $entry -1
            EXCH  $node $entry
            EXCH  $entry $list
    kept:   BEQ   $usable $0 keep`,
);

/**
 * Erases the nodes from the root down to `$block`'s, each by what its two halves say, and ends with that node's word in
 * `$head` and its size in `$length`. Its inverse makes them anew from the bottom up: all the splitting and merging.
 */
const unfold = (bits: number): string =>
  named(
    { word: "head", level: "length", node: "wanted", half: "next", buddy: "list", whole: "size" },
    `
            ${save("size")}
            ${save("list")}
            ${atRoot(bits, "$level", "$node", "$word")}
            XOR   $whole $level
            EXCH  $word $node
    down:   BNE   $level $whole again
    found:  BEQ   $node $block done
            RR    $level 1
            XOR   $node $level
            ANDX  $node $block $level
            RR    $level 1
            XOR   $node $level
            RL    $level 1
            EXCH  $half $node
            XOR   $node $level
            EXCH  $buddy $node
            ORX   $t $half $buddy       ; the sizes within either half
            XOR   $word $t
            RR    $word 1               ; its own size, unless both halves are free
            ANDX  $word $t $level
            RL    $word 1
            ORX   $t $half $buddy
            ANDX  $t $half $buddy       ; a half's size only if just one is free
            ANDX  $word $t $level
            ANDX  $t $half $buddy
            EXCH  $buddy $node
            XOR   $node $level
            XOR   $word $half
            XOR   $half $word
    again:  BRA   down
    done:   BRA   found`,
  );

/** Turns the node in `$block` into the address of its block. */
const handOut = (bits: number): string => `
            XORI  $t 1
            RL    $t ${bits}
            ADD   $block $t
            RR    $t ${bits}
            XORI  $t 1
            RR    $size 1
            SUB   $block $size
            RL    $size 1
            ${save("length")}`;

export function routinesFor(heapWords: number): Record<string, string> {
  const bits = Math.log2(heapWords);
  return {
    has_room: hasRoom(bits),
    best_fit: bestFit(bits),
    probe: probe(bits),
    pop_trail: POP_TRAIL,
    unfold: unfold(bits),
    hand_out: handOut(bits),
  };
}
