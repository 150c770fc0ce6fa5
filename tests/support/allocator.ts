// Calls the `malloc` of a compiled program directly, from two stubs put after its last word.
import { sizeClass } from "../../lib/codegen/layout.ts";
import { HEAP } from "../../lib/codegen/runtime.ts";
import { Image } from "../../lib/pisa/image.ts";
import { Op } from "../../lib/pisa/instructions.ts";
import { ENTRY_OFFSET } from "../../lib/pisa/routines.ts";
import { Machine } from "../../lib/vm/machine.ts";
import { assert } from "./assert.ts";
import { loadProgram } from "./machines.ts";

export class Allocator {
  constructor(heap, engine) {
    const { compiled } = loadProgram("class P P p method main() new P p", { heap, stack: 16 });
    const entry = compiled.units.find(({ name }) => name === "malloc").start + ENTRY_OFFSET;
    const image = new Image(compiled.image.size + 4);
    for (const part of ["op", "a", "b", "c", "k"]) image[part].set(compiled.image[part]);
    this.stubs = { [Op.BRA]: image.size - 4, [Op.RBRA]: image.size - 2 };
    for (const [op, address] of Object.entries(this.stubs)) {
      image.op.set([op, Op.FINISH], address);
      image.k[address] = entry - address;
    }
    this.memory = compiled.memory;
    this.machine = new Machine(image, engine, this.memory.heap + heap);
  }

  allocate(size) {
    return this.#call(Op.BRA, 0, size);
  }

  free(address, size) {
    assert.equal(this.#call(Op.RBRA, address, size), 0);
  }

  freeBlocks() {
    const { machine: { words }, memory: { freeLists, heapWords } } = this;
    const blocks = [];
    for (let size = 2; size <= heapWords; size *= 2) {
      for (let address = words[freeLists + sizeClass(size)]; address !== 0; address = words[address]) {
        assert.ok(blocks.push({ address, size }) <= heapWords, "a free list has a cycle");
      }
    }
    return blocks;
  }

  #call(op, block, size) {
    const { machine } = this;
    const inputs = [[HEAP.size, size], [HEAP.list, this.memory.freeLists + sizeClass(size)]];
    for (const [register, value] of [...inputs, [HEAP.block, block]]) machine.registers[register] = value;
    machine.pc = this.stubs[op];
    assert.equal(machine.run(10_000), "finished");
    const left = [...machine.registers.subarray(0, 32).entries()].filter(([at, word]) => word && at !== HEAP.block);
    assert.deepEqual(left, inputs);
    return machine.registers[HEAP.block];
  }
}
