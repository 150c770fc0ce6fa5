// Gives instructions their addresses, and keeps to what every PendVM can load: 16-bit immediates and branches.
import { addTo, lastAtMost } from "../diagnostics/collections.ts";
import { Image } from "../pisa/image.ts";
import { INSTRUCTIONS, isBranch, Op } from "../pisa/instructions.ts";
import { branch, data, Instruction, negate, pair, requireRoomFor } from "./code.ts";
import { ContentBits } from "./contents.ts";
import { Register } from "./layout.ts";
import type { AddressMap, Unit } from "./map.ts";

export type Section = Omit<Unit, "start"> & { code: Instruction[] };

const MAX_IMMEDIATE = 32767;
/** Making branches far can triple the code between two words, so a branch is near within a quarter of its reach. */
const NEAR = 8000;

export function assemble(sections: Section[], words: Instruction[]): { image: Image; map: AddressMap } {
  const code: Instruction[] = [];
  for (const section of sections) for (const instruction of section.code) legalise(instruction, code);
  requireRoomFor(code.length + words.length);
  const placed = (code.length > MAX_IMMEDIATE ? withinReach(code) : code).concat(data(0, "fault"), words);
  const size = number(placed);
  const image = new Image(size);
  const map: AddressMap = {
    units: sections.map(({ code, ...unit }) => ({ ...unit, start: code[0].address })),
    origins: new Array(size),
    checks: new Map(),
    calls: new Map(),
    allocations: new Map(),
    stops: new Map(),
    stackOffsets: new Int32Array(size + 1),
    hints: {
      contents: new Int32Array(size),
      clears: new Int8Array(size),
      passes: new Int8Array(size),
      occupied: new Int32Array(size).fill(~1),
    },
    names: new Map(),
    addressImmediates: new Set(),
  };
  const faults = placed.filter(({ op, note }) => op === Op.DATA && note?.name === "fault")
    .map(({ address }) => address);
  const bits = new ContentBits();
  for (const instruction of placed) {
    const { address, note, contents } = instruction;
    if (contents) map.hints.contents[address] = bits.of(contents);
    if (note?.stop) addTo(map.stops, address, note.stop);
    else encode(instruction, image, map, faults);
  }
  findStackOffsets(image, map);
  return { image, map };
}

function number(code: Instruction[]): number {
  let address = 0;
  for (const instruction of code) instruction.address = instruction.note?.stop ? address : address++;
  return address;
}

function encode(instruction: Instruction, image: Image, map: AddressMap, faults: number[]): void {
  const { op, address, target, note } = instruction;
  image.op[address] = op;
  image.a[address] = instruction.a;
  image.b[address] = instruction.b;
  image.c[address] = instruction.c;
  if (instruction.isCheck) image.k[address] = nearest(faults, address) - address;
  else if (isBranch(op)) image.k[address] = target!.address - address;
  else image.k[address] = instruction.k * (target?.address ?? 1);
  if (op === Op.ADDI && target) map.addressImmediates.add(address);
  map.origins[address] = instruction.origin;
  map.hints.clears[address] = instruction.clears;
  if (note?.failsOnly) map.hints.passes[address] = -note.failsOnly;
  if (note?.occupied) map.hints.occupied[address] = note.occupied;
  if (note?.check) map.checks.set(address, note.check);
  if (note?.call) map.calls.set(address, note.call);
  if (note?.allocation) map.allocations.set(address, note.allocation);
  if (note?.name) map.names.set(address, note.name);
}

function nearest(sorted: number[], address: number): number {
  const index = lastAtMost(sorted, address);
  const [before, after = Infinity] = [sorted[index], sorted[index + 1]];
  return address - before <= after - address ? before : after;
}

/** Appends an instruction, as several if its immediate is wider than 16 bits. */
function legalise(instruction: Instruction, code: Instruction[]): void {
  const { op, a, k, origin, note } = instruction;
  const emit = (op: Op, a: number, k: number, b = 0): void => {
    code.push(new Instruction(op, a, b, 0, k));
    code.at(-1)!.origin = origin;
  };
  // Two stops need a step between them, or a debugger could not tell them apart.
  for (let at = code.length - 1; note?.stop && code[at].note?.stop; at--) {
    if (code[at].note!.stop!.direction !== note.stop.direction) continue;
    emit(Op.ADDI, Register.zero, 0);
    break;
  }
  const low = k << 16 >> 16;
  if (low === k || instruction.target) return void code.push(instruction);
  const high = (op === Op.ADDI ? k - low : k ^ low) >> 16;
  if (op === Op.XORI) {
    emit(Op.XORI, Register.wide, high);
    emit(Op.SLLX, a, 16, Register.wide);
    emit(Op.XORI, Register.wide, high);
  } else {
    // Rotated, a negative half would bring its sign bits into the low half.
    const [magnitude, add] = high < 0 && high > -MAX_IMMEDIATE - 1 ? [-high, Op.SUB] : [high, Op.ADD];
    const isSignBit = magnitude < 0;
    emit(Op.XORI, Register.wide, isSignBit ? 1 : magnitude);
    emit(Op.RL, Register.wide, isSignBit ? 31 : 16);
    emit(add, a, 0, Register.wide);
    emit(Op.RR, Register.wide, isSignBit ? 31 : 16);
    emit(Op.XORI, Register.wide, isSignBit ? 1 : magnitude);
  }
  if (low !== 0) emit(op, a, low);
}

/** In long code, puts a `fault` word in reach of every check, and makes far conditional branches unconditional. */
function withinReach(code: Instruction[]): Instruction[] {
  number(code);
  const reached: Instruction[] = [];
  const place = (like: Instruction, ...added: Instruction[]): void => {
    for (const instruction of added) {
      if (instruction.op !== Op.DATA) instruction.origin = like.origin;
      reached.push(instruction);
    }
  };
  let lastFault = -Infinity;
  for (const instruction of code) {
    const { op, a, b, target, address } = instruction;
    if (instruction.isCheck && instruction.origin && address - lastFault > NEAR) {
      const [over, landing] = pair(branch(), branch());
      place(instruction, over, data(0, "fault"), landing);
      lastFault = address;
    }
    if (target && INSTRUCTIONS[op].opposite && Math.abs(target.address - address) > NEAR) {
      const [skip, landing] = pair(branch(negate({ op, a, b })), branch(negate({ op, a, b })));
      Object.assign(instruction, { op: Op.BRA, a: 0, b: 0, note: undefined });
      place(instruction, skip, instruction, landing);
    } else reached.push(instruction);
  }
  return reached;
}

/** No addition to the stack register is carried across a jump, so following the code in a line gives its offset. */
function findStackOffsets(image: Image, { units, stackOffsets }: AddressMap): void {
  let wide = 0;
  for (let address = units[1].start, offset = 0; address < image.size; address++) {
    const op = image.op[address];
    const a = image.a[address];
    const k = image.k[address];
    if (a === Register.wide) {
      wide = op === Op.XORI ? wide ^ k : op === Op.RL ? wide << k : op === Op.RR ? wide >>> k : wide;
    } else if (a === Register.stack) offset += op === Op.ADDI ? k : op === Op.ADD ? wide : op === Op.SUB ? -wide : 0;
    stackOffsets[address + 1] = offset;
  }
}
