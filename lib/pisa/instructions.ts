/** The opcodes of PISA, and `DATA` for a word that is no instruction. */
export enum Op {
  DATA,
  ADD,
  SUB,
  XOR,
  ADDI,
  XORI,
  NEG,
  RL,
  RR,
  RLV,
  RRV,
  ANDX,
  ORX,
  NORX,
  SLTX,
  ANDIX,
  ORIX,
  SLTIX,
  SLLX,
  SRLX,
  SRAX,
  SLLVX,
  SRLVX,
  SRAVX,
  EXCH,
  BEQ,
  BNE,
  BGEZ,
  BGTZ,
  BLEZ,
  BLTZ,
  BRA,
  RBRA,
  SWAPBR,
  START,
  FINISH,
  SHOW,
  EMIT,
}

export interface Description {
  mnemonic: string;
  /** One letter for each operand: `r` a register, `i` an immediate, `l` a branch's target. */
  operands: string;
  /** What the instruction does to its first register. Additions commute with each other, and so do xors. */
  effect?: "add" | "xor" | "other";
  /** The instruction that undoes it, if not itself. `ADDI` is undone with the negated immediate. */
  inverse?: Op;
  /** The conditional branch that is taken exactly when this one is not. */
  opposite?: Op;
}

/** The one instruction table. */
export const INSTRUCTIONS: Record<Op, Description> = {
  [Op.DATA]: { mnemonic: "DATA", operands: "i" },
  [Op.ADD]: { mnemonic: "ADD", operands: "rr", effect: "add", inverse: Op.SUB },
  [Op.SUB]: { mnemonic: "SUB", operands: "rr", effect: "add", inverse: Op.ADD },
  [Op.XOR]: { mnemonic: "XOR", operands: "rr", effect: "xor" },
  [Op.ADDI]: { mnemonic: "ADDI", operands: "ri", effect: "add" },
  [Op.XORI]: { mnemonic: "XORI", operands: "ri", effect: "xor" },
  [Op.NEG]: { mnemonic: "NEG", operands: "r", effect: "other" },
  [Op.RL]: { mnemonic: "RL", operands: "ri", effect: "other", inverse: Op.RR },
  [Op.RR]: { mnemonic: "RR", operands: "ri", effect: "other", inverse: Op.RL },
  [Op.RLV]: { mnemonic: "RLV", operands: "rr", effect: "other", inverse: Op.RRV },
  [Op.RRV]: { mnemonic: "RRV", operands: "rr", effect: "other", inverse: Op.RLV },
  [Op.ANDX]: { mnemonic: "ANDX", operands: "rrr", effect: "xor" },
  [Op.ORX]: { mnemonic: "ORX", operands: "rrr", effect: "xor" },
  [Op.NORX]: { mnemonic: "NORX", operands: "rrr", effect: "xor" },
  [Op.SLTX]: { mnemonic: "SLTX", operands: "rrr", effect: "xor" },
  [Op.ANDIX]: { mnemonic: "ANDIX", operands: "rri", effect: "xor" },
  [Op.ORIX]: { mnemonic: "ORIX", operands: "rri", effect: "xor" },
  [Op.SLTIX]: { mnemonic: "SLTIX", operands: "rri", effect: "xor" },
  [Op.SLLX]: { mnemonic: "SLLX", operands: "rri", effect: "xor" },
  [Op.SRLX]: { mnemonic: "SRLX", operands: "rri", effect: "xor" },
  [Op.SRAX]: { mnemonic: "SRAX", operands: "rri", effect: "xor" },
  [Op.SLLVX]: { mnemonic: "SLLVX", operands: "rrr", effect: "xor" },
  [Op.SRLVX]: { mnemonic: "SRLVX", operands: "rrr", effect: "xor" },
  [Op.SRAVX]: { mnemonic: "SRAVX", operands: "rrr", effect: "xor" },
  [Op.EXCH]: { mnemonic: "EXCH", operands: "rr", effect: "other" },
  [Op.BEQ]: { mnemonic: "BEQ", operands: "rrl", opposite: Op.BNE },
  [Op.BNE]: { mnemonic: "BNE", operands: "rrl", opposite: Op.BEQ },
  [Op.BGEZ]: { mnemonic: "BGEZ", operands: "rl", opposite: Op.BLTZ },
  [Op.BGTZ]: { mnemonic: "BGTZ", operands: "rl", opposite: Op.BLEZ },
  [Op.BLEZ]: { mnemonic: "BLEZ", operands: "rl", opposite: Op.BGTZ },
  [Op.BLTZ]: { mnemonic: "BLTZ", operands: "rl", opposite: Op.BGEZ },
  [Op.BRA]: { mnemonic: "BRA", operands: "l" },
  [Op.RBRA]: { mnemonic: "RBRA", operands: "l" },
  [Op.SWAPBR]: { mnemonic: "SWAPBR", operands: "r", effect: "other" },
  [Op.START]: { mnemonic: "START", operands: "" },
  [Op.FINISH]: { mnemonic: "FINISH", operands: "" },
  [Op.SHOW]: { mnemonic: "SHOW", operands: "r" },
  [Op.EMIT]: { mnemonic: "EMIT", operands: "r", effect: "other" },
};

export const REGISTER_COUNT = 32;
/** Addresses run from 0 to one less than this. */
export const ADDRESS_SPACE = 2 ** 28;
/** Other compilers' files may also use so many words below 0. */
export const WORDS_BELOW_ZERO = 2 ** 24;

/** The type words that `SHOW` sends before a value. */
export const OutputType = {
  signed: 0,
  unsigned: 1,
  hexadecimal: 0x10,
  string: 0x100,
  float: 0x200,
  newline: 0xff00,
} as const;

export function isBranch(op: Op): boolean {
  return INSTRUCTIONS[op].operands.endsWith("l");
}
