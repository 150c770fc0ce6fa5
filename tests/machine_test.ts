// The VM on hand-written and random PISA.
import fc from "fast-check";
import { INSTRUCTIONS, Op } from "../lib/pisa/instructions.ts";
import { PAL_HEADER, readPal } from "../lib/pisa/reader.ts";
import { startMachine } from "../lib/run/program.ts";
import { Machine } from "../lib/vm/machine.ts";
import { run } from "../mod.ts";
import { assert } from "./support/assert.ts";
import { read } from "./support/files.ts";
import { loadProgram, stateOf } from "./support/machines.ts";
import { property } from "./support/property.ts";

const pal = (lines) => `${PAL_HEADER}\n${lines.replaceAll(" / ", "\n")}\n`;
const machineOn = (lines, engine) => new Machine(readPal(pal(lines)).image, engine, 1024);

Deno.test("each instruction does what PISA says, and is undone backwards", () => {
  const effects = {
    "ADD $1 $2": -7,
    "SUB $1 $2": 17,
    "XOR $1 $2": -15,
    "ADDI $1 0x10": 21,
    "XORI $1 010": 13,
    "NEG $1": -5,
    "RL $1 31": -(2 ** 31) + 2,
    "RR $1 1": -(2 ** 31) + 2,
    "RLV $1 $3": 20,
    "RRV $1 $3": 2 ** 30 + 1,
    "ANDX $1 $2 $2": -15,
    "ORX $1 $2 $3": -13,
    "NORX $1 $2 $3": 12,
    "SLTX $1 $2 $3": 4,
    "ANDIX $1 $2 255": 241,
    "ORIX $1 $3 1": 6,
    "SLTIX $1 $3 2": 5,
    "SLLX $1 $3 3": 21,
    "SRLX $1 $2 28": 10,
    "SRAX $1 $2 2": -8,
    "SLLVX $1 $3 $3": 13,
    "SRLVX $1 $2 $3": 2 ** 30 - 8,
    "SRAVX $1 $2 $3": -8,
    "exch $1 $4": 99,
  };
  for (const [instruction, result] of Object.entries(effects)) {
    const machine = machineOn(
      `ADDI $1 5 / ADDI $2 -12 / ADDI $3 2 / ADDI $4 w / ${instruction} / FINISH / w: / DATA 99`,
    );
    const first = stateOf(machine);
    assert.equal(machine.run(), "finished");
    assert.deepEqual([instruction, machine.registers[1], machine.steps], [instruction, result, 5]);
    machine.rewind(5);
    assert.deepEqual(stateOf(machine), first);
  }
});

Deno.test("a subroutine runs backwards under RBRA, and the run begins at .start", () => {
  const { fields, steps } = run(pal(
    ".start go / l_r_x: DATA 0 / top: BRA end / f: SWAPBR $2 / NEG $2 / ADDI $1 3 / end: BRA top / " +
      "go: START / RBRA f / BRA f / RBRA f / ADDI $3 l_r_x / EXCH $1 $3 / FINISH",
  ));
  assert.deepEqual({ fields, steps }, { fields: { x: -3 }, steps: 27 });
});

Deno.test("output comes as a type and a value", () => {
  const send = (...words) => words.map((word) => `XORI $1 ${word} / SHOW $1 / XORI $1 ${word}`).join(" / ");
  const items = send(0, -5, 1, -1, 0x10, 255, 0x200, 0x3fc00000, 0x100, 0x64636261, 0xa9c3, 0xff00);
  assert.equal(run(pal(`${items} / ADDI $1 42 / EMIT $1 / FINISH`)).output, "-54294967295ff1.500000abcdé\n00000042\n");
});

const register = fc.integer({ min: 0, max: 7 }).map((number) => `$${number}`);
const immediate = fc.oneof(fc.integer({ min: -2, max: 33 }), fc.integer());
const plain = Object.entries(INSTRUCTIONS)
  .filter(([op, { effect }]) => effect && ![Op.SWAPBR, Op.EXCH].includes(Number(op)))
  .map(([, { mnemonic, operands }]) =>
    fc.tuple(...[...operands].map((kind) => kind === "r" ? register : immediate)).map((written) => () =>
      `${mnemonic} ${written.join(" ")}`
    )
  );
/** Through a few addresses, which are often the same and now and then wild. */
const exchange = fc.tuple(register, register, fc.constantFrom(3, 3, 3, 7, 7, -1), fc.integer({ min: 900, max: 902 }))
  .map(([word, index, mask, base]) => () =>
    `ANDIX $8 ${index} ${mask} / ADDI $8 ${base} / EXCH ${word} $8 / XOR $8 $8`
  );
const { code } = fc.letrec((tie) => ({
  code: fc.array(
    fc.oneof(
      { maxDepth: 3 },
      { arbitrary: fc.oneof(...plain), weight: 5 },
      { arbitrary: exchange, weight: 3 },
      tie("skip"),
    ),
    { maxLength: 7 },
  )
    .map((parts) => (labels) => ["ADDI $0 0", ...parts.map((part) => part(labels))].join(" / ")),
  /** The landing is taken only if the code between has left the condition alone, or was skipped. */
  skip: fc.tuple(fc.constantFrom("BGEZ", "BGTZ", "BLEZ", "BLTZ", "BEQ $9", "BNE $9"), register, tie("code"), fc.nat(9))
    .map(([branch, tested, body, luck]) => (labels) => {
      const label = labels.next++;
      const [flag, copy] = luck > 0 ? [`$${10 + label % 20}`, `XOR $${10 + label % 20} ${tested}`] : [tested, "NEG $9"];
      return `${copy} / a${label}: ${branch} ${flag} b${label} / ${
        body(labels)
      } / b${label}: ${branch} ${flag} a${label}`;
    }),
}));

property("both tiers agree on random code, wild or not", 150, fc.tuple(code, fc.nat(5000)), ([body, pause]) => {
  const loop = `top: BNE $31 $9 again / ADDI $31 1 / ADD $1 $31 / ${body({ next: 0 })} / again: BRA top`;
  const [interpreted, translated] = ["interpreter", "wasm"].map((engine) => {
    const machine = machineOn(loop, engine);
    let output = "";
    machine.output.write = (text) => output += text;
    return [pause, 5000].map((budget) => ({ halt: machine.run(budget), output, ...stateOf(machine) }));
  });
  assert.deepEqual(translated, interpreted);
});

Deno.test("`auto` interprets a short run, and translates nearly all of a long one", () => {
  const shareTranslated = (n) => {
    const machine = startMachine(loadProgram(read("examples/linked-list.rplpp")), { set: { count: n } });
    assert.equal(machine.run(), "finished");
    return machine.translatedSteps / machine.steps;
  };
  assert.equal(shareTranslated(5), 0);
  assert.ok(shareTranslated(100_000) > 0.95);
});
