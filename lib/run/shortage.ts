// Why the allocator gave up: the heap is full, or its free words are of no use to this request.
import { requestFor } from "../codegen/layout.ts";
import { type Check, type Compiled, valueAt } from "../codegen/map.ts";
import { grouped, plural, type Problem, Refusal } from "../diagnostics/diagnostic.ts";
import { type Extent, HEAP, type Request, type Survey } from "../heap/allocator.ts";
import { ROUTINE_LINK } from "../pisa/routines.ts";
import { Heap } from "../state/heap.ts";
import type { Machine } from "../vm/machine.ts";
import { lookingBack } from "./frames.ts";

/** While any of these is not zero, words may be out of their places. Neighbouring statements can share the others. */
const WORKING = [ROUTINE_LINK, HEAP.head, HEAP.wanted, HEAP.t, HEAP.next];

/** Adds the cause, and what would help. The machine is at the check that failed. */
export function withShortage(
  fault: Problem,
  check: Check & { kind: "out-of-memory" },
  compiled: Compiled,
  machine: Machine,
): Problem {
  const { registers } = machine;
  const request = requestFor(check.type, valueAt(check.length, registers));
  if (request.words <= 0 || request.words > compiled.memory.heapWords) return fault;
  const isInAllocator = (): boolean => machine.br !== 0 || WORKING.some((register) => registers[register] !== 0);
  return lookingBack(machine, () => {
    while (machine.steps > 0 && isInAllocator()) machine.rewind(1);
  }, () => {
    try {
      const survey = new Heap(compiled, machine.words).survey();
      const isFreeing = registers[HEAP.block] !== 0 && survey.trails.length > 0;
      if (isFreeing) return { ...fault, ...fullTrail(compiled.allocator.blockSize(request)) };
      const { cause, note, hint } = diagnosis(compiled, survey, request);
      return { ...fault, message: `${fault.message}: ${cause}`, notes: [note, ...fault.notes ?? []], hint };
    } catch (error) {
      // A run without checks may have wrecked the lists.
      if (error instanceof Refusal) return fault;
      throw error;
    }
  });
}

function fullTrail(size: number): Partial<Problem> {
  return {
    message: `a block of ${
      plural(size, "word")
    } cannot be freed: the trail, which keeps the order of such frees, is full`,
    hint: "free in the reverse order of allocation, or use `--allocator buddy`, which keeps no trail",
  };
}

function diagnosis(
  { allocator, options, memory: { heap, heapWords } }: Compiled,
  { lists, unlisted }: Survey,
  request: Request,
): { cause: string; note: string; hint: string } {
  const size = allocator.blockSize(request);
  const free = lists.flatMap(({ size, addresses }) => addresses.map((address) => ({ address, size }))).concat(unlisted);
  const needs = `the block takes ${plural(size, "word")}, and ${plural(wordsIn(free), "is", "are")} free`;
  if (wordsIn(free) < size) {
    return { cause: "it is full", note: needs, hint: "raise `--heap`, or look for objects that are never deleted" };
  }

  const { offset, words, serves } = allocator.parts?.find(({ takes }) => takes(request)) ??
    { offset: 0, words: allocator.parts ? 0 : heapWords, serves: `blocks of ${size} words` };
  const own = free.filter(({ address }) => address >= heap + offset && address < heap + offset + words);
  if (wordsIn(own) < size) {
    // Only `merging` lets one size have the blocks that another has freed.
    const helper = wordsIn(unlisted) >= size ? "shared" : "merging";
    return {
      cause: "it is fragmented into heaps for different sizes",
      note: `${needs}, but \`${options.allocator}\` gives only ${grouped(words)} to ${serves}`,
      hint: `\`--allocator ${helper}\` has one heap for all sizes; or raise \`--heap\``,
    };
  }

  const cause = "it is fragmented";
  if (options.allocator === "merging") {
    return { cause, note: `${needs}, but blocks in use keep them from merging`, hint: "raise `--heap`" };
  }
  const longest = longestRun(own);
  return longest >= size
    ? {
      cause,
      note: `${needs}, ${grouped(longest)} of them in a row, but \`${options.allocator}\` cannot join them`,
      hint: "`--allocator merging` always joins free buddies; or raise `--heap`",
    }
    : {
      cause,
      note: `${needs}, but blocks in use lie between them`,
      hint: "raise `--heap`; `--allocator merging` helps only if it places those blocks better",
    };
}

function wordsIn(extents: Extent[]): number {
  return extents.reduce((sum, { size }) => sum + size, 0);
}

function longestRun(free: Extent[]): number {
  let [longest, start, end] = [0, 0, 0];
  for (const { address, size } of free.toSorted((a, b) => a.address - b.address)) {
    if (address !== end) start = address;
    end = address + size;
    longest = Math.max(longest, end - start);
  }
  return longest;
}
