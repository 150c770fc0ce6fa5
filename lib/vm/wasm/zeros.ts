// Guesses which registers are zero in each gap of a procedure, by rehearsing it on made-up words.
//
// Reversible code keeps its spare registers zero, and translated code is only good if it knows them. In the rehearsal,
// whatever is computed and then uncomputed cancels, and any other word is most unlikely to be zero. Translated code
// checks each guess that it cannot prove, so a wrong one costs time only.
import { Op, REGISTER_COUNT } from "../../pisa/instructions.ts";
import { ROUTINE_LINK, ROUTINE_MASK } from "../../pisa/routines.ts";
import { dirOf, gapOf, pcOf, type Point, pointAt } from "../core.ts";
import type { Procedure } from "../procedures.ts";
import type { Profile } from "../profile.ts";
import { type Flow, Kind, NOWHERE } from "./flow.ts";
import { mix, Rehearsal } from "./rehearsal.ts";
import { Terms } from "./terms.ts";

/** Callees are rehearsed first, up to this depth. */
const MAX_NESTING = 40;
const LOOP_TAIL = 6;
const Visit = { none: 0, again: 1, done: 2 } as const;
/** The allocator's code has ended where so many words in a row do not name a routine's register. */
const QUIET_WORDS = 5;

/** Sets of registers are bits. */
export interface Plan {
  /** The registers that the procedure names. */
  touched: number;
  /** Those that may not be zero when it starts, and those that it may leave changed. */
  inputs: number;
  changes: number;
}

export class Zeros {
  /** For each gap, the bits of {@link Rehearsal} that some path has had there. */
  #nonZero: Int32Array;
  #changed: Int32Array;
  #slots: Int32Array;
  #visited: Uint8Array;
  #plans = new Map<Procedure, Plan>();
  #nativeEffects = new Map<number, { zeroed: number; changes: number }>();
  #virtualChanges?: number;
  #nesting = 0;

  constructor(private flow: Flow, private profile: Profile) {
    this.#nonZero = new Int32Array(flow.image.size + 1);
    this.#changed = new Int32Array(flow.image.size + 1);
    this.#slots = new Int32Array(flow.image.size + 1);
    this.#visited = new Uint8Array(flow.image.size + 1);
  }

  /** The registers that may not be zero at a point of a procedure that has a plan. */
  liveAt(point: Point): number {
    const gap = point + 1 >> 1;
    return this.#visited[gap] ? this.#nonZero[gap] | this.profile.nonZero[gap] : ~1;
  }

  /** The same for the first slots of the stack. */
  slotsAt(point: Point): number {
    return this.#slots[point + 1 >> 1];
  }

  /** `atCall` has the registers that a caller does not hold to be zero, for a procedure that has not run yet. */
  planOf(procedure: Procedure, atCall = 0): Plan {
    const { entry } = procedure;
    const seen = entry === undefined ? 0 : this.profile.nonZero[entry] | this.profile.nonZero[entry + 1];
    let plan = this.#plans.get(procedure);
    if (plan && (seen & plan.touched & ~plan.inputs) === 0) return plan;
    if (!plan) this.#plans.set(procedure, plan = this.#firstPlan(procedure));
    plan.inputs |= seen || atCall;
    this.#nesting++;
    // What a procedure leaves changed it may be given, and a recursive call changes it too.
    for (let before = -1; before !== plan.changes;) {
      before = plan.changes;
      const inputs = plan.inputs |= plan.changes;
      const isRecursive = this.#rehearse(procedure, plan);
      if (!isRecursive && (plan.changes & ~inputs) === 0) break;
    }
    this.#nesting--;
    return plan;
  }

  /** A register that is read before anything is put into it is an input. */
  #firstPlan({ start, end, entry }: Procedure): Plan {
    const { image: { a, b, c, op }, kinds } = this.flow;
    let [touched, inputs] = [0, 0];
    for (let pc = start; pc < end; pc++) {
      const tested = kinds[pc] === Kind.fork || op[pc] === Op.SHOW ? 1 << a[pc] : 0;
      inputs |= (tested | 1 << b[pc] | 1 << c[pc]) & ~touched;
      touched |= 1 << a[pc] | 1 << b[pc] | 1 << c[pc];
      if (kinds[pc] === Kind.native) touched |= ROUTINE_MASK | 1 << ROUTINE_LINK;
    }
    if (entry === undefined) return { touched, inputs: 0, changes: 0 };
    // What a method reads from a routine's register, a routine has put there.
    if (a[entry] !== ROUTINE_LINK) inputs &= ~ROUTINE_MASK;
    return { touched, inputs: inputs & ~1 | 1 << a[entry], changes: 0 };
  }

  /** Follows every path for as long as it brings news. Returns whether the procedure calls itself. */
  #rehearse(procedure: Procedure, plan: Plan): boolean {
    const { flow, flow: { image, kinds } } = this;
    const { start, end, entry } = procedure;
    const [nonZero, changed, slots, visited] = [this.#nonZero, this.#changed, this.#slots, this.#visited];
    for (const gaps of [nonZero, changed, slots, visited]) gaps.fill(0, start + 1, end);
    const [values, loops] = [new Set<number>(), new Set<number>()];
    const firsts = entry === undefined ? [start, image.start] : [entry + 1];
    const pending = firsts.map((pc): [Point, Rehearsal] => [pointAt(pc, 1), Rehearsal.from(plan.inputs, values)]);
    /** Ways that a path knows it will not take, in case no other path takes them. */
    const unlikely: typeof pending = [];
    const isRoutine = entry !== undefined && image.a[entry] === ROUTINE_LINK;
    let isRecursive = false;

    while (pending.length + unlikely.length > 0) {
      const isUnlikely = pending.length === 0;
      let [point, state] = (pending.pop() ?? unlikely.pop())!;
      if (isUnlikely && visited[gapOf(point)]) continue;
      while (point >= 2 * start && point < 2 * end) {
        const pc = point >> 1;
        const gap = point + 1 >> 1;
        if (state.isInAllocator && !isRoutine && this.#isQuiet(pc, end)) {
          state.clear(ROUTINE_MASK);
          state.isInAllocator = false;
        }
        const news = state.nonZero & ~nonZero[gap] | state.changed & ~changed[gap] | state.slots & ~slots[gap];
        if (visited[gap] === Visit.done && news === 0) break;
        visited[gap] = Visit.done;
        nonZero[gap] |= state.nonZero;
        changed[gap] |= state.changed;
        slots[gap] |= state.slots;

        const kind = kinds[pc];
        let next = flow.onwards(point);
        if (kind === Kind.plain) {
          if (image.op[pc] === Op.EXCH && ROUTINE_MASK >> image.b[pc] & 1) state.isInAllocator = true;
          state.step(image, pc, point & 1 ? -1 : 1);
        } else if (kind === Kind.check) state.pass(image, pc, false);
        else if (kind === Kind.jump) next = flow.jumpsTo(point);
        else if (kind === Kind.fork) next = this.#fork(point, state, pending, unlikely);
        else if (kind === Kind.return) plan.changes |= state.changed & ~(1 << image.a[pc]);
        else if (kind === Kind.halt) next = image.op[pc] === Op.START ? flow.after(pc, dirOf(point)) : NOWHERE;
        else {
          isRecursive ||= image.op[pc] === Op.SWAPBR || pc + image.k[pc] === entry;
          this.#call(point, state);
        }
        // A counter's first value is a poor example, so every loop gets a second pass, and a few words more.
        const back = kind === Kind.jump || kind === Kind.fork ? flow.jumpsTo(point) : NOWHERE;
        if (back < point && pcOf(back) > (entry ?? start) && dirOf(back) > 0 && !loops.has(pc)) {
          loops.add(pc);
          for (let at = gapOf(back); at < pc + LOOP_TAIL && at < end; at++) visited[at] &&= Visit.again;
        }
        point = next;
      }
    }
    return isRecursive;
  }

  /** Returns the way on for `state`, and leaves the other for later. */
  #fork(point: Point, state: Rehearsal, pending: [Point, Rehearsal][], unlikely: typeof pending): Point {
    const { flow, flow: { image } } = this;
    const pc = pcOf(point);
    const [passed, jumped] = [flow.onwards(point), flow.jumpsTo(point)];
    if (jumped === NOWHERE) return passed;
    // The code that uncomputes `a && b` skips exactly when the code that computed it did.
    const isSkip = flow.isSkip(pc);
    const known = isSkip ? state.recall(image, pc) : state.decide(image, pc);
    const takes = known ?? jumped < point;
    const other = takes ? passed : jumped;
    if (known === undefined || !this.#visited[gapOf(other)]) {
      const twin = state.copy();
      twin.pass(image, pc, !takes, isSkip);
      (known === undefined ? pending : unlikely).push([other, twin]);
    }
    state.pass(image, pc, takes, isSkip);
    return takes ? jumped : passed;
  }

  /** What a callee changes depends on what else it is given, so that an `uncall` takes back a `call`. */
  #call(point: Point, state: Rehearsal): void {
    const { flow, flow: { image } } = this;
    const pc = pcOf(point);
    const dir = flow.turned(pc, dirOf(point));
    if (image.op[pc] === Op.SWAPBR) {
      state.negate(image.a[pc]);
      return state.call(this.#changesOfAny(), mix(pc, 1), 1);
    }
    const entry = pc + image.k[pc];
    if (flow.kinds[pc] === Kind.native) {
      const { zeroed, changes } = this.#nativeEffect(entry, dir);
      state.call(changes, state.digest(entry, ROUTINE_MASK & ~(changes | zeroed)), dir);
      return state.clear(zeroed);
    }
    if (this.#nesting > MAX_NESTING) return;
    const { touched, inputs, changes } = this.planOf(flow.procedureAt(entry), state.nonZero);
    state.call(changes, state.digest(entry, touched & inputs & ~changes & ~(1 << image.a[entry])), dir);
    if (image.a[entry] === ROUTINE_LINK) state.isInAllocator = true;
  }

  #nativeEffect(entry: number, dir: number): { zeroed: number; changes: number } {
    let effect = this.#nativeEffects.get(pointAt(entry, dir));
    if (effect) return effect;
    this.#nativeEffects.set(pointAt(entry, dir), effect = { zeroed: 0, changes: 0 });
    const terms = new Terms();
    const registers = Array.from({ length: REGISTER_COUNT }, (_, index) => terms.register(index));
    for (const [register, value] of this.flow.natives.get(entry)!.describe(terms, registers, dir).changes) {
      effect[value === terms.zero ? "zeroed" : "changes"] |= 1 << register;
    }
    return effect;
  }

  /** A computed call may reach any procedure whose address is in a `DATA` word. */
  #changesOfAny(): number {
    if (this.#virtualChanges !== undefined) return this.#virtualChanges;
    const { flow, flow: { image: { op, k }, kinds } } = this;
    this.#virtualChanges = 0;
    for (let at = op.indexOf(Op.DATA); at >= 0; at = op.indexOf(Op.DATA, at + 1)) {
      if (kinds[k[at]] === Kind.return) this.#virtualChanges |= this.planOf(flow.procedureAt(k[at])).changes;
    }
    return this.#virtualChanges;
  }

  /** The allocator's code is written by hand, and clears its registers by arguments that no rehearsal can follow. */
  #isQuiet(pc: number, end: number): boolean {
    const { a, b } = this.flow.image;
    let named = 0;
    for (let at = pc; at < pc + QUIET_WORDS && at < end; at++) named |= 1 << a[at] | 1 << b[at];
    return (named & ROUTINE_MASK) === 0;
  }
}
