// Every allocator's real PISA code, against a model that only knows which words are taken.
import fc from "fast-check";
import { compilerOptions } from "../lib/api/options.ts";
import { sourceOf } from "../lib/api/program.ts";
import { LIMITS } from "../lib/diagnostics/limits.ts";
import { LAYOUTS } from "../lib/heap/layouts.ts";
import { merging } from "../lib/heap/merging.ts";
import { EQUIPMENT } from "../lib/run/equipment.ts";
import { Execution } from "../lib/run/execution.ts";
import { load } from "../lib/run/load.ts";
import { Debugger, run } from "../mod.ts";
import { RunningAllocator } from "./support/allocator.ts";
import { assert } from "./support/assert.ts";
import { property } from "./support/property.ts";

const HEAP_WORDS = 256;
const SIMPLE = ["pool", "per-size", "per-power", "shared"];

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
      const [own, other] = [request, { isArray: !request.isArray, words: size }]
        .map((one) => allocator.parts?.find(({ takes }) => takes(one)));
      const isAmbiguous = other && other !== own;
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
  property(`${name}: blocks never overlap, none is lost, and undoing restores every word`, 20, scripts, (script) => {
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

property("merging: once all is freed, in any order, the whole heap is one block", 20, scripts, (script) => {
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

Deno.test("merging: a full trail stops a free", () => {
  const text = `class P P[] all method main() new P[5] all for i in (0..4) do new P all[i] end
                  for i in (0..4) do delete P all[i] end`;
  const endWith = (entries) => {
    const build = compilerOptions({ allocator: "short", heap: 64 }, false, { short: mergingWith(entries) });
    const execution = new Execution(load(sourceOf(text), build).loaded, { stats: true }).equip(EQUIPMENT);
    execution.advance(Infinity);
    return execution.finish();
  };
  assert.deepEqual(endWith(4).stats.heap.garbage, { listEntries: 0, trailEntries: 4 });
  const [{ code, line, message }] = endWith(3).errors;
  assert.deepEqual([code, line], ["out-of-memory", 2]);
  assert.match(message, /the trail.* is full/);
});

Deno.test("a full heap is a fault, with and without checks", () => {
  const filling = "class P P next method fill() new P next call next::fill() method main() call fill()";
  const arrays = "class P int n int[] a method main() new int[n] a";
  for (const allocator in LAYOUTS) {
    for (const unchecked of [false, true]) {
      const options = { allocator, unchecked, heap: 16 };
      assert.match(run(filling, options).errors[0].message, /: it is full$/);
      assert.deepEqual(run(arrays, { ...options, set: { n: 1 } }).errors, []);
      for (const n of [14, 2 ** 31 - 1]) {
        assert.equal(run(arrays, { ...options, set: { n } }).errors[0].code, "out-of-memory");
        assert.equal(run(arrays.replace("[n]", `[${n}]`), options).errors[0].code, "out-of-memory");
      }
    }
  }
});

Deno.test("what an allocator reserves fits beside the largest heap and stack", () => {
  for (const allocator in LAYOUTS) {
    const options = { allocator, heap: LIMITS.heapWords, stack: LIMITS.stackWords };
    assert.deepEqual(run("class P int[] a method main() new int[1] a delete int[1] a", options).errors, []);
  }
});

Deno.test("an empty heap that has no room says why, and names an allocator that has", () => {
  const text = `class Cell int v class P Cell[] cells int[] big method main()
                  new Cell[13] cells for i in (0..12) do new Cell cells[i] end
                  for i in (0..12) do delete Cell cells[i] end delete Cell[13] cells new int[253] big`;
  for (const allocator of ["buddy", ...SIMPLE]) {
    const [{ code, message, hint }] = run(text, { allocator, heap: 256 }).errors;
    assert.equal(code, "out-of-memory");
    assert.match(message, /it is fragmented/);
    assert.match(hint, /`--allocator merging`/);
  }
  assert.deepEqual(run(text, { allocator: "merging", heap: 256 }).errors, []);

  const lopsided = "class A class P A a int[] b int[] c method main() new A a new int[61] b new int[13] c";
  assert.match(run(lopsided, { allocator: "per-size", heap: 128 }).errors[0].hint, /`--allocator shared`/);
  assert.deepEqual(run(lopsided, { allocator: "shared", heap: 128 }).errors, []);
});

Deno.test("a state loads into any allocator, with classes that no `new` names", () => {
  const text = "class A int x class B inherits A int y int z int[] w class P A a int n method main() n += 1";
  const input = { fields: { a: { ref: 0 }, n: 1 }, heap: [{ type: "B", fields: { x: 1, y: 2, z: 3, w: [4, 5] } }] };
  for (const allocator in LAYOUTS) {
    const { fields, heap } = run(text, { allocator, input, reverse: true });
    assert.deepEqual({ fields, heap }, { ...input, fields: { ...input.fields, n: 0 } });
  }
});

Deno.test("the statistics and the debugger tell what each allocator holds", () => {
  const text = `class Cell int a int b int c class P Cell x Cell y Cell z method main()
                  new Cell x new Cell y new Cell z call drop() uncall drop() delete Cell x
                  method drop() delete Cell z`;
  for (const allocator of ["buddy", ...SIMPLE, "merging"]) {
    const size = ["pool", "per-size", "shared"].includes(allocator) ? 6 : 8;
    const { stats } = run(text, { allocator, heap: 64, stats: true });
    const { mostSpanned, lostToRounding, isInitial } = stats.heap;
    assert.deepEqual([stats.allocator, mostSpanned, lostToRounding, isInitial], [
      allocator,
      3 * size,
      2 * (size - 5),
      false,
    ]);

    const { session } = Debugger.start(text, { allocator, heap: 64 });
    session.move("continue");
    const { heap, allocator: { name, parts, lists, trails, largestAvailable } } = session.memory();
    assert.deepEqual([name, parts[0].address, largestAvailable], [
      allocator,
      heap[0].address,
      stats.heap.largestAvailable,
    ]);
    assert.equal(heap.reduce((sum, { words }) => sum + words, 0), 64);
    const listed = lists.flatMap(({ size, addresses }) => addresses.map((address) => ({ address, words: size })));
    for (const entry of listed) {
      assert.deepEqual(heap.find(({ address }) => address === entry.address), { ...entry, count: 0, slots: [] });
    }
    assert.equal(listed.length > 0, allocator !== "merging");
    assert.deepEqual(trails, []);
  }
});

Deno.test("the simple layouts take the same steps however long their lists grow", () => {
  for (const allocator of SIMPLE) {
    const running = new RunningAllocator(LAYOUTS[allocator], 2 ** 13, REQUESTS.slice(2, 4), "interpreter");
    const blocks = Array.from({ length: 500 }, () => running.allocate(REQUESTS[2]));
    for (const block of blocks) {
      running.free(REQUESTS[2], block);
      assert.ok(running.steps < 60);
    }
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
