// The second tier: all warm code as WebAssembly functions, each a set of trees with the registers as locals.
import { REGISTER_COUNT } from "../../pisa/instructions.ts";
import { type Core, dirOf, Header, pcOf, type Point, pointAt } from "../core.ts";
import type { Profile } from "../profile.ts";
import { Bytes, moduleOf, Wasm } from "./binary.ts";
import { Local, NO_ALIAS } from "./emitter.ts";
import { Flow } from "./flow.ts";
import { type Forest, Tree } from "./tree.ts";

/** Optimising a function takes more than linear time, so big programs are cut into several. */
const MAX_FUNCTION_BYTES = 48_000;
/** V8 switches to its optimised code only at a call, so a function returns after so many steps. */
const FUEL = 2 ** 20;
/** What a function returns when the next tree is in another function, or its fuel is gone. */
const GOES_ON = -2;

type Run = (tree: number, fuel: number, limit: number) => number;

interface Entry {
  run: Run;
  index: number;
  /** A bit for each register that need not be zero. */
  live: number;
  /** False if every path comes to an instruction that only the interpreter runs, such as `SHOW`. */
  pays: boolean;
}

export class Translation {
  #entries = new Map<Point, Entry>();
  #maxSteps = 0;

  constructor(private core: Core, private profile: Profile) {
    const functions = partition(inFlowOrder(growTrees(core, profile)));
    const module = new WebAssembly.Module(moduleOf(functions.map((trees) => functionOf(trees, profile))));
    const { exports } = new WebAssembly.Instance(module, { machine: { memory: core.memory } });
    functions.forEach((trees, number) =>
      trees.forEach(({ root, maxSteps, emitter }, index) => {
        const run = exports[number] as Run;
        this.#entries.set(root, { run, index, live: profile.nonZero[root], pays: emitter.edges.length > 0 });
        this.#maxSteps = Math.max(this.#maxSteps, maxSteps);
      })
    );
  }

  /** The points at which it pays to call {@link Translation.run}. */
  get entries(): Point[] {
    return [...this.#entries].filter(([, { pays }]) => pays).map(([point]) => point);
  }

  /** Runs from an entry until the interpreter is needed, and returns the steps taken, at most `budget`. */
  run(budget: number): number {
    const { core, profile } = this;
    const { registers } = core;
    let point = pointAt(core.pc, core.dir);
    let entry = this.#entries.get(point)!;
    for (let index = 0; index < REGISTER_COUNT; index++) {
      if (registers[index] !== 0 && !((entry.live >> index) & 1)) return 0;
    }

    let steps = 0;
    for (let reason = GOES_ON; reason === GOES_ON;) {
      // A tree starts if any fuel is left, so the longest must still fit the budget.
      const fuel = Math.min(FUEL, budget - steps - this.#maxSteps);
      if (fuel < 0) break;
      reason = entry.run(entry.index, fuel, core.limit);
      steps += fuel - registers[Header.fuel];
      point = registers[Header.exitPoint];
      entry = this.#entries.get(point)!;
      if (reason >= 0) profile.note(profile.aliasing, reason);
    }
    for (let index = 0; index < REGISTER_COUNT; index++) if (!((entry.live >> index) & 1)) registers[index] = 0;
    core.pc = pcOf(point);
    core.dir = dirOf(point);
    return steps;
  }
}

function growTrees(core: Core, profile: Profile): Map<Point, Tree> {
  const flow = new Flow(core.image, profile);
  const forest: Forest = { core, profile, flow, roots: flow.roots(), covered: new Set() };
  const trees = new Map<Point, Tree>();
  const grow = (pending: Point[]): void => {
    for (const root of pending) {
      if (trees.has(root)) continue;
      forest.roots.add(root);
      const tree = new Tree(forest, root);
      trees.set(root, tree);
      for (const { target } of tree.emitter.edges) pending.push(target);
    }
  };
  grow([...forest.roots]);
  // What no root leads to: the start, and whatever follows an instruction that only the interpreter runs.
  for (const point of profile.seen) if (flow.isWarm(point) && !forest.covered.has(point)) grow([point]);
  return trees;
}

/** Reverse postorder, in which most jumps go forwards and so need no dispatch. */
function inFlowOrder(trees: Map<Point, Tree>): Tree[] {
  const order: Tree[] = [];
  const visited = new Set<Tree>();
  for (const start of trees.values()) {
    if (visited.has(start)) continue;
    visited.add(start);
    for (const path = [{ tree: start, edge: 0 }]; path.length > 0;) {
      const top = path.at(-1)!;
      const next = trees.get(top.tree.emitter.edges[top.edge++]?.target);
      if (!next) order.push(path.pop()!.tree);
      else if (!visited.has(next)) {
        visited.add(next);
        path.push({ tree: next, edge: 0 });
      }
    }
  }
  return order.reverse();
}

function partition(trees: Tree[]): Tree[][] {
  const functions: Tree[][] = [];
  let bytes = Infinity;
  for (const tree of trees) {
    if (bytes > MAX_FUNCTION_BYTES) {
      functions.push([]);
      bytes = 0;
    }
    functions.at(-1)!.push(tree);
    bytes += tree.emitter.code.bytes.length;
  }
  return functions;
}

/**
 *     load the registers
 *     loop dispatch
 *       block … block  br_table next  end      one block for each tree; a jump forwards leaves the blocks before it
 *         block leave  loop again  tree  end  end
 *         store the registers and return
 *       end
 *       the next tree …
 */
function functionOf(trees: Tree[], { nonZero }: Profile): Bytes {
  const code = new Bytes();
  const indexOf = new Map(trees.map(({ root }, index) => [root, index]));
  const eachRegister = (live: number, action: (register: number) => void): void => {
    for (let register = 0; register < REGISTER_COUNT; register++) if ((live >> register) & 1) action(register);
  };
  /** Returns the reason that is on the stack. */
  const leaveAt = (point: Point): void => {
    eachRegister(
      nonZero[point],
      (register) => code.constant(0).with(Wasm.get, Local.firstRegister + register).access(Wasm.store, register),
    );
    code.constant(0).with(Wasm.get, Local.fuel).access(Wasm.store, Header.fuel);
    code.constant(0).constant(point).access(Wasm.store, Header.exitPoint).op(Wasm.return);
  };

  code.op(1).unsigned(Math.max(...trees.map(({ emitter }) => emitter.localCount)) - Local.firstRegister).op(Wasm.i32);
  const anyLive = trees.reduce((live, { root }) => live | nonZero[root], 0);
  eachRegister(
    anyLive,
    (register) => code.constant(0).access(Wasm.load, register).with(Wasm.set, Local.firstRegister + register),
  );
  code.op(Wasm.loop, Wasm.noResult);
  trees.forEach(() => code.op(Wasm.block, Wasm.noResult));
  code.with(Wasm.get, Local.next).op(Wasm.brTable).list(trees, (_, index) => code.unsigned(index)).unsigned(0);

  trees.forEach(({ root, emitter }, index) => {
    code.op(Wasm.end, Wasm.block, Wasm.i32, Wasm.loop, Wasm.noResult);
    code.constant(GOES_ON).with(Wasm.get, Local.fuel).constant(0).op(Wasm.lt);
    code.unlikely.push(code.bytes.length);
    code.with(Wasm.brIf, 1).op(Wasm.drop);

    const { bytes, unlikely } = emitter.code;
    let [copied, hint] = [0, 0];
    const copyUpTo = (offset: number): void => {
      for (; unlikely[hint] < offset; hint++) code.unlikely.push(code.bytes.length + unlikely[hint] - copied);
      code.append(bytes, copied, offset);
      copied = offset;
    };
    for (const { offset, target, depth } of emitter.edges) {
      copyUpTo(offset);
      const next = indexOf.get(target);
      if (next === undefined) {
        code.constant(GOES_ON);
        leaveAt(target);
      } else if (next === index) code.with(Wasm.br, depth);
      else if (next > index) code.with(Wasm.br, depth + 1 + next - index);
      else code.constant(next).with(Wasm.set, Local.next).with(Wasm.br, depth + 1 + trees.length - index);
    }
    copyUpTo(bytes.length);
    code.op(Wasm.end).constant(NO_ALIAS).op(Wasm.end);
    leaveAt(root);
  });
  return code.op(Wasm.end, Wasm.unreachable, Wasm.end);
}
