// Runs an allocator's own PISA code, from a stub for each request that a program might make.
import { assemble } from "../../lib/codegen/assemble.ts";
import { Frame } from "../../lib/codegen/frame.ts";
import { HEADER_WORDS, heapAddress } from "../../lib/codegen/layout.ts";
import { Runtime } from "../../lib/codegen/runtime.ts";
import { constant, valueOf } from "../../lib/codegen/values.ts";
import { addressesOf, HEAP } from "../../lib/heap/allocator.ts";
import { Op } from "../../lib/pisa/instructions.ts";
import { newMachine } from "./machines.ts";
import { assert } from "./assert.ts";

export class RunningAllocator {
  #stubs = new Map();

  /** A request is `{ isArray, words, isComputed }`. The last makes an array's length a matter of run time. */
  constructor(layout, heapWords, requests, engine) {
    const sizes = (isArray) =>
      [
        ...new Set(
          requests.filter((one) => one.isArray === isArray && one.words <= heapWords).map(({ words }) => words),
        ),
      ].sort((a, b) => a - b);
    const demand = { objects: sizes(false), arrays: requests.some((one) => one.isComputed) ? "any" : sizes(true) };
    const runtime = new Runtime({ layout, heapWords }, () => demand);
    for (const request of requests) this.#stubs.set(request, stubFor(runtime, request));
    const variables = [...runtime.variables.values()];
    const { image } = assemble(
      [...this.#stubs.values(), ...runtime.routines.values()].map((code) => ({ code })),
      variables,
    );
    this.allocator = runtime.allocator;
    const heap = heapAddress(image.size + (this.allocator.reserved ?? 0), heapWords);
    image.k.set(Object.values(this.allocator.variables(heap)), image.size - variables.length);
    this.machine = newMachine(image, engine, { used: heap + heapWords });
    this.memory = {
      words: this.machine.words.subarray(0, heap + heapWords),
      heap,
      heapWords,
      variables: addressesOf(this.allocator, image.size - variables.length),
    };
  }

  survey() {
    return this.allocator.survey(this.memory);
  }

  /** Gives nothing if a check stopped the machine, which is then taken back. */
  allocate(request) {
    return this.#run(request, 1, 0);
  }

  free(request, address) {
    assert.equal(this.#run(request, -1, address), 0);
  }

  #run(request, dir, block) {
    const { machine, machine: { registers, steps, image } } = this;
    const length = request.isComputed ? request.words - HEADER_WORDS.array : 0;
    [registers[HEAP.length], registers[HEAP.block]] = [length, block];
    Object.assign(machine, { dir, pc: this.#stubs.get(request).at(dir > 0 ? 0 : -1).address });
    const halt = machine.run(100_000);
    this.steps = machine.steps - steps;
    if (halt !== "finished") {
      assert.deepEqual([halt, image.op[machine.pc - machine.br] !== Op.DATA], ["no-instruction", true]);
      assert.equal(machine.br !== 0, true, "only a branch may lead to a DATA word");
      machine.rewind(this.steps);
    }
    const left = [...registers.subarray(0, 32).entries()].filter(([at, word]) => word && at !== HEAP.block);
    assert.deepEqual(left, length ? [[HEAP.length, length]] : []);
    return halt === "finished" ? registers[HEAP.block] : undefined;
  }
}

function stubFor(runtime, { isArray, words, isComputed }) {
  const frame = new Frame(false, 0);
  const type = isArray ? { kind: "array" } : { kind: "class", fieldCount: words - HEADER_WORDS.class };
  frame.emit(Op.START, 0);
  runtime.allocate(
    frame,
    type,
    isComputed ? valueOf(frame.fixed(HEAP.length)) : constant(words - HEADER_WORDS[type.kind]),
  );
  frame.emit(Op.FINISH, 0);
  return frame.code;
}
