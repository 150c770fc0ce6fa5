// What the instructions compute, on symbolic words.
import type { Image } from "../../pisa/image.ts";
import { Op } from "../../pisa/instructions.ts";
import { Wasm } from "./binary.ts";
import { type Condition, opposite, type Path } from "./path.ts";
import type { Term, Terms } from "./terms.ts";

/** The instructions of the form `a ^= b op c`, and those of the form `a ^= b op k`. */
const OF_REGISTERS: Partial<Record<Op, number>> = {
  [Op.ANDX]: Wasm.and,
  [Op.ORX]: Wasm.or,
  [Op.NORX]: Wasm.or,
  [Op.SLTX]: Wasm.lt,
  [Op.SLLVX]: Wasm.shl,
  [Op.SRLVX]: Wasm.shrUnsigned,
  [Op.SRAVX]: Wasm.shr,
};
const OF_IMMEDIATES: Partial<Record<Op, number>> = {
  [Op.ANDIX]: Wasm.and,
  [Op.ORIX]: Wasm.or,
  [Op.SLTIX]: Wasm.lt,
  [Op.SLLX]: Wasm.shl,
  [Op.SRLX]: Wasm.shrUnsigned,
  [Op.SRAX]: Wasm.shr,
};

/** The new value of an instruction's first register, if it is one of those that only compute. */
export function resultOf(terms: Terms, path: Path, image: Image, pc: number, dir: number): Term | undefined {
  const op: Op = image.op[pc];
  const a = path.registers[image.a[pc]];
  const b = path.registers[image.b[pc]];
  const k = image.k[pc];
  switch (op) {
    case Op.ADDI:
      return terms.plus(a, dir * k);
    case Op.XOR:
      return terms.xor(a, b);
    case Op.ADD:
      return terms.add(a, b, dir);
    case Op.SUB:
      return terms.add(a, b, -dir);
    case Op.XORI:
      return terms.xor(a, terms.constant(k));
    case Op.NEG:
      return terms.times(a, -1);
    case Op.RL:
    case Op.RR:
      return terms.operation(Wasm.rotl, a, terms.constant(op === Op.RL ? dir * k : -dir * k));
    case Op.RLV:
    case Op.RRV:
      return terms.operation(Wasm.rotl, a, terms.times(b, op === Op.RLV ? dir : -dir));
  }
  const opcode = OF_REGISTERS[op] ?? OF_IMMEDIATES[op];
  if (!opcode) return undefined;
  const last = OF_REGISTERS[op] ? path.registers[image.c[pc]] : terms.constant(k);
  const value = path.resolve(terms.operation(opcode, b, last));
  return terms.xor(a, op === Op.NORX ? terms.xor(value, terms.constant(-1)) : value);
}

/** When a conditional branch is taken. */
export function conditionOf(terms: Terms, path: Path, { op, a, b }: Image, pc: number): Condition {
  const value = path.registers[a[pc]];
  if (op[pc] === Op.BEQ) return path.equals(value, path.registers[b[pc]]);
  if (op[pc] === Op.BNE) return opposite(path.equals(value, path.registers[b[pc]]));
  if (op[pc] === Op.BLTZ || op[pc] === Op.BGEZ) {
    return [terms.operation(Wasm.lt, value, terms.zero), op[pc] === Op.BLTZ];
  }
  return [terms.operation(Wasm.lt, terms.zero, value), op[pc] === Op.BGTZ];
}
