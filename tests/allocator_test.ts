// Every allocator's real PISA code, against a model that only knows which words are taken.
import fc from "fast-check";
import { LAYOUTS } from "../lib/heap/layouts.ts";
import { merging } from "../lib/heap/merging.ts";
import { run } from "../mod.ts";
import { RunningAllocator } from "./support/allocator.ts";
import { assert } from "./support/assert.ts";
import { property } from "./support/property.ts";

const HEAP_WORDS = 256;

/** Short trails keep the memory small enough to compare after every request. */
const mergingWith = (entries) => (heapWords, demand) => merging(heapWords, demand, () => entries);
const MODELLED = { ...LAYOUTS, merging: mergingWith(300) };

const REQUESTS = [
  ...[2, 3, 4, 5, 9].map((words) => ({ isArray: false, words })),
  ...[3, 7, 16].map((words) => ({ isArray: true, words })),
  ...[3, 4, 5, 8, 17, 60, 256, 257].map((words) => ({ isArray: true, words, isComputed: true })),
];

/** A program's few kinds of request, and what it then does: allocate one of them, or free one of the live blocks. */
const scripts = fc.record({
  requests: fc.subarray(REQUESTS, { minLength: 1, maxLength: 5 }),
  moves: fc.array(fc.record({ frees: fc.boolean(), pick: fc.nat(), times: fc.integer({ min: 1, max: 6 }) }), {
    maxLength: 50,
    size: "max",
  }),
  engine: fc.constantFrom("interpreter", "interpreter", "interpreter", "wasm"),
});

function assertTiles(running, live) {
  const { lists, unlisted } = running.survey();
  const listed = lists.flatMap(({ size, addresses }) => addresses.map((address) => ({ address, size })));
  let next = running.memory.heap;
  for (const { address, size } of [...live, ...listed, ...unlisted].sort((a, b) => a.address - b.address)) {
    assert.equal(address, next);
    next += size;
  }
  assert.equal(next, running.memory.heap + HEAP_WORDS);
}

/** Plays a script, and gives the blocks that are left and the way back. */
function play(running, { requests, moves }) {
  const { allocator, memory } = running;
  const [live, history] = [[], []];
  for (const { frees, pick } of moves.flatMap((move) => Array(move.times).fill(move))) {
    const before = memory.words.slice();
    if (frees && live.length > 0) {
      const [{ request, address, size }] = live.splice(pick % live.length, 1);
      assert.ok(memory.words.subarray(address, address + size).every((word) => word === address));
      memory.words.fill(0, address, address + size);
      running.free(request, address);
      const undo = () => {
        assert.equal(running.allocate(request), address);
        memory.words.fill(address, address, address + size);
      };
      history.push({ before, undo });
    } else {
      const request = requests[pick % requests.length];
      const { available } = running.survey();
      const [address, size] = [running.allocate(request), allocator.blockSize(request)];
      // Where objects and arrays have separate heaps, a size may be available only to the other kind.
      const isAmbiguous = allocator.parts &&
        requests.some((other) =>
          other.isArray !== request.isArray && (other.isComputed || allocator.blockSize(other) === size)
        );
      if (address || !isAmbiguous) assert.equal(address !== undefined, available.includes(size));
      if (!address) {
        assert.ok(memory.words.every((word, address) => word === before[address]));
        continue;
      }
      assert.ok(size >= request.words && address % 2 === 0);
      assert.ok(memory.words.subarray(address, address + size).every((word) => word === 0));
      memory.words.fill(address, address, address + size);
      live.push({ request, address, size });
      const undo = () => {
        memory.words.fill(0, address, address + size);
        running.free(request, address);
      };
      history.push({ before, undo });
    }
    assertTiles(running, live);
  }
  return { live, history };
}

for (const [name, layout] of Object.entries(MODELLED)) {
  property(`${name}: blocks never overlap, none is lost, and undoing restores every word`, 30, scripts, (script) => {
    const running = new RunningAllocator(layout, HEAP_WORDS, script.requests, script.engine);
    for (const { before, undo } of play(running, script).history.reverse()) {
      undo();
      assert.ok(running.memory.words.every((word, address) => word === before[address]));
    }
  });

  property(`${name}: a state is placed as malloc would place it`, 10, scripts, ({ requests, moves }) => {
    const [running, loaded] = [0, 1].map(() => new RunningAllocator(layout, HEAP_WORDS, requests, "interpreter"));
    for (const { pick } of moves) {
      const request = requests[pick % requests.length];
      assert.equal(loaded.allocator.place(loaded.memory, request), running.allocate(request));
    }
    assert.deepEqual(loaded.memory.words, running.memory.words);
  });
}

property("merging: once all is freed, in any order, the whole heap is one block", 30, scripts, (script) => {
  const whole = { isArray: true, words: HEAP_WORDS };
  const running = new RunningAllocator(MODELLED.merging, HEAP_WORDS, [...script.requests, whole], script.engine);
  const { live } = play(running, script);
  running.memory.words.fill(0, running.memory.heap);
  while (live.length > 0) {
    const [{ request, address }] = live.splice(script.moves[live.length % script.moves.length].pick % live.length, 1);
    running.free(request, address);
  }
  assert.equal(running.allocate(whole), running.memory.heap);
});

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
