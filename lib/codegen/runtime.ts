// The allocator's code, and the routines that compiled programs call, each emitted only if it is used.
import type { HeapType } from "../check/types.ts";
import type { Span } from "../diagnostics/source.ts";
import { type Allocator, type Demand, HEAP, type Request } from "../heap/allocator.ts";
import { SMALLEST_ARRAY } from "../heap/blocks.ts";
import type { Image } from "../pisa/image.ts";
import { isBranch, Op } from "../pisa/instructions.ts";
import { assembleRoutine, divide, ENTRY_OFFSET, multiply, ROUTINE_MASK } from "../pisa/routines.ts";
import { data, duplicate, Instruction, inverse } from "./code.ts";
import { type Frame, isNonZero, isZero } from "./frame.ts";
import { HEADER_WORDS, Register, requestFor } from "./layout.ts";
import { type Check, type Direction, type Options, registersOf } from "./map.ts";
import { plus, type Value, valueOf, witness } from "./values.ts";

/**
 * Checks that the words from `block`, which is even, up to `block + length` are zero, two at a time. At a fault, `t` is
 * the word and `block - head` its distance from the first.
 */
function cleared(): Image {
  return assembleRoutine(
    `
            XOR   $head $block
            ADD   $length $block
            ADDI  $length 2
            ANDIX $next $length -2
    scan:   BNE   $block $head again
            EXCH  $t $block
            BNE   $t $0 fault
            ADDI  $block 1
            EXCH  $t $block
            BNE   $t $0 fault
            ADDI  $block 1
    again:  BNE   $block $next scan
            XOR   $block $next
            XOR   $block $head
            ANDIX $next $length -2
            ADDI  $length -2
            SUB   $length $block
            XOR   $head $block`,
    HEAP,
  );
}

/**
 * Moves an array that is about to have `length` cells, header and all, from the reference in `head` to the block of
 * zeros at `block`. Afterwards `head` is the new reference, and `block` the old block.
 */
function move(): Image {
  return assembleRoutine(
    `
            ADDI  $head ${-HEADER_WORDS.array}
            ADDI  $length ${HEADER_WORDS.array - 1}
            XOR   $next $head
            XOR   $size $head
            ADD   $size $length
    word:   BNE   $head $next again
            EXCH  $t $head
            EXCH  $t $block
            ADDI  $head 1
            ADDI  $block 1
    again:  BNE   $head $size word
            XOR   $size $head
            SUB   $head $length
            SUB   $block $length
            XOR   $next $head
            XOR   $head $block
            XOR   $block $head
            XOR   $head $block
            ADDI  $length ${1 - HEADER_WORDS.array}
            ADDI  $head ${HEADER_WORDS.array}`,
    HEAP,
  );
}

/** What else may be in use around the call of a routine. A method that calls only routines keeps its link where it is. */
const IN_ROUTINE = ROUTINE_MASK | 1 << Register.link;

const ROUTINES = { cleared, move, multiply, divide };

/** Further ones get compact code, so that speed does not push a large program past the limit on code. */
const MAX_SPEEDY_ALLOCATIONS = 1000;

export class Runtime {
  readonly routines = new Map<string, Instruction[]>();
  readonly allocator: Allocator;
  /** The allocator's words of data. They get their values once the heap has an address. */
  readonly variables = new Map<string, Instruction>();
  /** What the code so far allocates. Nothing stands for an array whose length is found at run time. */
  readonly requests: (Request | undefined)[] = [];
  #heapWords: number;
  #assembled = new Map<string, Instruction[]>();

  constructor({ layout, heapWords }: Options, demand: () => Demand) {
    this.#heapWords = heapWords;
    this.allocator = layout(heapWords, demand);
    for (const name in this.allocator.variables(0)) this.variables.set(name, data(0, name));
  }

  /** `check` explains the routine's own check, if it has one. */
  call(frame: Frame, name: keyof typeof ROUTINES, direction: Direction = 1, check?: Check): void {
    const call = frame.emit(direction > 0 ? Op.BRA : Op.RBRA, 0);
    call.target = this.#entryOf(name, () => instructionsOf(ROUTINES[name]()));
    call.note = { check, occupied: frame.occupied() | IN_ROUTINE };
  }

  /**
   * Sets `HEAP.block` to a block of zeros for an object or array with `count` fields or cells, or faults at `subject`.
   * A count that is no constant must be just `HEAP.length`, and all other routine registers must be zero.
   */
  allocate(frame: Frame, type: HeapType, count: Value, subject: Span): void {
    const request = count.holder ? undefined : requestFor(type, count.constant);
    const outOfMemory = (added: number): Check & { kind: "out-of-memory" } => (
      { kind: "out-of-memory", subject, type, length: witness(plus(count, -added)) }
    );
    if ((request?.words ?? SMALLEST_ARRAY) > this.#heapWords) {
      return frame.require(isNonZero(Register.zero), outOfMemory(0));
    }
    this.requests.push(request);
    const header = request ? 0 : HEADER_WORDS.array;
    if (!request) {
      // The last word's index must lie within the heap's size. If it does, the shift gives zero and needs no undoing.
      frame.immediate(Op.ADDI, HEAP.length, header - 1);
      frame.immediate(Op.SRAX, HEAP.t, Math.log2(this.#heapWords), HEAP.length);
      frame.require(isZero(HEAP.t), outOfMemory(header - 1));
      frame.immediate(Op.ADDI, HEAP.length, 1);
    }
    const check = outOfMemory(header);
    const code = this.#inline(this.allocator.malloc(request, this.requests.length > MAX_SPEEDY_ALLOCATIONS));
    for (const instruction of code) {
      const isCall = instruction.target?.op === Op.SWAPBR;
      const occupied = isCall ? frame.occupied() | IN_ROUTINE : undefined;
      if (isCall || instruction.isCheck) instruction.note = { check, witnesses: registersOf([check.length]), occupied };
      frame.push(instruction);
    }
    const last = code.findLastIndex(({ op, target }) => target && isBranch(op));
    const toAdd = code.slice(last).reduce((sum, { op, a, k }) => op === Op.ADDI && a === HEAP.block ? sum + k : sum, 0);
    const address = witness(plus(valueOf(frame.fixed(HEAP.block)), toAdd));
    code[last].note = { ...code[last].note, allocation: { type, length: check.length, address, direction: 1 } };
    frame.immediate(Op.ADDI, HEAP.length, -header);
  }

  /** Freeing is {@link allocate} run backwards: the block at `HEAP.block` must be all zeros, and that register ends as 0. */
  free(frame: Frame, type: HeapType, count: Value, subject: Span): void {
    frame.append(inverse(frame.capture(() => this.allocate(frame, type, count, subject)).code));
  }

  #entryOf(name: string, code: () => Instruction[]): Instruction {
    if (!this.routines.has(name)) this.routines.set(name, code());
    const entry = this.routines.get(name)![ENTRY_OFFSET];
    entry.note = { name };
    return entry;
  }

  #inline(text: string): Instruction[] {
    if (!this.#assembled.has(text)) this.#assembled.set(text, this.#link(text).slice(ENTRY_OFFSET + 2, -1));
    return duplicate(this.#assembled.get(text)!);
  }

  /** Assembles the allocator's text as a routine, and aims its instructions at the variables and routines that they name. */
  #link(text: string): Instruction[] {
    const { routines } = this.allocator;
    const links: [at: number, sign: number, target: Instruction][] = [];
    const lines = text.split("\n").map((line) => line.replace(/;.*/, "").trim()).filter((line) => line);
    const body = lines.map((line, index) =>
      line.replace(/ (-?)([a-z]\w*)$/, (operand, minus, name) => {
        const isCall = Object.hasOwn(routines, name);
        const target = isCall ? this.#entryOf(name, () => this.#link(routines[name])) : this.variables.get(name);
        if (target) links.push([ENTRY_OFFSET + 2 + index, isCall ? 0 : minus ? -1 : 1, target]);
        return target ? " 0" : operand;
      })
    );
    const code = instructionsOf(assembleRoutine(body.join("\n"), HEAP));
    for (const [at, k, target] of links) Object.assign(code[at], { k, target });
    return code;
  }
}

function instructionsOf({ op, a, b, c, k }: Image): Instruction[] {
  const code = Array.from(op, (_, at) => new Instruction(op[at], a[at], b[at], c[at], isBranch(op[at]) ? 0 : k[at]));
  code.forEach((instruction, at) => instruction.target = isBranch(op[at]) ? code[at + k[at]] : undefined);
  return code;
}
