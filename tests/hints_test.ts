// Following a hint leads to a legal program, and a warning comes only where there is something to warn of.
import { check, compile, run } from "../mod.ts";
import { assert } from "./support/assert.ts";

const program = (body, members = "") =>
  `class B int v class P int x int y int[] a B p B q ${members} method main()\n${body}\n`;
const codes = (diagnostics) => diagnostics.map(({ code }) => code);
const codeIn = (hint) => [...hint.matchAll(/`([^`]+)`/g)].map(([, code]) => code);

Deno.test("the statements in a hint are legal, whatever the user's names", () => {
  const NAMES = ["result", "result2", "t", "t2", "f", "n"];
  const fields = `${NAMES.map((name) => `int ${name}`).join(" ")} int result3 method f(int u) skip`;
  const places = [...NAMES, ...NAMES.map((name) => `a[${name}]`), "a[result + result2]", "a[t + t2]"];
  const mistakes = places.flatMap((place) =>
    ["# -= #", "# ^= #", "# += # + 1", "uncopy int # #", "copy int a[#] #", "copy int y #", "print #", "show #", "#++"]
      .map((template) => [template.replaceAll("#", place), fields])
  );
  mistakes.push(["copy int p q", ""], ["copy int p p", ""], ["copy int p x", ""], ['show "a", x', ""]);
  mistakes.push(["local B r = nil delocal B r = r", ""]);
  mistakes.push(["local int result = 0 delocal int result = result", fields.replace("int result ", "")]);
  let tried = 0;
  for (const [body, members] of mistakes) {
    const [{ hint }] = check(program(body, members)).errors;
    for (const code of codeIn(hint).filter((code) => /\S (\S=|<=>) |^(print|show|copy)\b/.test(code))) {
      const { errors } = check(program(code.replaceAll("…", "0"), fields));
      assert.deepEqual([body, code, codes(errors)], [body, code, []]);
      tried++;
    }
  }
  assert.ok(tried > 100);
});

Deno.test("what Janus writes as a function gets the way to write it here", () => {
  const HABITS = [
    ["x += size(a)", "a.length", "x += #"],
    ["if size(a) > 0 then skip fi x = 0", "a.length", "if # > 0 then skip fi x = 0"],
    ["local int n = size(a)\ndelocal int n = 0", "a.length", "x += #"],
    ["x += a[len(a) - 1]", "a.length", "x += a[# - 1]"],
    ["x += a.size()", "a.length", "x += #"],
    ["x += top(a)", "a[a.length - 1]", "x += #"],
    ["x += empty(a)", "a.length = 0", "x += #"],
    ['error("too small")', "assert x >= 0", "#"],
    ['printf("%d\\n", x)', 'print("x is ", x, "\\n")', "#"],
    ["push(x, a)", "put x a", "#"],
    ['print "y: ", y', 'print("y: ", y)', "#"],
  ];
  for (const [body, code, mended] of HABITS) {
    const { errors } = check(program(body));
    assert.deepEqual([body, errors.length, codeIn(errors[0].hint).includes(code)], [body, 1, true]);
    assert.deepEqual(check(program(mended.replace("#", code))).errors, []);
  }
  assert.deepEqual(check(program("x += size(y) += 1 error += 1", "int size int error")).errors, []);
});

Deno.test("a warning about precedence shows both groupings, and does not fail --strict", () => {
  const GROUPINGS = {
    "y & 4 != 0": ["y & (4 != 0)", "(y & 4) != 0"],
    "y | 4 = 5": ["y | (4 = 5)", "(y | 4) = 5"],
    "0 < y ^ 1": ["(0 < y) ^ 1", "0 < (y ^ 1)"],
    "0 = y < 2": ["0 = (y < 2)", "(0 = y) < 2"],
    "y < 1 != y >= 2": ["y < 1 != (y >= 2)", "(y < 1 != y) >= 2"],
  };
  for (const [written, groupings] of Object.entries(GROUPINGS)) {
    const text = `class P int x int y method main() x += ${written}`;
    const { errors, warnings } = check(text, { strict: true });
    assert.deepEqual([errors, codes(warnings)], [[], ["precedence"]]);
    assert.deepEqual([codeIn(warnings[0].message).at(-1), codeIn(warnings[0].hint).at(-1)], groupings);
    for (const grouped of groupings) assert.deepEqual(check(program(`x += ${grouped}`)).warnings, []);
  }
  for (const clear of ["y = 0 & p = nil", "y < 1 = 0", "y = 1 | y = 2 & (y < 3)", "y & 1 && y = 3"]) {
    assert.deepEqual([clear, check(program(`x += ${clear}`)).warnings], [clear, []]);
  }
});

Deno.test("a field as an argument gets a warning only if the method can reach it, or under --strict", () => {
  const warnings = (members) => codes(check(program("call f(x)", members)).warnings);
  assert.deepEqual(warnings("method f(int u) u += y call f(u) method g() x += 1"), []);
  assert.deepEqual(warnings("method f(int u) u += x"), ["field-argument"]);
  assert.deepEqual(warnings("method f(int u) uncall g() method g() show(a[x])"), ["field-argument"]);
  const overridden =
    "class P int x method f(int u) skip method main() call f(x) class Q inherits P method f(int u) x += u";
  assert.deepEqual(codes(check(overridden).warnings), ["field-argument"]);
  const harmless = "class P int x method f(int u) u += 1 method main() call f(x)";
  assert.deepEqual(codes(check(harmless, { strict: true }).errors), ["field-argument"]);
});

Deno.test("an option that does not exist gets a warning, with the one that was meant", () => {
  const text = program("skip");
  const found = [run(text, { maxsteps: 9 }), compile(text, { uncheked: true }), check(text, { Strict: true })];
  assert.deepEqual(
    found.map(({ errors, warnings: [{ code, hint }] }) => [errors, code, hint]),
    ["maxSteps", "unchecked", "strict"].map((name) => [[], "unknown-option", `did you mean \`${name}\`?`]),
  );
  assert.deepEqual(run(text, { maxSteps: 99, engine: "auto", input: { fields: {} } }).warnings, []);
});
