// The chain of calls, read from the machine's stack.
import { fullName, type Site } from "../check/tree.ts";
import { LINK_SLOT, Register } from "../codegen/layout.ts";
import type { Compiled, Direction, Origin, Unit } from "../codegen/map.ts";
import { lastAtMost } from "../diagnostics/collections.ts";
import { Op } from "../pisa/instructions.ts";
import { ENTRY_OFFSET, ROUTINE_LINK } from "../pisa/routines.ts";
import type { Machine } from "../vm/machine.ts";

export interface StackFrame {
  unit: Unit;
  /** The instruction that runs next, or the call that has not returned. */
  address: number;
  origin: Origin;
  /** The address of the frame's first word. */
  base: number;
  direction: Direction;
}

export class Stack {
  #starts: number[];

  constructor(private compiled: Compiled, private machine: Machine) {
    this.#starts = compiled.units.map(({ start }) => start);
  }

  unitAt(address: number): Unit {
    return this.compiled.units[lastAtMost(this.#starts, address)];
  }

  /** Whether the machine is in a statement or a routine's body, and not between two frames. */
  get isReadable(): boolean {
    const { pc, br } = this.machine;
    const origin = this.compiled.origins[pc];
    return br === 0 && (origin ? !origin.mayBeTurned : this.#isInRoutine(pc));
  }

  #isInRoutine(address: number): boolean {
    const unit = this.unitAt(address);
    const isRoutine = !unit.method && unit.start > 0 && this.compiled.image.isInstruction(address + 1);
    return isRoutine && address > unit.start + ENTRY_OFFSET + 1 && this.unitAt(address + 1) === unit;
  }

  /** The frames of methods, innermost first. It ends early if a run without checks has wrecked the stack. */
  *frames(origin?: Origin): Generator<StackFrame> {
    const { compiled: { origins, calls, stackOffsets, image }, machine: { registers, words } } = this;
    let address = this.machine.pc;
    let direction = this.machine.dir as Direction;
    if (!origin && this.#isInRoutine(address)) {
      address = this.unitAt(address).start + ENTRY_OFFSET + registers[ROUTINE_LINK];
      if (image.op[address] === Op.RBRA) direction = -direction as Direction;
    }
    let base = registers[Register.stack] - stackOffsets[direction > 0 ? address : address + 1];
    for (origin ??= origins[address]; origin;) {
      const unit = this.unitAt(address);
      yield* withInlinedCalls({ unit, address, origin, base, direction });
      address = unit.start + ENTRY_OFFSET + (unit.savesLink ? words[base + LINK_SLOT] : registers[Register.link]);
      const call = calls.get(address);
      if (!call || (unit.savesLink && !(stackOffsets[address] > 0))) return;
      base -= stackOffsets[address];
      direction = direction * call.direction as Direction;
      origin = call.origin;
    }
  }
}

/** A frame, after one for each method that is written out at its place. Those share its address and its words. */
function withInlinedCalls(frame: StackFrame): StackFrame[] {
  const { inlined } = frame.origin.span as Site;
  if (!inlined) return [frame];
  const { method, site } = inlined;
  const callers = withInlinedCalls({ ...frame, origin: { span: site } });
  const direction = callers[0].direction * inlined.direction as Direction;
  return [{ ...frame, unit: { ...frame.unit, name: fullName(method), method }, direction }, ...callers];
}

/** Steps back, as `retreat` says, to look at an earlier moment; then returns to the present. Nothing is printed twice. */
export function lookingBack<Result>(machine: Machine, retreat: () => void, look: () => Result): Result {
  const { steps, output } = machine;
  output.isMuted = true;
  try {
    retreat();
    return look();
  } finally {
    while (machine.steps < steps) machine.run(steps - machine.steps);
    output.isMuted = false;
  }
}
