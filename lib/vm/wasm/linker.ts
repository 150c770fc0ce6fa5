// How translated functions reach each other, and how JavaScript reaches them.
//
// A function takes the number of an entry, its fuel in steps, and how many more calls may be nested. It returns a
// position and the fuel that is left. The position is complemented if the interpreter must go on from there.
//
// The whole state of the machine is in memory whenever a function is entered or left, so WebAssembly's own stack only
// predicts where a return will land. When it is wrong or too deep, each function returns, and the driver goes on.
import { Header, type Memory } from "../memory.ts";
import { Bytes, moduleOf, Wasm } from "./binary.ts";
import type { Position } from "./flow.ts";

/** The locals of a translated function. The first three are its parameters. */
export const Local = { entry: 0, fuel: 1, depth: 2, position: 3, link: 4, firstTerm: 5 } as const;

/** A link names a function by its place in the table, and in these low bits one of its entries. */
const ENTRY_BITS = 14;
const MAX_FUNCTIONS = 2 ** (31 - ENTRY_BITS);
/** A browser's worker has a small stack. */
const MAX_DEPTH = 200;

/**
 * Calls the code for the position in its local, and leaves the position that this returns there. If there is no such
 * code, or no room for a call, it returns that position itself. `known` is the position, if it is a constant.
 */
export function callPosition(code: Bytes, { entries }: Memory, known?: Position | "itself"): void {
  const returnIfZero = (): void => {
    code.op(Wasm.eqz).seldom(Wasm.if, Wasm.noResult);
    returnPosition(code).op(Wasm.end);
  };
  code.with(Wasm.get, Local.depth);
  returnIfZero();
  if (known === "itself") {
    passFuel(code.constant(0)).with(Wasm.call, 0).with(Wasm.set, Local.fuel).with(Wasm.set, Local.position);
    return;
  }
  if (known !== undefined) code.read(entries + known);
  else code.with(Wasm.get, Local.position).constant(2).op(Wasm.shl).access(Wasm.load, entries);
  code.with(Wasm.tee, Local.link);
  returnIfZero();
  callLink(code);
}

function passFuel(code: Bytes): Bytes {
  return code.with(Wasm.get, Local.fuel).with(Wasm.get, Local.depth).constant(1).op(Wasm.sub);
}

export function returnPosition(code: Bytes): Bytes {
  return code.with(Wasm.get, Local.position).with(Wasm.get, Local.fuel).op(Wasm.return);
}

function callLink(code: Bytes): void {
  passFuel(code.with(Wasm.get, Local.link).constant(2 ** ENTRY_BITS - 1).op(Wasm.and));
  code.with(Wasm.get, Local.link).constant(ENTRY_BITS).op(Wasm.shrUnsigned).with(Wasm.callIndirect, 0).op(0);
  code.with(Wasm.set, Local.fuel).with(Wasm.set, Local.position);
}

/** Runs the link that it gets in place of an entry, and then the code for each position that comes back. */
function driver({ entries }: Memory): Bytes {
  const code = new Bytes().append([1, 2, Wasm.i32]).with(Wasm.get, Local.entry).with(Wasm.set, Local.link);
  code.with(Wasm.block, Wasm.noResult).with(Wasm.loop, Wasm.noResult);
  callLink(code);
  code.with(Wasm.get, Local.position).constant(0).op(Wasm.lt).with(Wasm.brIf, 1);
  code.with(Wasm.get, Local.position).constant(2).op(Wasm.shl).access(Wasm.load, entries).with(Wasm.tee, Local.link);
  code.with(Wasm.brIf, 0).op(Wasm.end).op(Wasm.end);
  code.constant(0).with(Wasm.get, Local.fuel).access(Wasm.store, Header.fuel);
  return code.with(Wasm.get, Local.position).op(Wasm.end);
}

type Run = (link: number, fuel: number, depth: number) => number;

export class Linker {
  #table = new WebAssembly.Table({ element: "anyfunc", initial: 1, maximum: MAX_FUNCTIONS });
  #driver?: Run;

  constructor(private memory: Memory) {}

  /**
   * Compiles a function, in place of the one that has this `link` if any. Returns the link to its entry 0, or nothing if
   * WebAssembly refuses, for a policy's sake or for lack of room.
   */
  add(body: Bytes, link?: number): number | undefined {
    try {
      const run = this.#compile(body, 2);
      this.#driver ??= this.#compile(driver(this.memory), 1);
      const slot = link === undefined ? this.#table.grow(1) : link >> ENTRY_BITS;
      this.#table.set(slot, run);
      return slot << ENTRY_BITS;
    } catch {
      return undefined;
    }
  }

  /** Lets translated code go on at a position by itself, or with a link of 0 no longer. */
  publish(position: Position, link: number): void {
    this.memory.cells[this.memory.entries + position] = link;
  }

  /** Returns the position at which translated code has ended. The fuel that is left is in the header. */
  run(link: number, fuel: number): Position {
    const position = this.#driver!(link, fuel, MAX_DEPTH);
    return position < 0 ? ~position : position;
  }

  #compile(body: Bytes, results: 1 | 2): Run {
    const memory = this.memory.wasm!;
    const module = new WebAssembly.Module(moduleOf(body, memory.buffer.byteLength / 2 ** 16, results));
    return new WebAssembly.Instance(module, { machine: { memory, table: this.#table } }).exports.run as Run;
  }
}
