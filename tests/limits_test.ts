// Big programs work, and past each limit the refusal is clear. None of this is timed: a quadratic pass would hang.
import { LIMITS } from "../lib/diagnostics/limits.ts";
import { check, compile, Debugger, run } from "../mod.ts";
import { assert } from "./support/assert.ts";
import { execute, testInFolder } from "./support/command.ts";
import { nested, NESTINGS } from "./support/nestings.ts";

const program = (body, members = "") =>
  `class P int x int y int[] a P p ${members} method f(int u) u += 1 method main()\n${body}`;
const times = (count, part, separator = "\n") => Array.from({ length: count }, (_, i) => part(i)).join(separator);
const outcome = (text, options) => {
  const { errors, fields } = run(text, options);
  return errors[0]?.code ?? fields.x;
};

Deno.test("a sum of 10,000 terms", () => {
  assert.equal(outcome(program(`new int[4] a a[3] += 2 x += ${times(10_000, (i) => `a[y + ${i % 4}]`, " + ")}`)), 5000);
});

Deno.test("1,000 fields, all passed to one call", () => {
  const names = (prefix, separator) => times(1000, (i) => `${prefix}${i}`, separator);
  const members = `${names("int f", " ")} method g(${names("int u", ",")}) ${times(1000, (i) => `u${i} += ${i}`)}`;
  assert.equal(
    outcome(program(`construct P q call g(${names("f", ",")}) destruct q x += ${names("f", "+")}`, members)),
    499_500,
  );
});

Deno.test("an `if` around more than 50,000 words keeps its branches and checks within PendVM's reach", () => {
  const text = program(
    `new int[1] a if y = 0 then\n${times(3000, () => "a[y] += 1 x += a[y] * 1000 / 1000")}\nfi x != 0 x += a[y]`,
  );
  assert.equal(outcome(text), 4_504_500);
  assert.equal(outcome(text, { set: { y: 1 } }), "out-of-bounds");
  const words = compile(text).text.split("\n").filter((line) => /^[^;]/.test(line));
  const addresses = new Map(words.map((line, address) => [line.split(":")[0], address]));
  assert.ok(words.length > 50_000);
  words.forEach((line, address) => {
    const label = / B(?!RA)\w+ .* (\w+)$/.exec(line)?.[1];
    if (label) assert.ok(Math.abs(addresses.get(label) - address) <= 32_767, line);
  });
});

Deno.test("past the first thousand, allocations take fewer words, and still work", () => {
  const allocating = (pairs) => program(times(pairs, () => "new P p x += 1 delete P p"));
  const [one, two, many, more] = [1, 2, 501, 502].map((pairs) => compile(allocating(pairs)).text.split("\n").length);
  assert.ok(more - many < 0.8 * (two - one));
  assert.equal(outcome(allocating(510)), 510);
});

Deno.test("a chain of 10,000 methods", () => {
  assert.equal(
    outcome(program("call m0()", `${times(10_000, (i) => `method m${i}() call m${i + 1}()`)} method m10000() x += 1`)),
    1,
  );
});

Deno.test("nesting up to the limit, in the stack of a browser's worker", async () => {
  // Chromium's workers have some 490 kB.
  const { out, err } = await execute(Deno.execPath(), [
    "run",
    "--v8-flags=--stack-size=470",
    "tests/support/nestings.ts",
  ]);
  assert.deepEqual([out, err], [Object.keys(NESTINGS).map((name) => `${name} 1\n`).join(""), ""]);
});

Deno.test("nesting up to the limit, in the debugger", () => {
  for (const name of ["operators", "local", "for"]) {
    assert.equal(Debugger.start(nested(name, LIMITS.nesting - 3)).session.move("continue").reason, "finished");
  }
});

Deno.test("nesting past the limit", () => {
  for (const name of Object.keys(NESTINGS)) {
    assert.match(run(nested(name, 2 * LIMITS.nesting)).errors[0].message, /nest more than 1000 deep/, name);
  }
});

Deno.test("a caller that has used up the stack gets an error, and no exception", () => {
  const text = nested("parentheses", LIMITS.nesting - 3);
  const fromDeepWithin = () => {
    try {
      return fromDeepWithin();
    } catch {
      return check(text);
    }
  };
  assert.deepEqual(fromDeepWithin().errors.map(({ code }) => code), ["too-deep"]);
});

Deno.test("ancestors up to the limit, and past it", () => {
  const family = (count) =>
    `class C0 int x ${times(count, (i) => `class C${i + 1} inherits C${i}`)} method main() x += 1`;
  assert.equal(outcome(family(LIMITS.nesting)), 1);
  assert.deepEqual(run(family(5 * LIMITS.nesting)).errors.map(({ code }) => code), ["too-deep"]);
});

Deno.test("a source that is too long, or has too many errors", () => {
  assert.equal(outcome(program(" ".repeat(LIMITS.sourceLength))), "too-large");
  assert.match(run(program(`x += 0${"+y".repeat(LIMITS.tokens / 2)}`)).errors[0].message, /4,194,304 tokens/);
  const { errors } = run(program(times(2 * LIMITS.problems, () => "x = 1")));
  assert.deepEqual([errors.length, errors.at(-1).code], [LIMITS.problems + 1, "too-many-errors"]);
});

testInFolder("a file that is too large", { "a.pal": "" }, async ({ cli, folder }) => {
  Deno.truncateSync(`${folder}/a.pal`, LIMITS.fileBytes + 1);
  assert.match((await cli("run a.pal")).err, /larger than 256 MiB/);
});

Deno.test("the heap holds millions of objects, and a huge array is a fault", () => {
  const fill = program(
    "new P[x] all for i in (0..x - 1) do new P all[i] end for i in (x - 1..0) do delete P all[i] end delete P[x] all",
    "P[] all",
  );
  assert.equal(outcome(fill, { set: { x: 2_000_000 } }), 2_000_000);
  for (const unchecked of [false, true]) {
    assert.equal(outcome(program("new int[2147483647] a"), { unchecked }), "out-of-memory");
    assert.equal(outcome(program("new int[x] a"), { unchecked, set: { x: 2 ** 31 - 1 } }), "out-of-memory");
    assert.equal(outcome(program("new int[x] a"), { unchecked, heap: 2, set: { x: 2 ** 31 - 1 } }), "out-of-memory");
  }
});

Deno.test("the largest heap and stack fit together, and larger ones are refused", () => {
  assert.equal(outcome(program("new P p x += 1"), { heap: LIMITS.heapWords, stack: LIMITS.stackWords }), 1);
  assert.equal(outcome(program("skip"), { heap: LIMITS.heapWords + 1 }), "usage");
  assert.equal(outcome(program("skip"), { stack: LIMITS.stackWords + 1 }), "usage");
});

Deno.test("endless recursion is a fault, with a short chain of calls", () => {
  const [{ code, notes }] = run(program("call g()", "method g() call h() method h() call g()")).errors;
  assert.equal(code, "stack-overflow");
  assert.ok(notes.length <= 12);
});

Deno.test("endless output that is being kept is a fault", () => {
  assert.equal(outcome(program(`from x = 0 loop x += 1 print("${"-".repeat(4000)}") until 0`)), "output-limit");
});

Deno.test("20,000 calls of one method, a chain of 5,000 that each allocate, and 10,000 arguments", () => {
  assert.equal(outcome(program(`local int t = 0 ${times(20_000, () => "call f(t)")} x <=> t delocal t = 0`)), 20_000);
  const chain = times(5000, (i) => `method m${i}() construct C${i} c call m${i + 1}() destruct c`);
  assert.equal(
    outcome(`${times(5000, (i) => `class C${i}`)} ${program("call m0()", `${chain} method m5000() x += 1`)}`),
    1,
  );
  const names = (prefix, separator) => times(10_000, (i) => `${prefix}${i}`, separator);
  const members = `${names("int f", " ")} method g(${names("int u", ",")}) u9999 += 7`;
  assert.equal(outcome(program(`call g(${names("f", ",")}) x += f9999`, members)), 7);
});

const LONG_LIST = `class N N next class P N head int n method main()
  for i in (1..n) do local N t = nil new N t t.next <=> head head <=> t delocal N t = nil end`;

testInFolder("a result with too many objects to keep is still shown", { "a.rplpp": LONG_LIST }, async ({ cli }) => {
  const command = `run a.rplpp --set n=${LIMITS.resultEntries + 1}`;
  assert.match((await cli(command)).out, /N \{…\}[^]*n = 4194305/);
  const { status, out } = await cli(`${command} --json`);
  assert.deepEqual([status, JSON.parse(out).errors[0].code], [3, "output-limit"]);
});
