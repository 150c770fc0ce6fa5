// The real `malloc`, in PISA, against a model that only knows which words are taken.
import fc from "fast-check";
import { run } from "../mod.ts";
import { Allocator } from "./support/allocator.ts";
import { assert } from "./support/assert.ts";
import { stateOf } from "./support/machines.ts";
import { property } from "./support/property.ts";

const HEAP_WORDS = 256;

const requests = fc.array(
  fc.oneof(fc.record({ size: fc.constantFrom(2, 2, 4, 4, 8, 16, 64) }), fc.record({ release: fc.nat() })),
  { maxLength: 120, size: "max" },
);

function assertTiles(allocator, live) {
  const blocks = [...live, ...allocator.freeBlocks()].sort((a, b) => a.address - b.address);
  let next = allocator.memory.heap;
  for (const { address, size } of blocks) {
    assert.deepEqual({ address, misalignment: address % size }, { address: next, misalignment: 0 });
    next += size;
  }
  assert.equal(next, allocator.memory.heap + HEAP_WORDS);
}

for (const engine of ["interpreter", "wasm"]) {
  property(`blocks never overlap, none is lost, and undoing restores every word (${engine})`, 40, requests, (all) => {
    const allocator = new Allocator(HEAP_WORDS, engine);
    const live = [];
    const history = [];
    for (const { size, release } of all) {
      const before = stateOf(allocator.machine).words;
      if (size && allocator.freeBlocks().some((block) => block.size >= size)) {
        const block = { address: allocator.allocate(size), size };
        assert.ok(allocator.machine.words.subarray(block.address, block.address + size).every((word) => word === 0));
        live.push(block);
        history.push({ before, undo: () => allocator.free(block.address, size) });
      } else if (!size && live.length > 0) {
        const [{ address, size }] = live.splice(release % live.length, 1);
        allocator.free(address, size);
        history.push({ before, undo: () => assert.equal(allocator.allocate(size), address) });
      }
      assertTiles(allocator, live);
    }
    for (const { before, undo } of history.reverse()) {
      undo();
      assert.deepEqual(stateOf(allocator.machine).words, before);
    }
  });
}

Deno.test("a full heap is a fault, with and without checks", () => {
  const program = (count) =>
    `class P P[] all method main() new P[5] all for i in (0..${count - 1}) do new P all[i] end`;
  for (const unchecked of [false, true]) {
    assert.deepEqual(run(program(2), { heap: 16, unchecked }).errors, []);
    assert.equal(run(program(3), { heap: 16, unchecked }).errors[0].code, "out-of-memory");
  }
});

Deno.test("blocks merge if they are freed in the opposite order of their making, and may stay apart otherwise", () => {
  const heapAfter = (order) => {
    const deletes = order.map((name) => `delete P ${name}`).join(" ");
    return run(`class P P a P b P c method main() new P a new P b new P c ${deletes}`, { stats: true }).stats.heap;
  };
  assert.equal(heapAfter(["c", "b", "a"]).isInitial, true);
  assert.equal(heapAfter(["a", "b", "c"]).isInitial, false);
  assert.deepEqual(heapAfter(["a", "b", "c"]).live, []);
});
