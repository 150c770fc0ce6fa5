// Translates the tree of warm paths from one root, by running its instructions on symbolic words.
import { INSTRUCTIONS, Op } from "../../pisa/instructions.ts";
import { type Core, dirOf, Flag, pcOf, type Point } from "../core.ts";
import type { Profile } from "../profile.ts";
import { Wasm } from "./binary.ts";
import { Emitter } from "./emitter.ts";
import type { Flow } from "./flow.ts";
import { MAX_NATIVE_STEPS, type NativeRoutine } from "./native.ts";
import { type Condition, opposite, Path } from "./path.ts";
import { type Term, Terms } from "./terms.ts";

/** A path that grows past these ends in a new root. Guards against aliasing grow with the square of its cells. */
const MAX_PATH_STEPS = 600;
const MAX_PATH_CELLS = 24;
const MAX_TREE_POINTS = 2000;
/** A computed jump with more targets than this halves them first. */
const MAX_TARGETS_IN_TURN = 4;

/** The instructions of the form `a ^= b op c`, or `a ^= b op k`. */
const OPERATIONS: Partial<Record<Op, number>> = {
  [Op.ANDX]: Wasm.and,
  [Op.ANDIX]: Wasm.and,
  [Op.ORX]: Wasm.or,
  [Op.ORIX]: Wasm.or,
  [Op.NORX]: Wasm.or,
  [Op.SLTX]: Wasm.lt,
  [Op.SLTIX]: Wasm.lt,
  [Op.SLLX]: Wasm.shl,
  [Op.SLLVX]: Wasm.shl,
  [Op.SRLX]: Wasm.shrUnsigned,
  [Op.SRLVX]: Wasm.shrUnsigned,
  [Op.SRAX]: Wasm.shr,
  [Op.SRAVX]: Wasm.shr,
};

/** What all the trees of one translation share. */
export interface Forest {
  core: Core;
  profile: Profile;
  flow: Flow;
  /** Grows when a tree is cut short. */
  roots: Set<Point>;
  covered: Set<Point>;
}

export class Tree {
  readonly emitter: Emitter;
  /** No path takes more steps. */
  maxSteps = 0;
  #terms = new Terms();
  #points = 0;

  constructor(private forest: Forest, readonly root: Point) {
    this.emitter = new Emitter(forest.core);
    this.#follow(new Path(forest.core, this.#terms, this.emitter, forest.profile.nonZero[root]), root);
  }

  #follow(path: Path, point: Point | undefined): void {
    const { core, flow, profile, roots, covered } = this.forest;
    while (!path.isDead) {
      if (!flow.isWarm(point)) return path.abandon();
      const isLong = path.steps > MAX_PATH_STEPS || path.cellCount > MAX_PATH_CELLS || this.#points > MAX_TREE_POINTS;
      if (path.steps > 0 && (roots.has(point) || isLong || profile.aliasing.has(point))) {
        roots.add(point);
        this.maxSteps = Math.max(this.maxSteps, path.steps + path.nativeCalls * MAX_NATIVE_STEPS);
        return path.commit(point, profile.nonZero[point]);
      }
      covered.add(point);
      this.#points++;
      if (core.flags[point] & Flag.breakpoint) return path.abandon();
      if (core.flags[point] & Flag.conditional) {
        path.require([this.#terms.operation(Wasm.lt, this.#terms.limit(), path.registers[core.limitRegister]), true]);
      }
      if (!path.isDead) point = this.#step(path, point);
    }
  }

  /** Runs one instruction, and returns the point after it. */
  #step(path: Path, point: Point): Point | undefined {
    const { core: { image }, flow, profile } = this.forest;
    const [pc, dir] = [pcOf(point), dirOf(point)];
    const op: Op = image.op[pc];
    const { registers } = path;
    path.steps++;
    switch (op) {
      case Op.EXCH:
        path.exchange(image.a[pc], image.b[pc], point, profile.amongCode.has(point));
        return flow.next(point);
      case Op.BRA:
      case Op.RBRA: {
        const calleeDir = op === Op.RBRA ? -dir : dir;
        const native = flow.nativeCalledAt(pc);
        if (!native) return this.#land(path, pc, calleeDir, image.k[pc]);
        this.#callNative(path, native, calleeDir);
        return flow.next(point);
      }
      case Op.SWAPBR: {
        const distance = this.#terms.times(registers[image.a[pc]], dir);
        registers[image.a[pc]] = this.#terms.zero;
        if (distance.kind === "constant") return this.#land(path, pc, dir, distance.number);
        return this.#dispatch(path, point, distance, flow.jumpsFrom(point));
      }
    }
    if (INSTRUCTIONS[op].opposite) return this.#fork(path, point);
    const result = this.#result(path, pc, dir);
    if (!result) return undefined;
    registers[image.a[pc]] = path.resolve(result);
    return flow.next(point);
  }

  /** The new value of an instruction's first register. Output and halting are left to the interpreter. */
  #result(path: Path, pc: number, dir: number): Term | undefined {
    const terms = this.#terms;
    const { image } = this.forest.core;
    const op: Op = image.op[pc];
    const { operands } = INSTRUCTIONS[op];
    const [a, b] = [path.registers[image.a[pc]], path.registers[image.b[pc]]];
    const last = operands.endsWith("i")
      ? terms.constant(image.k[pc])
      : operands.length === 2
      ? b
      : path.registers[image.c[pc]];
    switch (op) {
      case Op.ADD:
      case Op.ADDI:
        return terms.add(a, last, dir);
      case Op.SUB:
        return terms.add(a, last, -dir);
      case Op.XOR:
      case Op.XORI:
        return terms.xor(a, last);
      case Op.NEG:
        return terms.times(a, -1);
      case Op.RL:
      case Op.RLV:
        return terms.operation(Wasm.rotl, a, terms.times(last, dir));
      case Op.RR:
      case Op.RRV:
        return terms.operation(Wasm.rotl, a, terms.times(last, -dir));
    }
    if (!OPERATIONS[op]) return undefined;
    const value = path.resolve(terms.operation(OPERATIONS[op], b, last));
    return terms.xor(a, op === Op.NORX ? terms.xor(value, terms.constant(-1)) : value);
  }

  /** When a conditional branch is taken. */
  #condition(path: Path, pc: number): Condition {
    const { op, a, b } = this.forest.core.image;
    const { zero } = this.#terms;
    const value = path.registers[a[pc]];
    if (op[pc] === Op.BEQ) return path.equals(value, path.registers[b[pc]]);
    if (op[pc] === Op.BNE) return opposite(path.equals(value, path.registers[b[pc]]));
    if (op[pc] === Op.BLTZ || op[pc] === Op.BGEZ) {
      return [this.#terms.operation(Wasm.lt, value, zero), op[pc] === Op.BLTZ];
    }
    return [this.#terms.operation(Wasm.lt, zero, value), op[pc] === Op.BGTZ];
  }

  #fork(path: Path, point: Point): Point | undefined {
    const { flow, core: { image } } = this.forest;
    const [pc, dir] = [pcOf(point), dirOf(point)];
    const taken = this.#condition(path, pc);
    const jump = (path: Path): Point | undefined => this.#land(path, pc, dir, image.k[pc]);
    const [mayJump, mayPass] = [flow.landing(pc, dir, image.k[pc]), flow.next(point)].map((next) => flow.isWarm(next));
    if (!mayJump || !mayPass) path.require(mayJump ? taken : opposite(taken));
    return this.#either(path, taken, jump) ? flow.next(point) : jump(path);
  }

  /** Follows a condition's true side with a copy of the path. Returns whether `path` is now on the false side. */
  #either(path: Path, condition: Condition, whenTrue: (path: Path) => Point | undefined): boolean {
    const holds = path.decide(condition);
    if (holds !== undefined || path.isDead) return !holds;
    this.emitter.branch(...condition, () => {
      const twin = path.fork();
      twin.assume(condition);
      this.#follow(twin, whenTrue(twin));
    });
    path.assume(opposite(condition));
    return true;
  }

  /** A computed jump, to one of the targets that it has had before. */
  #dispatch(path: Path, point: Point, distance: Term, seen: number[]): Point | undefined {
    const terms = this.#terms;
    if (seen.length === 0) return undefined;
    const split = seen.length > MAX_TARGETS_IN_TURN ? seen.length >> 1 : 1;
    const condition: Condition = split > 1
      ? [terms.operation(Wasm.lt, distance, terms.constant(seen[split])), true]
      : path.equals(distance, terms.constant(seen[0]));
    const first = (path: Path): Point | undefined =>
      split > 1
        ? this.#dispatch(path, point, distance, seen.slice(0, split))
        : this.#land(path, pcOf(point), dirOf(point), seen[0]);
    if (seen.length === 1) path.require(condition);
    return this.#either(path, condition, first)
      ? this.#dispatch(path, point, distance, seen.slice(split))
      : first(path);
  }

  #land(path: Path, pc: number, dir: number, distance: number): Point | undefined {
    const { flow, core: { image } } = this.forest;
    const point = flow.landing(pc, dir, distance);
    if (point === undefined || distance === 0) return point;
    const at = pc + distance;
    path.book(pc);
    path.steps++;
    if (INSTRUCTIONS[image.op[at] as Op].opposite) path.require(this.#condition(path, at));
    else if (image.op[at] === Op.SWAPBR) {
      path.require(path.equals(path.registers[image.a[at]], this.#terms.zero));
      path.registers[image.a[at]] = this.#terms.constant(distance * dir);
    }
    return point;
  }

  #callNative(path: Path, routine: NativeRoutine, dir: number): void {
    const { changes, steps, requires } = routine.describe(this.#terms, path.registers, dir);
    for (const [a, b] of requires) path.require(path.equals(path.resolve(a), path.resolve(b)));
    for (const [register, value] of changes) path.registers[register] = path.resolve(value);
    path.addNativeSteps(routine.start, steps);
    // The return lands on the call.
    path.steps++;
  }
}
