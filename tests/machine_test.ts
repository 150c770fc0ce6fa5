// The VM on hand-written PISA.
import { PAL_HEADER, readPal } from "../lib/pisa/reader.ts";
import { run } from "../mod.ts";
import { assert } from "./support/assert.ts";
import { newMachine, stateOf } from "./support/machines.ts";

const pal = (lines) => `${PAL_HEADER}\n${lines.replaceAll(" / ", "\n")}\n`;
const machineOn = (lines, engine) => newMachine(readPal(pal(lines)).image, engine, { used: 1024 });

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
