// Writes the code of one tree: terms when they are first needed, guards, and what ends each path.
import type { Core } from "../core.ts";
import { Header } from "../memory.ts";
import { Bytes, Wasm } from "./binary.ts";
import type { Position } from "./flow.ts";
import { callPosition, Local, returnPosition } from "./linker.ts";
import { isInequality, type Term, unsignedShiftIn } from "./terms.ts";

const MAX_REPEATED_TERMS = 30;

/** A jump to another tree, to be filled in at `offset` when the trees are put together. */
export interface Edge {
  offset: number;
  target: Position;
  /** The number of `if`s around it. */
  depth: number;
}

/** All that a path does. Every term is in terms of the state at the tree's root. */
export interface Effects {
  /** Registers, and other words of the header. */
  registers: [index: number, value: Term][];
  stores: [load: Term, value: Term][];
  log: [tag: number, word: Term][];
  steps: Term;
}

/** A term that has been computed. It gets a local only when it is needed again, and the room for that is at `offset`. */
interface Computed {
  offset: number;
  local?: number;
}

export class Emitter {
  readonly code = new Bytes();
  readonly edges: Edge[] = [];
  localCount: number = Local.firstTerm;
  /** The terms that have been computed on the way to here. */
  #computed = new Map<Term, Computed>();
  #order: Term[] = [];
  #depth = 0;

  constructor(private core: Core) {}

  /** Leaves the tree, undone, unless a comparison's result is `expected`. */
  guard(comparison: Term, expected: boolean): void {
    this.#condition(comparison, !expected);
    this.code.seldom(Wasm.brIf, this.#depth);
  }

  bail(): void {
    this.code.with(Wasm.br, this.#depth);
  }

  /** Leaves the tree unless these registers are zero. In code without hints, the code before has mostly said so. */
  requireZeros(registers: number): void {
    const { code } = this;
    if (registers === 0) return;
    const asks = !this.core.hints;
    if (asks) code.read(Header.nonZero).constant(registers).op(Wasm.and).seldom(Wasm.if, Wasm.noResult);
    code.constant(0);
    for (let rest = registers; rest !== 0; rest &= rest - 1) code.read(31 - Math.clz32(rest & -rest)).op(Wasm.or);
    code.seldom(Wasm.brIf, this.#depth + Number(asks));
    if (asks) code.op(Wasm.end);
  }

  /** Computes terms now, if they are too much work to be written out again at every leaf below. */
  share(terms: Term[]): void {
    const work = new Set<Term>();
    const add = (term: Term): unknown => term.operands.length > 0 && !this.#computed.has(term) && work.add(term);
    terms.forEach(add);
    for (const { operands } of work) {
      if (work.size > MAX_REPEATED_TERMS) break;
      operands.forEach(add);
    }
    if (work.size <= MAX_REPEATED_TERMS) return;
    for (const term of terms) if (work.has(term)) this.#keep(term);
  }

  /** Code for when a comparison's result is `expected`. It must end in a jump. */
  branch(comparison: Term, expected: boolean, body: () => void): void {
    this.#condition(comparison, expected);
    this.code.with(Wasm.if, Wasm.noResult);
    const outer = this.#order.length;
    this.#depth++;
    body();
    this.#depth--;
    while (this.#order.length > outer) this.#computed.delete(this.#order.pop()!);
    this.code.op(Wasm.end);
  }

  /** Makes a path's effects real. `position` is where a jump out of the function goes. */
  commit({ registers, stores, log, steps }: Effects, position?: Term): void {
    const { code } = this;
    if (log.length > 0) this.#log(log);
    if (position) {
      this.#push(position);
      code.with(Wasm.set, Local.position);
    }
    code.with(Wasm.get, Local.fuel);
    this.#push(steps);
    code.op(Wasm.sub).with(Wasm.set, Local.fuel);
    // Whatever reads a word is computed before that is overwritten, but no earlier, since V8 has few registers.
    const values = registers.map(([, value]) => value);
    if (stores.length > 0) {
      const needed = stores.flatMap(([{ operands: [base] }, value]) => [base, value]).concat(values);
      for (const load of this.#stillToRead(needed, "load")) this.#keep(load);
    }
    for (const [load, value] of stores) {
      this.#pushAddress(load);
      this.#push(value);
      code.access(Wasm.store, 0);
    }
    const overwritten = (term: Term): boolean => registers.some(([index]) => index === term.number);
    for (const register of this.#stillToRead(values, "register").filter(overwritten)) this.#keep(register);
    for (const [index, value] of registers) {
      code.constant(0);
      this.#push(value);
      code.access(Wasm.store, index);
    }
  }

  #stillToRead(terms: Term[], kind: "load" | "register"): Term[] {
    const [seen, found]: [Set<Term>, Term[]] = [new Set(terms), []];
    for (const term of seen) {
      if (this.#computed.has(term)) continue;
      if (term.kind === kind) found.push(term);
      else if (term.offset !== 0) seen.add(term.base);
      else for (const operand of term.operands) seen.add(operand);
    }
    return found;
  }

  #keep(term: Term): void {
    this.#push(term);
    this.code.op(Wasm.drop);
  }

  goTo(target: Position): void {
    this.edges.push({ offset: this.code.bytes.length, target, depth: this.#depth });
  }

  /** Calls the position that was committed, and goes on if it comes back to `expected`. */
  call(known: Position | "itself" | undefined, expected?: Position): void {
    const { code } = this;
    callPosition(code, this.core.memory, known);
    if (expected === undefined) return this.return();
    code.with(Wasm.get, Local.position).constant(expected).op(Wasm.ne).seldom(Wasm.if, Wasm.noResult);
    returnPosition(code).op(Wasm.end);
    this.goTo(expected);
  }

  return(): void {
    returnPosition(this.code);
  }

  #log(records: Effects["log"]): void {
    const { code, core: { memory: { log } } } = this;
    code.read(Header.logged).with(Wasm.set, Local.link);
    records.forEach(([tag, word], index) => {
      code.with(Wasm.get, Local.link).constant(tag).access(Wasm.store, log + 2 * index).with(Wasm.get, Local.link);
      this.#push(word);
      code.access(Wasm.store, log + 2 * index + 1);
    });
    code.constant(0).with(Wasm.get, Local.link).constant(8 * records.length).op(Wasm.add);
    code.access(Wasm.store, Header.logged);
  }

  #condition(comparison: Term, expected: boolean): void {
    this.#push(comparison);
    if (!expected) this.code.op(Wasm.eqz);
  }

  #push(term: Term): void {
    const { code, code: { bytes } } = this;
    if (term.kind === "constant") return void code.constant(term.number);
    const computed = this.#computed.get(term);
    if (!computed) {
      this.#compute(term);
      this.#computed.set(term, { offset: bytes.push(Wasm.nop, Wasm.nop, Wasm.nop) - 3 });
      this.#order.push(term);
      return;
    }
    if (computed.local === undefined) {
      const local = computed.local = this.localCount++;
      bytes[computed.offset] = Wasm.tee;
      bytes[computed.offset + 1] = local & 0x7f | 0x80;
      bytes[computed.offset + 2] = local >> 7;
    }
    code.with(Wasm.get, computed.local);
  }

  /** Where V8 checks bounds itself, each offset in an instruction takes a limit of its own, so all go into the address. */
  #pushAddress({ operands: [base], number }: Term): void {
    if (base.kind === "constant") return void this.code.constant(number << 2);
    this.#push(base);
    this.code.constant(2).op(Wasm.shl).constant(number << 2).op(Wasm.add);
  }

  #compute(term: Term): void {
    const { code } = this;
    const { kind, number, operands } = term;
    if (kind === "register") code.read(number);
    else if (kind === "sum") this.#sum(term);
    else if (kind === "xor") this.#xor(term);
    else if (kind === "load") {
      this.#pushAddress(term);
      code.access(Wasm.load, 0);
    } else if (kind === "operation") {
      for (let index = 0; index < operands.length; index++) this.#push(operands[index]);
      code.op(number);
    } else {
      const { image: { size }, memory: { opcodes } } = this.core;
      this.#push(operands[0]);
      code.constant(size);
      this.#push(operands[0]);
      code.constant(size).op(Wasm.ltUnsigned).op(Wasm.select).with(Wasm.loadByte, 0).unsigned(opcodes * 4);
    }
  }

  #sum({ base, offset, operands, factors }: Term): void {
    const { code } = this;
    if (offset !== 0) {
      this.#push(base);
      return void code.constant(offset).op(Wasm.add);
    }
    const first = Math.max(0, factors.indexOf(1));
    for (let count = 0; count < operands.length; count++) {
      const index = (first + count) % operands.length;
      const subtracts = count > 0 && factors[index] < 0;
      const factor = subtracts ? -factors[index] | 0 : factors[index];
      this.#push(operands[index]);
      if (factor !== 1) code.constant(factor).op(Wasm.mul);
      if (count > 0) code.op(subtracts ? Wasm.sub : Wasm.add);
    }
  }

  #xor(term: Term): void {
    const { code } = this;
    const { number: constant, operands } = term;
    const shift = unsignedShiftIn(term);
    if (shift || isInequality(term)) {
      for (const operand of (shift ?? operands[0]).operands) this.#push(operand);
      code.op(shift ? Wasm.shrUnsigned : Wasm.ne);
    } else {
      operands.forEach((operand, position) => {
        this.#push(operand);
        if (position > 0) code.op(Wasm.xor);
      });
    }
    if (constant !== 0) code.constant(constant).op(Wasm.xor);
  }
}
