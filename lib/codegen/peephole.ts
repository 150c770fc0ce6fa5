// Optimisation: an instruction that meets its inverse is cancelled with it, and two immediates are merged. This is what
// keeps a statement from uncomputing what the next one computes again.
import { INSTRUCTIONS, Op } from "../pisa/instructions.ts";
import type { Instruction } from "./code.ts";
import { Register } from "./layout.ts";

/** How far back an instruction looks for its partner. */
const WINDOW = 16;

export function cancelInverses(code: Instruction[]): Instruction[] {
  const kept: Instruction[] = [];
  for (const instruction of code) if (isBarrier(instruction) || !absorb(kept, instruction)) kept.push(instruction);
  return kept;
}

/**
 * What code does last only to tidy up, such as putting an address back, can be left out together with its inverse, if
 * the branch or call between them does not look. `needed` has a bit for each register that it does look at. A call may
 * also change those and memory, so what is computed from them would not come out the same after it.
 */
export function withoutTidying(code: Instruction[], needed: number, isCall = false): Instruction[] {
  const tail: Instruction[] = [];
  let needsMemory = isCall;
  let end = code.length;
  // The stack register is always put back, so that a fault can find the frame.
  for (needed |= 1 << Register.stack; end > 0 && !isBarrier(code[end - 1]); end--) {
    const instruction = code[end - 1];
    const { op, a, b, c, note } = instruction;
    const sources = (1 << b | 1 << c) & ~(1 << Register.zero);
    const matters = needed & (1 << a | (isCall ? sources : 0));
    if (
      !matters && !instruction.isCheck && !note?.settles && !(op === Op.EXCH && (needsMemory || b === Register.stack))
    ) continue;
    needed |= 1 << a | 1 << b | 1 << c | (note?.witnesses ?? 0);
    needsMemory ||= op === Op.EXCH;
    tail.push(instruction);
  }
  return code.slice(0, end).concat(tail.reverse());
}

/** Nothing moves across a jump or a landing: on the other side, it would run on other paths. */
function isBarrier(instruction: Instruction): boolean {
  return instruction.op === Op.SWAPBR ||
    !(INSTRUCTIONS[instruction.op].effect || instruction.isCheck || instruction.op === Op.SHOW);
}

/** Slides an instruction back over those that it commutes with, until it can be combined with one. */
function absorb(kept: Instruction[], next: Instruction): boolean {
  for (let at = kept.length - 1; at >= 0 && at >= kept.length - WINDOW; at--) {
    const earlier = kept[at];
    if (isBarrier(earlier)) return false;
    const merges = earlier.op === next.op && earlier.a === next.a && (next.op === Op.ADDI || next.op === Op.XORI) &&
      !earlier.target && !next.target;
    if (merges || undoes(earlier, next)) {
      // What lies between them now sees another word in that register.
      for (let between = at; between < kept.length; between++) if (kept[between].a === next.a) kept[between].clears = 0;
      if (merges) earlier.k = next.op === Op.ADDI ? (earlier.k + next.k) | 0 : earlier.k ^ next.k;
      if (!merges || earlier.k === 0) kept.splice(at, 1);
      return true;
    }
    if (!commute(earlier, next)) return false;
  }
  return false;
}

function undoes(first: Instruction, second: Instruction): boolean {
  if (first.a !== second.a || first.b !== second.b || first.c !== second.c || first.target !== second.target) {
    return false;
  }
  // Of two equal checks, the first is known to pass going forwards and the second going backwards: so both pass.
  if (first.isCheck) return first.op === second.op && first.note?.failsOnly === -1 && second.note?.failsOnly === 1;
  if (first.op === Op.SHOW || (INSTRUCTIONS[first.op].inverse ?? first.op) !== second.op) return false;
  return first.k === (first.op === Op.ADDI ? -second.k : second.k);
}

function commute(first: Instruction, second: Instruction): boolean {
  if (first.op === Op.EXCH && second.op === Op.EXCH) return false;
  const one = INSTRUCTIONS[first.op].effect;
  const other = INSTRUCTIONS[second.op].effect;
  if (one && reads(second, first.a)) return false;
  if (other && reads(first, second.a)) return false;
  return !one || !other || first.a !== second.a || (one === other && one !== "other");
}

/** Whether an instruction uses a register other than by updating it. A check uses what its fault report shows. */
function reads(instruction: Instruction, register: number): boolean {
  const { op, a, b, c, note } = instruction;
  if (b === register || c === register) return true;
  return !INSTRUCTIONS[op].effect && (a === register || ((note?.witnesses ?? 0) >> register & 1) === 1);
}
