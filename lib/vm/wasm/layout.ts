// Puts trees together as one function, in WebAssembly's nested blocks and loops.
//
// The trees stand in a row. A jump forwards leaves a block that ends where its target starts, and a jump backwards
// repeats a loop. To reach a tree inside a loop from outside, the tree's number is put into a local, and each loop on
// the way passes it on.
import { Bytes, Wasm } from "./binary.ts";
import { isLanding, type Position } from "./flow.ts";
import { Local } from "./linker.ts";
import type { Tree } from "./tree.ts";

/** The trees from `first` to `last`. */
interface Scope {
  first: number;
  last: number;
}

export interface Layout {
  body: Bytes;
  /** The number of each tree at which the function can be entered. */
  entries: Map<Position, number>;
  /** The most steps between two looks at the fuel. */
  maxSteps: number;
}

export function layOut(trees: Tree[], gates: Set<Position>): Layout {
  const indexOf = new Map(trees.map(({ root }, index) => [root, index]));
  const targets = trees.map(({ emitter }) => emitter.edges.map(({ target }) => indexOf.get(target)!));
  const loopEnds = findLoops(targets);
  const isEntry = trees.map(({ root }, index) => gates.has(root) || isLanding(root) || loopEnds.has(index));
  // The trees that may be reached by their number.
  const isNumbered = isEntry.slice();
  const around: number[][] = [];
  trees.forEach((_, index) => {
    around[index] = (around[index - 1] ?? []).filter((head) => loopEnds.get(head)! >= index);
    if (loopEnds.has(index)) around[index].push(index);
  });
  /** The outermost loop that a jump enters other than at its head, if any. */
  const loopInTheWay = (from: number, to: number): number | undefined =>
    around[to].find((head) => head > from && head < to);
  targets.forEach((list, from) => list.forEach((to) => isNumbered[to] ||= loopInTheWay(from, to) !== undefined));

  const code = new Bytes();
  code.op(1).unsigned(Math.max(...trees.map(({ emitter }) => emitter.localCount)) - Local.position).op(Wasm.i32);
  /** The levels of the labels that lead forwards and backwards to each tree. */
  const [ahead, back] = [new Map<number, number>(), new Map<number, number>()];
  let level = 0;
  const open = (opcode: number): number => {
    code.with(opcode, Wasm.noResult);
    return ++level;
  };
  const close = (): void => {
    code.op(Wasm.end);
    level--;
  };

  const writeTree = (index: number): void => {
    const { root, emitter: { edges, code: { bytes, unlikely } } } = trees[index];
    if (isNumbered[index]) code.constant(0).with(Wasm.set, Local.entry);
    open(Wasm.block);
    if (isEntry[index]) code.with(Wasm.get, Local.fuel).constant(0).op(Wasm.lt).seldom(Wasm.brIf, 0);
    let [copied, hint] = [0, 0];
    const copyUpTo = (offset: number): void => {
      for (; unlikely[hint] < offset; hint++) code.unlikely.push(code.bytes.length + unlikely[hint] - copied);
      code.append(bytes, copied, offset);
      copied = offset;
    };
    edges.forEach(({ offset, depth }, edge) => {
      copyUpTo(offset);
      const target = targets[index][edge];
      const loop = loopInTheWay(index, target);
      if (loop !== undefined) code.constant(target).with(Wasm.set, Local.entry);
      code.with(Wasm.br, level + depth - (target > index ? ahead.get(loop ?? target)! : back.get(target)!));
    });
    copyUpTo(bytes.length);
    close();
    code.constant(~root).with(Wasm.get, Local.fuel).op(Wasm.return);
  };

  /** `isLoop` says that the scope is that of the loop at its first tree. */
  const writeScope = ({ first, last }: Scope, isLoop: boolean): void => {
    const items: Scope[] = [];
    for (let index = first; index <= last; index = items.at(-1)!.last + 1) {
      items.push({ first: index, last: isLoop && index === first ? index : loopEnds.get(index) ?? index });
    }
    for (const item of items.slice(1).reverse()) ahead.set(item.first, open(Wasm.block));
    const highest = isNumbered.lastIndexOf(true, last);
    if (highest > items[0].last) {
      code.with(Wasm.get, Local.entry).seldom(Wasm.if, Wasm.noResult);
      code.with(Wasm.get, Local.entry).constant(first).op(Wasm.sub).with(Wasm.brTable, last - first + 1);
      for (const item of items) {
        const label = item.first === first ? 0 : level + 1 - ahead.get(item.first)!;
        for (let index = item.first; index <= item.last; index++) code.unsigned(label);
      }
      code.unsigned(0).op(Wasm.end);
    }
    for (const item of items) {
      if (item.first > first) close();
      if (!loopEnds.has(item.first) || (isLoop && item.first === first)) writeTree(item.first);
      else {
        back.set(item.first, open(Wasm.loop));
        writeScope(item, true);
        close();
      }
    }
  };
  writeScope({ first: 0, last: trees.length - 1 }, false);
  code.op(Wasm.unreachable).op(Wasm.end);

  const longest: number[] = [];
  for (let index = trees.length - 1; index >= 0; index--) {
    longest[index] = trees[index].maxSteps + Math.max(0, ...targets[index].map((to) => isEntry[to] ? 0 : longest[to]));
  }
  return {
    body: code,
    entries: new Map([...indexOf].filter(([, index]) => isEntry[index])),
    maxSteps: Math.max(...longest),
  };
}

/** For each tree that is jumped back to, the last tree of its loop. Loops are stretched until they nest. */
function findLoops(targets: number[][]): Map<number, number> {
  const ends = new Map<number, number>();
  targets.forEach((list, from) => list.forEach((to) => to <= from && ends.set(to, from)));
  for (let head = targets.length - 1; head >= 0; head--) {
    let end = ends.get(head);
    if (end === undefined) continue;
    for (let inner = head + 1; inner <= end; inner++) {
      inner = ends.get(inner) ?? inner;
      end = Math.max(end, inner);
    }
    ends.set(head, end);
  }
  return ends;
}
