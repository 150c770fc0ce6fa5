// Random PISA: procedures with loops, skips, calls of every kind and output. Most of it is tame, and some of it wild.
import fc from "fast-check";
import { INSTRUCTIONS, Op } from "../../lib/pisa/instructions.ts";
import { PAL_HEADER } from "../../lib/pisa/reader.ts";
import { releasedDivide, releasedMultiply } from "../../lib/pisa/released.ts";
import { divide, multiply } from "../../lib/pisa/routines.ts";
import { Random } from "./builder/random.ts";

/** The words that such a program may use. */
export const WORDS = 8192;

export const pisaPrograms = fc.noShrink(fc.noBias(fc.integer())).map(pisaFromSeed);

const PLAIN = Object.entries(INSTRUCTIONS)
  .filter(([op, { effect }]) => effect && ![Op.SWAPBR, Op.EXCH, Op.EMIT].includes(Number(op))).map(([, it]) => it);
const ROUTINES = Object.fromEntries(
  Object.entries({ multiply, divide, releasedMultiply, releasedDivide }).map(([name, assemble]) => {
    const image = assemble();
    const label = (address) => address === 1 ? name : `${name}${address}`;
    return [name, Array.from(image.op, (_, address) => `${label(address)}: ${image.disassemble(address, label)}`)];
  }),
);
const PROCEDURES = 3;

export function pisaFromSeed(seed) {
  const random = new Random(seed);
  const wildness = random.pick([0, 0, 0.02, 0.1]);
  const isWild = () => random.chance(wildness);
  const base = random.pick([8000, 8000, 8000, "data", -8]);
  const used = new Set();
  let labels = 0;
  const register = (...others) => `$${random.pick([14, 15, 16, 17, 18, 19].filter((n) => !others.includes(`$${n}`)))}`;
  const immediate = () => random.pick([random.between(-2, 33), random.between(-(2 ** 31), 2 ** 31 - 1)]);
  const conditional = () => random.pick(["BGEZ", "BGTZ", "BLEZ", "BLTZ", "BEQ $0", "BNE $0"]);
  const around = (before, inner) => [...before, ...inner, ...before.toReversed()];

  /** Each level of nesting, and each procedure, has registers of its own. */
  const code = (level, depth) => random.several(1, 5, () => piece(level, depth)).flat();
  const piece = (level, depth) => {
    const [own, label] = [`$${22 + 2 * level + depth}`, `l${labels++}`];
    const callee = `p${random.between(level, PROCEDURES - 1)}`;
    const kind = random.pick(["plain", "plain", "plain", "memory", "memory", "skip", "loop", "call", "native", "show"]);
    if (kind === "memory") {
      const index = register();
      const [find, word] = [`ANDIX $20 ${index} ${isWild() ? -1 : 3}`, isWild() ? index : register(index)];
      return [find, `ADDI $20 ${base}`, `EXCH ${word} $20`, `ADDI $20 ${`-${base}`.replace("--", "")}`, find];
    }
    if (kind === "skip" && depth < 2) {
      const [test, landing] = [conditional(), conditional()];
      const flag = isWild() ? register() : own;
      const skip = [`${label}a: ${test} ${flag} ${label}b`, ...code(level, depth + 1)];
      return around([`ANDIX ${own} $31 ${random.pick([1, 16, 64, -4])}`], [
        ...skip,
        `${label}b: ${isWild() ? landing : test} ${flag} ${label}a`,
      ]);
    }
    if (kind === "loop" && depth < 2) {
      // Both ends may test the same, as around a skip.
      const [count, step] = random.pick([[`$0`, 2 ** 30], [`$30`, 1]]);
      return [
        `${label}a: BNE ${own} $0 ${label}b`,
        ...code(level, depth + 1),
        `ADDI ${own} ${step}`,
        `${label}b: BNE ${own} ${count} ${label}a`,
        `SUB ${own} ${count}`,
      ];
    }
    if (kind === "call" && level < PROCEDURES) {
      const jump = random.chance(0.7) ? [`${random.pick(["BRA", "RBRA"])} ${callee}`] : [
        `ADDI $2 ${callee}`,
        `ADDI $2 -${label}`,
        `${label}: SWAPBR $2`,
        "NEG $2",
        `ADDI $2 ${label}`,
        `ADDI $2 -${callee}`,
      ];
      return ["EXCH $2 $1", "ADDI $1 1", ...jump, "ADDI $1 -1", "EXCH $2 $1"];
    }
    if (kind === "native") {
      const [name, left, right] = [random.pick(Object.keys(ROUTINES)), register(), register()];
      used.add(name);
      const operands = [`XOR $6 ${left}`, isWild() ? `XOR $7 ${right}` : `ORIX $7 ${right} 1`];
      const use = `ADD ${register(left, right)} ${random.pick(["$8", "$9"])}`;
      return around(operands, [`BRA ${name}`, use, ...isWild() ? [] : [`RBRA ${name}`]]);
    }
    if (kind === "show") return [`${isWild() ? "EMIT" : "SHOW"} ${random.pick([register(), "$0", "$31"])}`];
    if (isWild()) {
      return [`${random.pick(["SWAPBR", "NEG", "ADDI"])} $${random.between(0, 31)}`.replace(/ADDI.*/, "$& 1")];
    }
    const { mnemonic, operands } = random.pick(PLAIN);
    const target = register();
    const sources = [...operands.slice(1)].map((kind) => kind === "r" ? register(isWild() || target) : immediate());
    return [[mnemonic, target, ...sources].join(" ")];
  };

  const procedures = Array.from({ length: PROCEDURES }, (_, index) => [
    `top${index}: BRA bottom${index}`,
    `p${index}: SWAPBR $2`,
    "NEG $2",
    ...code(index + 1, 0),
    `bottom${index}: BRA top${index}`,
  ]);
  const main = ["START", "ADDI $1 8100", "ADDI $30 3", "top: BNE $31 $0 again", "ADDI $31 1", "ADD $14 $31"];
  return [
    PAL_HEADER,
    ".start main",
    "data:",
    ...random.several(4, 4, () => `DATA ${immediate()}`),
    ...procedures.flat(),
    "main:",
    ...main,
    ...code(0, 0),
    ...code(0, 0),
    "again: BRA top",
    ...[...used].flatMap((name) => ROUTINES[name]),
    `; seed ${seed}\n`,
  ].join("\n");
}
