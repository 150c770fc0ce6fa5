import { Debugger } from "@rooplpp/rooplpp";
import assert from "node:assert/strict";
import { LAYOUTS } from "../../../lib/heap/layouts.ts";
import { ALLOCATORS } from "../page/program.ts";
import { Observer, Transcript } from "../worker/observer.ts";

const CLASSES = `class Tree Tree left Tree right Cell cell int[][] grid
class Cell Cell next Tree tree Cell[] cells
class Program Tree tree Cell[] cells Cell cell method main() skip`;
const FIELDS: Record<string, Record<string, string>> = {
  Tree: { left: "Tree", right: "Tree", cell: "Cell", grid: "int[][]" },
  Cell: { next: "Cell", tree: "Tree", cells: "Cell[]" },
};

/** A heap of trees, lists and arrays inside each other, with shared objects and circles. */
function tangle(seed: number) {
  const below = (limit: number) => (seed = seed * 48271 % 2147483647) % limit;
  const heap: { type: string; fields?: object; items?: unknown[] }[] = [];
  const make = (type: string): unknown => {
    if (type === "int") return below(1000);
    const twins = heap.flatMap((entry, index) => entry.type === type ? [index] : []);
    if (twins.length > 0 && below(8) === 0) return { ref: twins[below(twins.length)] };
    if (heap.length > 60 || below(4) === 0) return null;
    const ref = heap.push({ type }) - 1;
    if (type.endsWith("[]")) heap[ref].items = Array.from({ length: below(14) }, () => make(type.slice(0, -2)));
    else heap[ref].fields = Object.fromEntries(Object.entries(FIELDS[type]).map(([name, type]) => [name, make(type)]));
    return { ref };
  };
  return { fields: { tree: make("Tree"), cells: make("Cell[]"), cell: make("Cell") }, heap };
}

Deno.test("in any heap, each object is drawn once, no boxes overlap, and the strip holds every word in use", () => {
  for (let seed = 1; seed <= 36; seed++) {
    const allocator = Object.keys(ALLOCATORS)[seed % 6];
    const input = tangle(seed * 7919);
    const { session, errors } = Debugger.start(CLASSES, { input, allocator, heap: 2 ** 16, stack: 64 });
    assert.deepEqual(errors, []);
    const observer = new Observer(session!, new Transcript());
    observer.room = seed % 5 ? 800 : 300;
    const { graph: { boxes, arrows, shown, width, height }, heap } = observer.look();
    assert.equal(shown, input.heap.length);
    assert.doesNotMatch(JSON.stringify(arrows), /NaN|Infinity/);
    boxes.forEach((box, index) => {
      assert.ok(box.x >= 0 && box.y >= 0 && box.x + box.width <= width && box.y + box.height <= height, `seed ${seed}`);
      const overlaps = boxes.slice(index + 1).filter(({ x, y, width, height }) =>
        x < box.x + box.width && box.x < x + width && y < box.y + box.height && box.y < y + height
      );
      assert.deepEqual(overlaps, [], `seed ${seed}`);
    });
    const drawn = heap.parts.flatMap(({ segments }) => segments).reduce((sum, { usedWords }) => sum + usedWords, 0);
    assert.equal(drawn, heap.usedWords, `seed ${seed}`);
  }
});

Deno.test("a chain through two classes is cut into rows, however long it is", () => {
  const links = "local A a = nil new A a new B a.b a.b.a <=> first first <=> a delocal A a = nil";
  const source = `class A B b class B A a class P A first method main() for i in (1..600) do ${links} end`;
  const session = Debugger.start(source, { heap: 2 ** 16, stack: 64 }).session!;
  session.move("continue");
  const { boxes, width } = new Observer(session, new Transcript()).look().graph;
  assert.equal(boxes.length, 1000);
  assert.ok(width < 10_000);
});

Deno.test("the menu has every allocator", () => {
  assert.deepEqual(Object.keys(ALLOCATORS), Object.keys(LAYOUTS));
});
