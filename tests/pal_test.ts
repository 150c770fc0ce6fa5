// What other people's .pal files do that ours do not.
import { run } from "../mod.ts";
import { assert } from "./support/assert.ts";
import { testInFolder } from "./support/command.ts";

const pal = (...lines) => [";; pendulum pal file", "START", ...lines, "FINISH"].join("\n");

Deno.test("a comma may follow an operand", () => {
  const text = pal("ADDI $1, 5", "ADD $2,$1,", "ANDX $3 , $1 ,$2 ; a, b", "ADDI $4, -a,b", "a,b: ADDI $5 1");
  assert.deepEqual(run(text).registers, { 1: 5, 2: 5, 3: 5, 4: -5, 5: 1 });
  for (const line of ["ADD , $1 $2", "ADD $1,, $2", "ADD, $1 $2", "ADDI $1 1,000"]) {
    assert.deepEqual([line, run(pal(line)).errors[0].code], [line, "pal-syntax"]);
  }
});

testInFolder("the registers that are not zero are a part of the result", {
  "a.pal": pal("ADDI $3 42", "ADDI $31 -1") + "\nl_r_x: DATA 7",
}, async ({ cli }) => {
  assert.equal((await cli("run a.pal")).out, "x = 7\n$3 = 42\n$31 = -1\n");
  const { fields, registers } = JSON.parse((await cli("run a.pal --json")).out);
  assert.deepEqual([fields, registers], [{ x: 7 }, { 3: 42, 31: -1 }]);
  assert.deepEqual(run(pal()).registers, {});
});

Deno.test("a file with non-breaking spaces runs", () => {
  assert.deepEqual(run(pal("ADDI $3 42").replaceAll(" ", "\u00a0")).registers, { 3: 42 });
});
