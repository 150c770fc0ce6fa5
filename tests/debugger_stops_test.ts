// Where the debugger stands after a fault, a watched change or a condition, and what it shows there.
import { compile, Debugger, run } from "../mod.ts";
import { assert } from "./support/assert.ts";
import { testInFolder } from "./support/command.ts";
import { filesIn, read } from "./support/files.ts";

/** `main` starts on line 3. */
function start(fields, body, options = {}) {
  const text = `class Cell int v method set(int n) v += n\nclass P ${fields} method main()\n${body}`;
  const { session, errors } = Debugger.start(text, { heap: 2 ** 12, stack: 2 ** 12, ...options });
  assert.deepEqual(errors, []);
  return session;
}

/** A move's reason or fault, and the line where it ends. */
function go(session, motion = "continue", backwards = false) {
  const { reason, fault } = session.move(motion, { backwards });
  return `${fault?.code ?? reason} ${session.position?.line ?? "end"}`;
}

/** The changes that a move finds, each as its line, its value before, and its value after if it has one. */
function changes(session, backwards = false) {
  return session.move("continue", { backwards }).changes?.map(({ at, from, to }) =>
    [at.line, from, to].join(" ").trim()
  );
}

const valueOf = (session, expression, options) => session.inspect(expression, options).value.text;

Deno.test("every kind of fault leaves the debugger at its line, as often as it is tried", () => {
  for (const path of filesIn("tests/cases/faults", ".rplpp")) {
    const sizes = { heap: 2 ** 12, stack: 2 ** 12 };
    const [{ session }, { errors: [expected] }] = [Debugger.start(read(path), sizes), run(read(path), sizes)];
    const stands = `${expected.code} ${expected.line}`;
    assert.deepEqual([path, go(session), go(session, "step")], [path, stands, stands]);
    assert.deepEqual([go(session, "continue", true).split(" ")[0], session.steps], ["start", 0]);
  }
});

Deno.test("a fault in the first line's bound is met by a step, not before the start", () => {
  for (const reverse of [false, true]) {
    const session = start("int[] a int sum", "for i in (1..a[0]) do\nsum += i\nend", { reverse });
    assert.deepEqual([go(session, "step"), go(session, "step", true), session.steps], ["nil-access 3", "start 3", 0]);
  }
});

Deno.test("a main that does not fit on the stack is not called finished", () => {
  const session = start("int x", "local int t = 0\nlocal int u = 0\nskip\ndelocal int u = 0\ndelocal int t = 0", {
    stack: 1,
  });
  assert.deepEqual([go(session), go(session, "step", true), session.steps], ["stack-overflow 2", "start 2", 0]);
});

Deno.test("a line that fails in a bound is stopped at first, with the line before it done", () => {
  const session = start("int n int sum", "n += 2\nn -= 2\nfor i in (1..10 / n) do\nsum += i\nend");
  session.setBreakpoint("5");
  assert.deepEqual([go(session), go(session), valueOf(session, "n")], ["breakpoint 5", "division-by-zero 5", "0"]);
  assert.deepEqual([go(session, "step", true), go(session, "step"), go(session, "next")], [
    "step 4",
    "step 5",
    "division-by-zero 5",
  ]);
});

Deno.test("a bound that has changed is reported with the last pass done", () => {
  const session = start("int n", "n += 1\nfor i in (1..n) do\nn += 5\nend");
  assert.deepEqual([go(session), valueOf(session, "n")], ["loop-assertion 4", "6"]);
});

Deno.test("a watch names the line that wrote, and not one that read", () => {
  const session = start("int n int sum", "n += 3\nfor i in (1..n) do\nsum += i\nend");
  session.watch("n");
  assert.deepEqual([changes(session), changes(session), changes(session, true)], [["3 0 3"], undefined, ["3 3 0"]]);
});

Deno.test("one statement can change several watched places", () => {
  const session = start("int x int y", "x <=> y\nskip", { set: { x: 1 } });
  for (const place of ["x", "y"]) session.watch(place);
  assert.deepEqual(changes(session), ["3 1 0", "3 0 1"]);
});

Deno.test("a watch ends with its object, in both directions and without checks too", () => {
  for (const [backwards, unchecked] of [[false, false], [true, false], [false, true]]) {
    const session = start("Cell p Cell q", "new Cell p\ndelete Cell p\nnew Cell q\nq.v += 5", { unchecked });
    go(session, "step");
    session.watch("p.v");
    assert.deepEqual([changes(session, backwards), session.traps(), go(session)], [
      [backwards ? "3 0" : "4 0"],
      [],
      "finished end",
    ]);
  }
});

Deno.test("a watch ends with its local, though the word stays 0 and the next local gets it", () => {
  const session = start("int x", "local int t = 0\ndelocal int t = 0\nlocal int u = 7\nx += u\ndelocal int u = 7");
  go(session, "step");
  session.watch("t");
  assert.deepEqual([changes(session), go(session)], [["4 0"], "finished end"]);
});

Deno.test("a watch on a parameter follows the cell that was passed, past the return", () => {
  const session = start(
    "Cell p int[] a",
    "new Cell p\nnew int[2] a\ncall p::set(a[1])\na[1] += 4\na[1] -= 4\ndelete int[2] a",
  );
  session.setBreakpoint("set");
  go(session);
  session.watch("n");
  assert.deepEqual([changes(session), changes(session), changes(session)], [["6 0 4"], ["7 4 0"], ["8 0"]]);
});

Deno.test("a watch goes with its cell when `put` and `take` move the array, and ends when the cell is taken", () => {
  const grow = "for i in (1..40) do put x a end\na[0] += 7\nfor i in (1..40) do take x a end";
  const session = start("int[] a int x", `new int[1] a\n${grow}\na[0] += 1\ntake x a`);
  go(session, "step");
  session.watch("a[0]");
  assert.deepEqual([changes(session), changes(session), changes(session, true)], [["5 0 7"], ["7 7 8"], ["7 8 7"]]);
  assert.deepEqual([changes(session, true), changes(session), changes(session)], [["5 7 0"], ["5 0 7"], ["7 7 8"]]);
  assert.deepEqual(changes(session), ["8 8"]);
});

Deno.test("a length can be watched, and a row ends with its nested array", () => {
  const session = start("int[][] m int x", "new int[2][1] m\nput x m[1]\ntake x m[1]\ndelete int[2][1] m\nskip");
  go(session, "step");
  for (const place of ["m[1].length", "m[1][0]"]) session.watch(place);
  assert.deepEqual([changes(session), changes(session), changes(session)], [["4 1 2"], ["5 2 1"], ["6 1", "6 0"]]);
});

Deno.test("the additions to the language can be evaluated, also after the end", () => {
  const { session } = Debugger.start("const K = 3 class P int[][] m int x method main() new int[2][K] m x += 5");
  go(session);
  const expressions = ["m[1].length << K", "~x", "!x", "this.x", "m", "m[1][0..1]", "this"];
  const expected = ["24", "-6", "0", "5", "[[0, 0, 0], [0, 0, 0]]", "[0, 0]", "P { m: [[…], […]], x: 5 }"];
  assert.deepEqual(expressions.map((expression) => valueOf(session, expression)), expected);
  assert.equal(session.evaluate("this").value, "this = P { m: [[0, 0, 0], [0, 0, 0]], x: 5 }");
  assert.equal(session.watch("this").error.code, "usage");
});

Deno.test("a frame says when a `within` undoes its line", () => {
  const session = start("int x int y", "within\nx += 1\napply\ny += x\nend");
  session.setBreakpoint("4");
  assert.deepEqual([session.hits, session.frames()[0].isTurnedByWithin], [[1], undefined]);
  assert.deepEqual([go(session), session.frames()[0].isTurnedByWithin], ["breakpoint 4", true]);
});

Deno.test("stepping by instructions, and turning around in a statement, misleads no watch", () => {
  const body = "new Cell p\np.v += 1\np.v -= 1\ndelete Cell p";
  const session = start("Cell p", body);
  go(session, "step");
  const first = session.steps;
  session.watch("p.v");
  const seen = [];
  for (let pause = {}; pause.reason !== "finished" && session.position;) {
    const hasMoved = session.steps > first && !pause.change;
    if (hasMoved && session.steps % 7 === 0) {
      for (const backwards of [true, false]) session.move("instruction", { backwards });
    }
    pause = session.move("instruction");
    if (pause.change) seen.push([pause.change.at.line, pause.change.to]);
  }
  assert.deepEqual(seen, [[4, "1"], [5, "0"], [6, undefined]]);
});

Deno.test("a breakpoint on a method is hit once for each call, though the method is all one loop", () => {
  const session = start("int x", "call add()\nuncall add()\nmethod add() for i in (1..3) do\nx += i\nend");
  session.setBreakpoint("add");
  assert.deepEqual([go(session), go(session), go(session)], ["breakpoint 5", "breakpoint 6", "finished end"]);
  assert.deepEqual([go(session, "continue", true), valueOf(session, "i")], ["breakpoint 6", "3"]);
});

Deno.test("a condition finds one pass of a long loop, from either end", () => {
  const session = start("int sum", "for i in (1..30000) do\nsum += i\nend");
  session.setBreakpoint("4", { condition: "i = 22222" });
  for (const backwards of [false, true]) {
    assert.deepEqual([go(session, "continue", backwards), valueOf(session, "i")], ["breakpoint 4", "22222"]);
    assert.equal(go(session, "continue", backwards), backwards ? "start 3" : "finished end");
  }
});

Deno.test("a condition is checked where its line is, and one without a value stops", () => {
  const session = start("int[] a", "new int[2] a\nfor i in (0..3) do\nskip\nend");
  const codes = ["i = 1", "a", "a[0] +"].map((condition) => session.setBreakpoint("3", { condition }).error.code);
  assert.deepEqual(codes, ["unknown-name", "type-mismatch", "unexpected-token"]);
  session.setBreakpoint("5", { condition: "a[i] = 9" });
  assert.deepEqual([session.move("continue").conditionError.code, valueOf(session, "i")], ["out-of-bounds", "2"]);
});

Deno.test("a breakpoint inside a routine is hit after the loop that calls it has been translated", () => {
  const { text } = compile("class P int sum method main() for i in (100000..-1) do sum += i / 7 end");
  const lines = text.split("\n");
  const routine = lines.findIndex((line) => line.startsWith("divide"));
  // The first `NEG` is the link's. The next is that of a negative operand.
  const line = lines.findIndex((line, index) => index > routine + 1 && /\bNEG\b/.test(line)) + 1;
  const { session } = Debugger.start(text, {});
  session.setBreakpoint(String(line));
  assert.equal(go(session), `breakpoint ${line}`);
  assert.ok(session.steps > 1e6);
});

Deno.test("values have types, and children that come a page at a time", () => {
  const session = start("Cell[] cells int[] a", "new Cell[2] cells\nnew Cell cells[1]\nnew int[1000] a\na[999] -= 1");
  go(session);
  const [cells, a] = session.children(session.variables().value.object);
  assert.deepEqual([cells.type, cells.text, a.contents.count], ["Cell[]", "[nil, Cell { v: 0 }]", 1000]);
  assert.match(a.text, /^\[(0, )+… 9\d\d more\]$/);
  const page = session.children(a, { start: 998, count: 5, radix: 16 });
  assert.deepEqual(page.map(({ expression, text }) => [expression, text]), [["this.a[998]", "0x0"], [
    "this.a[999]",
    "0xffffffff",
  ]]);
  assert.deepEqual([session.children(a, { start: 2000 }), session.children(page[0])], [[], []]);
  session.watch(page[1]);
  assert.deepEqual(changes(session, true), ["6 -1 0"]);
});

Deno.test("a range has both its ends, in either order", () => {
  const session = start("int[] a", "new int[300] a\nfor i in (0..299) do a[i] += i end");
  go(session);
  const shown = ["a[10..12]", "a[a[2] .. a[1] - 1]", "a[0..300]", "a[1..]", "a[0][1..2]", "1 + a[1..2]"]
    .map((range) => session.evaluate(range)).map(({ value, error }) => value ?? error.code);
  assert.deepEqual(shown, [
    "a[10..12] = [10, 11, 12]",
    "a[a[2] .. a[1] - 1] = [2, 1, 0]",
    "out-of-bounds",
    "unexpected-token",
    "type-mismatch",
    "usage",
  ]);
  assert.match(session.evaluate("a[0..299]").value, / 299\n\]$/);
});

const LONG = `class P
    int[] a
    method fill(int[] cells, int n)
        for i in (0..n) do
            cells[i] += i
        end
    method main()
        new int[5000] a
        local int t = 255
        call fill(a, 4999)
        t += 1
        delocal int t = 256
`;

testInFolder("conditions, ranges, formats and a watch in the caller", { "a.rplpp": LONG }, async ({ cli }) => {
  const commands =
    "b 5 if i = 4000; b 5 if; c; locals; p/x cells[16..17]; p/q n; up 5; p /t t; watch t; d 1; c; c; info b";
  const { out } = await cli("debug a.rplpp", commands.replaceAll("; ", "\n"));
  assert.deepEqual(out.split("\n").filter((line) => !/^(=>|P\.|$)/.test(line)), [
    "Breakpoint 1 at a.rplpp:5 if i = 4000",
    "Usage: break WHERE [if EXPR]",
    "Breakpoint.",
    "cells = [0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15, 16, 17, … 4,982 more]",
    "n = 4999",
    "i = 4000",
    "cells[16..17] = [0x10, 0x11]",
    "The formats are /x for hexadecimal, /t for binary and /d for decimal.",
    "t = 0b11111111",
    "Watch 2: t = 255",
    "Removed 1.",
    "Watch 2: t goes from 255 to 256 at a.rplpp:11",
    "Watch 2: t ends as 256 at a.rplpp:12; the watch is removed",
    out.match(/The program has finished.*/)[0],
    "There are no breakpoints or watches.",
  ]);
});
