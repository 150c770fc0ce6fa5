// Translates the tree of paths from one root, by running its instructions on symbolic words.
import { Op, REGISTER_COUNT } from "../../pisa/instructions.ts";
import { type Core, dirOf, Flag, pcOf, type Point, pointAt } from "../core.ts";
import { Header } from "../memory.ts";
import { Wasm } from "./binary.ts";
import { Mark } from "./cuts.ts";
import { Emitter } from "./emitter.ts";
import { type Flow, isLanding, Kind, NOWHERE, pointOf, type Position, positionAt } from "./flow.ts";
import type { Leaves } from "./leaves.ts";
import type { Log } from "./log.ts";
import { MAX_NATIVE_STEPS, type NativeRoutine } from "./native.ts";
import { conditionOf, resultOf } from "./operations.ts";
import { opposite, Path } from "./path.ts";
import { STACK_REGISTER } from "./rehearsal.ts";
import type { Term, Terms } from "./terms.ts";

/**
 * A path that grows past one of these ends at the next quiet point, or at twice as much. Guards against aliasing grow
 * with the square of its cells, and code with that of its sums. Forks and the depth of terms take JavaScript's stack.
 */
const MOST = { steps: 600, cells: 24, operands: 8, depth: 80, forks: 20, treePoints: 1500 };
/** Each leaf writes the whole log of its path. */
const MAX_LOG_AT_FORK = 16;

/** What all the trees of one function share. */
export interface Forest {
  core: Core;
  flow: Flow;
  log: Log;
  terms: Terms;
  usesLowWords: boolean;
  /** The points that the function covers, and their marks. */
  start: Point;
  end: Point;
  marks: Uint8Array;
  /** The registers that its procedure names, and those of them that are taken to be zero at a point. */
  touched: number;
  zerosAt(point: Point): number;
  /** The slots of its frame that seem to be in use at a point. */
  slotsAt(point: Point): number;
  /** The native routine that has this entry, unless it must run step by step. */
  nativeAt(entry: number): NativeRoutine | undefined;
  leaves: Leaves;
  /** The calls of leaves that have proved too much for one path. */
  opaque: Set<Point>;
  /** The position of the procedure's entry, if the function has it. */
  entry?: Position;
  /** The positions that other functions may go on at. */
  gates: Set<Position>;
  /** Where trees start. It grows when a path is cut. */
  roots: Set<Point>;
  /** How many more points may be translated before paths stop going on past joins, which keeps the code linear. */
  allowance: number;
}

export class Tree {
  readonly emitter: Emitter;
  /** No path takes more steps. */
  maxSteps = 0;
  /** Whether it bets that two addresses differ, or on how a leaf goes. */
  isBold = false;
  /** Set if a path has found that it should have ended earlier. The tree must then be grown again. */
  isSpoilt = false;
  #points = 0;

  /** A tree that `isCautious` makes neither bet. */
  constructor(private forest: Forest, readonly root: Position, private isCautious: boolean) {
    const { core, flow, terms, usesLowWords, gates } = forest;
    const emitter = this.emitter = new Emitter(core);
    const point = flow.pastLanding(root);
    if (point === NOWHERE) {
      emitter.bail();
      return;
    }
    const pc = pcOf(pointOf(root));
    const link = isLanding(root) && core.image.op[pc] === Op.SWAPBR ? 1 << core.image.a[pc] : 0;
    const vouched = isLanding(root) && core.hints ? forest.touched & ~core.hints.occupied[pc] : 0;
    const zeros = forest.zerosAt(point) | link | vouched;
    if (gates.has(root) || isLanding(root)) emitter.requireZeros(zeros & ~vouched);
    const first: Term[] = [];
    for (let index = 0; index < REGISTER_COUNT; index++) {
      first.push(zeros >> index & 1 ? terms.zero : terms.register(index));
    }
    const path = new Path({ core, terms, emitter, usesLowWords, first });
    if (isLanding(root)) this.#arrive(path, pc, dirOf(pointOf(root)));
    this.#follow(path, point);
  }

  /** Takes the landing of a call or a return, whose distance is in the header. */
  #arrive(path: Path, pc: number, dir: number): void {
    const { terms, core: { image, meter }, log } = this.forest;
    const distance = terms.register(Header.branch);
    path.steps++;
    if (image.op[pc] === Op.SWAPBR) {
      path.registers[image.a[pc]] = terms.times(distance, dir);
      if (meter) path.log.push([log.tagFor((br) => meter.countSwap(pc, br)), distance]);
    } else {
      path.requireOfWildCode(path.equals(distance, terms.constant(-image.k[pc])));
      if (meter) path.unbooked.push(pc);
    }
  }

  #follow(path: Path, point: Point): void {
    const { forest, forest: { core: { flags }, start, end, marks } } = this;
    while (!path.isDead && !this.isSpoilt) {
      if (point === NOWHERE) return path.abandon();
      if (path.calls.length > 0) {
        if (this.#loadOf(path) > 2) return void this.#giveUpLeaf(path);
      } else if (point < start || point >= end) return this.#leave(path, point);
      else if (path.steps > 0 && this.#endsAt(path, point, marks[point - start])) return this.#cut(path, point);
      this.#points++;
      forest.allowance--;
      if (flags[point] & (Flag.breakpoint | Flag.conditional)) this.#passBreakpoint(path, point);
      if (!path.isDead) point = this.#step(path, point);
    }
  }

  #endsAt(path: Path, point: Point, mark: number): boolean {
    const { roots, allowance, flow: { kinds } } = this.forest;
    if (mark & Mark.join) path.hasJoined = true;
    if (kinds[point >> 1] === Kind.fork && this.#isPoorFork(path, point)) return true;
    if (path.hasJoined && (allowance < 0 || mark & Mark.quiet)) return true;
    if (this.#loadOf(path) > (mark & Mark.quiet ? 1 : 2) || (mark !== Mark.reached && roots.has(point))) return true;
    if (mark & Mark.quiet) path.quiet = { point, steps: path.steps };
    return false;
  }

  #loadOf(path: Path): number {
    return Math.max(
      path.steps / MOST.steps,
      path.cellCount / MOST.cells,
      path.widest / MOST.operands,
      path.deepest / MOST.depth,
      path.forks / MOST.forks,
      this.#points / MOST.treePoints,
    );
  }

  /** Whether both ways on would only double something: a long log, or skipped code that uncomputes an earlier tree's. */
  #isPoorFork(path: Path, point: Point): boolean {
    const { flow, terms, zerosAt } = this.forest;
    const landed = flow.jumpsTo(point);
    if (landed === NOWHERE) return false;
    const uncomputes = path.hasJoined && flow.isSkip(pcOf(point)) && (zerosAt(landed) & ~zerosAt(point)) !== 0;
    return (uncomputes || path.log.length > MAX_LOG_AT_FORK) &&
      path.decide(conditionOf(terms, path, flow.image, pcOf(point))) === undefined;
  }

  #passBreakpoint(path: Path, point: Point): void {
    const { terms, core: { flags, limitRegister } } = this.forest;
    if (flags[point] & Flag.breakpoint) {
      if (this.#commit(path, terms.constant(~positionAt(point, false)))) this.emitter.return();
      return;
    }
    path.require([terms.operation(Wasm.lt, terms.register(Header.limit), path.registers[limitRegister]), true]);
  }

  /** Runs one instruction, and returns the point after it. If it ends the path, the path is dead. */
  #step(path: Path, point: Point): Point {
    const { core: { image, meter, hints }, flow, terms } = this.forest;
    const pc = point >> 1;
    const dir = dirOf(point);
    const kind = flow.kinds[pc];
    const op: Op = image.op[pc];
    const clears = hints ? hints.clears[pc] * dir : 0;
    if (clears < 0) path.trustZeros(1 << image.a[pc]);
    if (op === Op.EXCH && !this.#exchange(path, point)) return NOWHERE;
    path.steps++;
    if (meter && op !== Op.SWAPBR) path.unbooked.push(pc);
    if (kind === Kind.plain) {
      if (op === Op.SHOW || op === Op.EMIT) this.#print(path, point);
      else if (op !== Op.EXCH) {
        const result = resultOf(terms, path, image, pc, dir);
        if (!result) return NOWHERE;
        path.registers[image.a[pc]] = path.resolve(result);
        path.widest = Math.max(path.widest, result.operands.length);
        path.deepest = Math.max(path.deepest, result.depth);
        if (result.kind === "xor" && clears <= 0) this.#betOnZero(path, point);
      }
      if (clears > 0) path.trustZeros(1 << image.a[pc]);
    } else if (kind === Kind.check) {
      const passes = opposite(conditionOf(terms, path, image, pc));
      if (hints?.passes[pc] === dir) path.requireOfWildCode(passes);
      else path.require(passes);
    } else if (kind === Kind.fork) return this.#fork(path, point);
    else if (kind === Kind.jump) return this.#land(path, point);
    else if (kind === Kind.halt) return NOWHERE;
    else return this.#transfer(path, point);
    return flow.onwards(point);
  }

  /** A call or a return. Returns the point after it, if the path goes on. */
  #transfer(path: Path, point: Point): Point {
    const { flow, terms, leaves, opaque, allowance, touched, nativeAt } = this.forest;
    const pc = pcOf(point);
    const native = flow.kinds[pc] === Kind.native && nativeAt(pc + flow.image.k[pc]);
    if (native) return this.#callNative(path, point, native);
    const isInLeaf = path.calls.length > 0;
    if (flow.kinds[pc] === Kind.return) {
      if (isInLeaf) return leaves.leave(path, terms, point, touched) ?? this.#giveUpLeaf(path);
    } else if ((isInLeaf || (!this.isCautious && allowance > 0 && !opaque.has(point))) && leaves.isCalledAt(point)) {
      this.isBold = true;
      return leaves.enter(path, terms, point);
    }
    if (isInLeaf) return this.#giveUpLeaf(path);
    this.#jumpOut(path, point);
    return NOWHERE;
  }

  /** A path cannot end inside a leaf, so the tree is grown again with a real call. */
  #giveUpLeaf(path: Path): Point {
    this.forest.opaque.add(path.calls.at(-1)!);
    this.isSpoilt = true;
    return NOWHERE;
  }

  /**
   * Within a statement, different terms are different words, or it could not be uncomputed. From one statement to the
   * next they may well be one, so the path should have ended between them. Returns whether it goes on.
   */
  #exchange(path: Path, point: Point): boolean {
    const { core: { image, meter, hints }, roots, log } = this.forest;
    const pc = pcOf(point);
    const rivals = path.rivalsOf(pc);
    if (rivals.length > 0) {
      const { quiet } = path;
      if (quiet && rivals.some(({ changedAt }) => changedAt < quiet.steps)) {
        roots.add(quiet.point);
        this.isSpoilt = true;
      } else if (this.isCautious) this.#cut(path, point);
      else this.isBold = true;
      if (this.isSpoilt || path.isDead) return false;
    }
    if (meter?.register === image.b[pc]) {
      path.log.push([
        log.tagFor((address) => meter.reach = Math.max(meter.reach, address)),
        path.registers[image.b[pc]],
      ]);
    }
    path.exchange(pc, rivals);
    if (!hints && image.b[pc] === STACK_REGISTER) this.#betOnZero(path, point);
    return true;
  }

  /** After a push, or where something is uncomputed that an earlier tree computed, the register is best known at once. */
  #betOnZero(path: Path, point: Point): void {
    const { flow, zerosAt } = this.forest;
    if (flow.onwards(point) !== NOWHERE && path.calls.length === 0) {
      path.requireZeros(zerosAt(flow.onwards(point)) & 1 << flow.image.a[point >> 1]);
    }
  }

  #print(path: Path, point: Point): void {
    const { core: { image, output }, log, terms } = this.forest;
    const register = image.a[pcOf(point)];
    const isEmit = image.op[pcOf(point)] === Op.EMIT;
    path.log.push([isEmit ? log.tagFor((word) => output.emit(word)) : dirOf(point), path.registers[register]]);
    if (isEmit) path.registers[register] = terms.zero;
  }

  #fork(path: Path, point: Point): Point {
    const { flow, terms, core: { image, hints } } = this.forest;
    const taken = conditionOf(terms, path, image, pcOf(point));
    if (hints?.passes[pcOf(point)] === dirOf(point)) path.requireOfWildCode(opposite(taken));
    else if (flow.jumpsTo(point) === NOWHERE) path.require(opposite(taken));
    const holds = path.decide(taken);
    if (holds) return this.#land(path, point);
    if (holds === undefined && !path.isDead) {
      // The ways through a leaf join where it returns.
      path.hasJoined ||= path.calls.length > 0;
      this.emitter.share(path.pending());
      this.emitter.branch(taken[0], taken[1], () => {
        const twin = path.fork();
        twin.forks++;
        twin.assume(taken);
        this.#follow(twin, this.#land(twin, point));
      });
      path.assume(opposite(taken));
    }
    return flow.onwards(point);
  }

  #land(path: Path, point: Point): Point {
    const { flow, terms, core: { image, meter } } = this.forest;
    const partner = pcOf(point) + image.k[pcOf(point)];
    path.steps++;
    if (meter) path.unbooked.push(partner);
    if (flow.kinds[partner] === Kind.fork) path.requireOfWildCode(conditionOf(terms, path, image, partner));
    return flow.jumpsTo(point);
  }

  #callNative(path: Path, point: Point, routine: NativeRoutine): Point {
    const { flow, terms, log, core: { image, meter } } = this.forest;
    const pc = pcOf(point);
    const { changes, steps, requires } = routine.describe(terms, path.registers, flow.turned(pc, dirOf(point)));
    for (const [a, b] of requires) if (a !== b) path.require(path.equals(path.resolve(a), path.resolve(b)));
    for (const [register, value] of changes) path.registers[register] = path.resolve(value);
    path.nativeSteps = terms.add(path.nativeSteps, steps);
    path.nativeCalls++;
    // The return lands on the call.
    path.steps++;
    if (meter) {
      path.unbooked.push(pc);
      path.log.push([log.tagFor((steps) => meter.countCall(pc + image.k[pc], pc, steps)), steps]);
    }
    return flow.onwards(point);
  }

  /** Ends the path at the root of another tree. */
  #cut(path: Path, point: Point): void {
    this.forest.roots.add(point);
    path.requireZeros(this.forest.zerosAt(point));
    if (this.#commit(path)) this.emitter.goTo(positionAt(point, false));
  }

  /** Goes on in another function of the same procedure. */
  #leave(path: Path, point: Point): void {
    const position = this.forest.terms.constant(positionAt(point, false));
    if (this.#commit(path, position)) this.emitter.call(position.number);
  }

  /** Ends the path with a jump to another function, which takes the landing. */
  #jumpOut(path: Path, point: Point): void {
    const { flow, terms, log, core: { image, meter } } = this.forest;
    const pc = pcOf(point);
    const dir = flow.turned(pc, dirOf(point));
    path.requireZeros(this.forest.zerosAt(point));
    let distance = terms.constant(image.k[pc]);
    if (image.op[pc] === Op.SWAPBR) {
      distance = terms.times(path.registers[image.a[pc]], dir);
      path.registers[image.a[pc]] = terms.zero;
      path.requireOfWildCode(opposite(path.equals(distance, terms.zero)));
      path.requireOfWildCode([
        terms.operation(Wasm.ltUnsigned, terms.plus(distance, pc), terms.constant(image.size)),
        true,
      ]);
      this.#book(path);
      if (meter) path.log.push([log.tagFor(() => meter.countSwap(pc, 0)), terms.zero]);
    }
    const position = terms.plus(
      terms.times(distance, positionAt(pointAt(1, 1), false)),
      positionAt(pointAt(pc, dir), true),
    );
    if (!this.#commit(path, position, distance)) return;
    if (flow.kinds[pc] === Kind.return) this.emitter.return();
    else if (position.kind !== "constant") this.emitter.call(undefined, flow.returnOf(point));
    else this.emitter.call(position.number === this.forest.entry ? "itself" : position.number, flow.returnOf(point));
  }

  #book(path: Path): void {
    const { core: { meter }, log, terms } = this.forest;
    if (meter && path.unbooked.length > 0) {
      path.log.push([log.tagFor(meter.counterFor(path.unbooked.splice(0))), terms.zero]);
    }
  }

  /** Ends the path, unless it has ended already. Without hints, one that leaves the function says which registers are zero. */
  #commit(path: Path, position?: Term, distance?: Term): boolean {
    const { terms, touched, core: { hints } } = this.forest;
    if (path.isDead) return false;
    this.#book(path);
    const effects = path.effects();
    if (effects.log.length > 0) this.forest.log.isInUse = true;
    if (distance) effects.registers.push([Header.branch, distance]);
    if (position && !hints) {
      let nonZero = touched;
      for (let index = 0; index < REGISTER_COUNT; index++) {
        if (path.registers[index] === terms.zero) nonZero &= ~(1 << index);
      }
      const others = terms.operation(Wasm.and, terms.register(Header.nonZero), terms.constant(~touched));
      effects.registers.push([Header.nonZero, terms.operation(Wasm.or, others, terms.constant(nonZero))]);
    }
    this.emitter.commit(effects, position);
    this.maxSteps = Math.max(this.maxSteps, path.steps + path.nativeCalls * MAX_NATIVE_STEPS);
    return path.isDead = true;
  }
}
