import { compile, Debugger } from "../mod.ts";
import { assert } from "./support/assert.ts";
import { testInFolder } from "./support/command.ts";

const PROGRAM = `class P
    int x
    int[] a
    method add(int to, int n)
        to += n
        to += 1
    method main()
        new int[2] a
        local int t = 5
        call add(a[1], t)
        print("half")
        uncall add(x, t)
        delocal int t = 5
`;

const start = (text = PROGRAM, options = {}) => Debugger.start(text, options).session;

function linesOf(session, motion, backwards = false) {
  const lines = [];
  while (session.move(motion, { backwards }).reason === "step") lines.push(session.position.line);
  return lines;
}

Deno.test("step goes into calls and next over them, both ways", () => {
  const session = start();
  assert.deepEqual(linesOf(session, "step"), [9, 10, 5, 6, 11, 12, 6, 5, 13]);
  assert.deepEqual(linesOf(session, "step", true), [13, 5, 6, 12, 11, 6, 5, 10, 9, 8]);
  assert.deepEqual(linesOf(session, "next"), [9, 10, 11, 12, 13]);
  assert.deepEqual(linesOf(session, "next", true), [13, 12, 11, 10, 9, 8]);
});

Deno.test("a breakpoint on a method stops in calls and uncalls, and finish leaves them", () => {
  const session = start();
  session.setBreakpoint("P.add");
  const after = (motion, backwards) => {
    session.move(motion, { backwards });
    return session.frames().map(({ line, isInverted }) => isInverted ? -line : line);
  };
  assert.deepEqual([after("continue"), after("finish"), after("continue")], [[5, 10], [11], [-6, 12]]);
  assert.deepEqual([after("finish", true), after("continue", true)], [[12], [5, 10]]);
});

Deno.test("a watch going backwards finds who set a value", () => {
  const session = start();
  session.move("continue");
  session.watch("a[1]");
  const { from, to, at } = session.move("continue", { backwards: true }).change;
  assert.deepEqual([from, to, at.line, session.evaluate("to * n").value], ["6", "5", 6, "to * n = 25"]);
});

Deno.test("a fault stops at its line, before any effect, and the run can go back from there", () => {
  const session = start(PROGRAM.replace("delocal int t = 5", "delocal int t = 4"));
  assert.equal(session.move("continue").fault.code, "local-mismatch");
  assert.deepEqual([session.position.line, session.evaluate("t").value], [13, "t = 5"]);
  assert.equal(session.move("continue", { backwards: true }).reason, "start");
  assert.deepEqual([session.steps, session.evaluate("a").value], [0, "a = nil"]);
});

Deno.test("output is taken back when it is stepped over", () => {
  const events = [];
  const session = start(PROGRAM, { onOutput: (...event) => events.push(event) });
  session.move("continue");
  session.seek(0);
  assert.deepEqual(events, [["half", false], ["half", true]]);
});

Deno.test("looking at a run in the middle of an item of output loses none of it", () => {
  let length = 0;
  const session = start("class P int x method main() x += 1 show(x) show(x)", {
    onOutput: (text, isUndone) => length += isUndone ? -text.length : text.length,
  });
  const lengths = [false, true].map((backwards) => {
    for (let { reason } = session.move("continue", { backwards, budget: 3 }); reason === "running";) {
      session.frames();
      reason = session.resume(3).reason;
    }
    return length;
  });
  assert.deepEqual(lengths, [14, 0]);
});

Deno.test("a bad request is answered, not thrown", () => {
  const session = start();
  const answers = [
    session.evaluate("a[0]"),
    session.evaluate("x +"),
    session.evaluate("y"),
    session.watch("x + 1"),
    session.setBreakpoint("99"),
  ];
  assert.deepEqual(answers.map(({ error }) => error.code), [
    "nil-access",
    "unexpected-token",
    "unknown-name",
    "usage",
    "bad-breakpoint",
  ]);
});

Deno.test("a billion steps there and back need no history", () => {
  const session = start("class P int x method main()\nfor i in (1..20000000) do\nx += i\nend\nx += 1");
  session.setBreakpoint("5");
  assert.equal(session.move("continue", { budget: 1000 }).reason, "running");
  assert.equal(session.resume().reason, "breakpoint");
  assert.ok(session.steps > 1e9);
  assert.equal(session.move("continue", { backwards: true }).reason, "start");
  assert.equal(session.evaluate("x").value, "x = 0");
});

Deno.test("a .pal is stepped by instruction, but not back over EMIT", () => {
  const session = start(";; pendulum pal file\nADDI $1 7\nEMIT $1\nADDI $1 2\nFINISH");
  session.move("step");
  assert.deepEqual([session.evaluate("$1").value, session.processor().instruction], ["$1 = 7", "EMIT   $1"]);
  session.move("continue");
  assert.deepEqual([session.move("continue", { backwards: true }).reason, session.position.line], ["irreversible", 4]);
});

testInFolder("commands can be piped in, and an empty line repeats", {
  "a.rplpp": PROGRAM,
  "a.pal": compile(PROGRAM).text,
}, async ({ cli }) => {
  const { out, status } = await cli("debug a.rplpp", "b 12\nc\ns\n\nlocals\nbt\nheap\nstpe\nq\np x\n");
  assert.equal(status, 0);
  assert.deepEqual(out.replace(/@\d+/, "@").split("\n").slice(2), [
    "Breakpoint 1 at a.rplpp:12",
    "half",
    "Breakpoint.",
    "P.main at a.rplpp:12",
    "=>  12          uncall add(x, t)",
    "P.add at a.rplpp:6 (inside an uncall: this line is about to be undone)",
    "=>   6          to += 1",
    "P.add at a.rplpp:5 (inside an uncall: this line is about to be undone)",
    "=>   5          to += n",
    "to = -1",
    "n = 5",
    "#0  P.add at a.rplpp:5 (inside an uncall: this line is about to be undone)",
    "#1  P.main at a.rplpp:12",
    "1 live block; 33,554,424 words free in 22 blocks",
    "@  8 words  int[2] [0, 6]",
    "There is no command `stpe`; did you mean `step`?",
    "",
  ]);
  assert.match((await cli("debug a.pal", "si 2\nregisters\n")).out, /PC = 2 .* steps = 2\n\$1 = \d+\n/);
});

Deno.test("a .pal goes back to its very first instruction", () => {
  const session = start(compile(PROGRAM).text);
  for (const motion of ["instruction", "continue"]) {
    session.move(motion);
    assert.equal(session.move("continue", { backwards: true }).reason, "start");
    assert.deepEqual([session.steps, session.processor().pc], [0, 0]);
  }
});

Deno.test("a motion that does not exist is not taken for another", () => {
  assert.throws(() => start().move("reverse-step"), RangeError);
});

const FILES = {
  "box.rplpp": "class Box\nint value\nmethod add(int n)\nvalue += n\nvalue += 1\n",
  "main.rplpp": "class P\nBox box\nmethod main()\nlocal int t = 5\nnew Box box\ncall box::add(t)\ndelocal int t = 5\n",
};

testInFolder("lines are of the current file, and `up` reaches the caller", FILES, async ({ cli }) => {
  const commands = [
    "b 5",
    "b ./box.rplpp:5",
    "b 0",
    "w box",
    "d 3",
    "info breakpoints",
    "c 2",
    "p t",
    "up",
    "p t + 1",
    "up",
  ];
  const { out } = await cli("debug box.rplpp main.rplpp", commands.join("\n"));
  assert.match(out, /This watches the reference/);
  assert.match(out, /Removed 3.\nBreakpoint 1 at main.rplpp:5\nBreakpoint 2 at box.rplpp:5\nBreakpoint.\n/);
  assert.match(
    out,
    /bad-breakpoint[^]*unknown-name[^]*P.main at main.rplpp:6\n.*\nt \+ 1 = 6\nThere is no call further out/,
  );
});

testInFolder("a reverse run is not called an uncall", FILES, async ({ cli }) => {
  assert.match((await cli("debug box.rplpp main.rplpp --reverse")).out, /main.rplpp:7 \(in reverse: /);
});
