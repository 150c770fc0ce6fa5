// Each analysis and rewrite by itself. That they keep a program's meaning is for the generated programs to show.
import { sourceOf } from "../lib/api/program.ts";
import { checkSource } from "../lib/check/check.ts";
import { bodiesOf, forEachStatement } from "../lib/check/tree.ts";
import { optimise } from "../lib/optimise/optimise.ts";
import { LoopUsage } from "../lib/optimise/residents.ts";
import { compile, run } from "../mod.ts";
import { assert } from "./support/assert.ts";

const program = (body, members = "") =>
  `class P int x int y int z int[] a int[] b int[][] m P p ${members}\nmethod main()\n${body}`;

/** `main` as the code generator gets it. */
function optimised(body, members) {
  const source = sourceOf(program(body, members));
  const { accepted, errors } = checkSource(source);
  assert.deepEqual(errors, []);
  const { graph, effects, bodyOf } = optimise(accepted.program, false);
  const methods = [...graph.calls.keys()].map(([{ name }]) => name);
  return { source, effects, methods, body: bodyOf(accepted.program.main, false) };
}

Deno.test("a small method is written out, unless the call could change what its arguments mean", () => {
  const left = (body, members) => optimised(body, members).methods.slice(1);
  const bump = "method bump(int u) u += 1";
  assert.deepEqual(left("call bump(x) uncall p::bump(a[y])", bump), []);
  assert.deepEqual(left("call bump(a[a[0]])", bump), ["bump"]);
  assert.deepEqual(left("call bump(x + 1)", bump), ["bump"]);
  assert.deepEqual(left("call p::swap()", "P q method swap() p <=> q"), ["swap"]);
  assert.deepEqual(left("call p::f()", "method f() x += p = this"), ["f"]);
  assert.deepEqual(left("call f()", "method f() if x then call f() fi x"), ["f"]);
  assert.deepEqual(left("call f()", "method f() for i in (0..1) do x += i end"), ["f"]);
  assert.deepEqual(left("call f() class Q inherits P method f() y += 1", "method f() x += 1"), ["f"]);
});

Deno.test("a larger method is written out only where it runs often", () => {
  const members = `method f() ${"x += y + z ".repeat(5)}`;
  assert.deepEqual(optimised("call f() call f()", members).methods, ["main", "f"]);
  assert.deepEqual(optimised("for i in (1..9) do call f() call f() end", members).methods, ["main"]);
});

Deno.test("a method that is written out keeps its faults, its chain of calls and its steps", () => {
  const members = "\nmethod inner(int u, int v) if u = 1 then y += v fi u = v\nmethod outer() uncall inner(x, 7)";
  const { errors: [fault] } = run(program("call outer()", members), { set: { x: 7 } });
  assert.deepEqual([fault.code, fault.line], ["if-assertion", 2]);
  assert.equal(fault.labels[0].message, "false here: u is 7");
  assert.deepEqual(fault.notes, [
    "in P.inner, running backwards, uncalled at program.rplpp:3",
    "in P.outer, called at program.rplpp:5",
  ]);
  const text = program("call f()", "method f() y += z");
  assert.doesNotMatch(compile(text).text, /method P\.f/);
  assert.ok(run(text, { stats: true }).stats.methods.some(({ name }) => name === "P.f"));
});

Deno.test("what both ends compute is kept, if nothing between them can change it", () => {
  const kept = (text) => {
    const { source, body } = optimised(text, "method f() z += x % y");
    const keeps = [];
    forEachStatement(body, ({ kind, entry }) => kind === "keep" && keeps.push(source.quote(entry.expression.span)));
    return keeps;
  };
  assert.deepEqual(kept("local int t = x / y z += t delocal int t = x / y"), ["x / y"]);
  assert.deepEqual(kept("local int t = x / y y += t delocal int t = x / y"), []);
  assert.deepEqual(kept("if a[x] = 0 then z += 1 fi a[x] = 0"), ["a[x]"]);
  assert.deepEqual(kept("if a[x] = 0 then b[y] += 1 fi a[x] = 0"), []);
  assert.deepEqual(kept("call f() a[z] += 1 uncall f()"), ["x % y"]);
  assert.deepEqual(kept("call f() x += z uncall f()"), []);
  assert.deepEqual(kept("a[z] += x % y b[z] -= x % y"), []);
});

Deno.test("a loop's residents are what it cannot change, or can reach in one way only", () => {
  const residents = (text, room = 9) => {
    const { source, effects, body } = optimised(`for i in (0..9) do ${text} end`, "method g() if z then call g() fi z");
    const loop = bodiesOf(body[0])[0][0];
    return new LoopUsage(loop).residents(effects, room, () => false)
      .map(({ how, place }) => `${how} ${source.quote(place.span)}`).sort();
  };
  assert.deepEqual(residents("x += a[i]"), ["copy a", "moved x", "size a"]);
  assert.deepEqual(residents("x += a[i] + a[i + 1]", 1), ["copy a"]);
  assert.deepEqual(residents("x += 1 p.x += 1"), ["copy p"]);
  assert.deepEqual(residents("a <=> b x += a[i]"), ["moved a", "moved b", "moved x"]);
  assert.deepEqual(residents("z += 1 z += 1 z += 1 call g()"), []);
  assert.deepEqual(residents("m[0][i] += 1"), ["copy m", "copy m[0]", "size m", "size m[0]"]);
  // The update would fault rather than change what it reads; but not if it may skip the reading.
  assert.ok(residents("a[i] += b[0]").includes("copy b[0]"));
  assert.ok(!residents("a[i] += i && b[0]").includes("copy b[0]"));
});

Deno.test("a check stays only where it is the first in its direction", () => {
  const checks = (body) => compile(program(body)).text.match(/ fault$/gm).length;
  assert.equal(checks("x += a[y] z += a[y] x += a[y]"), checks("x += a[y]"));
  assert.equal(checks("x += a[y] a <=> b x += a[y]"), 2 * checks("x += a[y]"));
  assert.equal(checks("x += a[y] if p != nil then z += p.y fi p != nil"), checks("x += a[y]"));
  // Forwards the first may have been skipped, but backwards the second has come before it.
  assert.equal(checks("if z then x += a[y] fi z x += a[y]"), 1.5 * checks("x += a[y]"));
});

Deno.test("a branch on constants settles nothing, and leaves no mark in the code", () => {
  assert.equal(run(program("if 7 != 0 then x += 1 fi 7 != 0")).fields.x, 1);
});
