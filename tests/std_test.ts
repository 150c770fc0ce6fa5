// Each module of the standard library against a plain model, on random operations that are called or uncalled.
import fc from "fast-check";
import { STANDARD_MODULES } from "../lib/std/embedded.ts";
import { check, compile, format, run } from "../mod.ts";
import { assert } from "./support/assert.ts";
import { assertAllZero } from "./support/expectations.ts";
import { filesIn, read, ROOT } from "./support/files.ts";
import { property } from "./support/property.ts";

Deno.test("the embedded modules are the .rplpp files", () => {
  const modules = filesIn("lib/std", ".rplpp").map((path) => [path.slice("lib/".length, -".rplpp".length), read(path)]);
  if (!Deno.env.get("UPDATE")) return assert.deepEqual([...STANDARD_MODULES], modules, "run it with UPDATE=1");
  const rows = modules.map((module) => `  ${JSON.stringify(module)},\n`).join("");
  const path = "lib/std/embedded.ts";
  Deno.writeTextFileSync(ROOT + path, read(path).replace(/new Map\(\[[^]*/, () => `new Map([\n${rows}]);\n`));
});

const IMPORTS = [...STANDARD_MODULES.keys()].map((name) => `import "${name}"\n`).join("");
const moduleOf = (type) => [...STANDARD_MODULES].find(([, text]) => text.includes(`\nclass ${type}`))[0];
const SMALLEST = "class Program int x method main() x += 1";

Deno.test("the modules are formatted, free of warnings, and say what each `uncall` does", () => {
  assert.deepEqual(check(IMPORTS + SMALLEST), { errors: [], warnings: [] });
  const manual = read("docs/standard-library.md");
  for (const text of STANDARD_MODULES.values()) {
    assert.equal(format(text).text, text);
    for (const [, comment, name] of text.matchAll(/((?:^ *\/\/.*\n)*) *method (\w+)/gm)) {
      assert.match(comment, /Uncalled/, name);
    }
    for (const [, name] of text.split(/^class Std/m)[0].matchAll(/^ *method (?!std)(\w+)/gm)) {
      assert.ok(manual.includes(`\`${name}(`), name);
    }
  }
});

Deno.test("a class that is used without its import says which one it needs", () => {
  for (const [module, text] of STANDARD_MODULES) {
    for (const [, type] of text.matchAll(/^class (?!Std)(\w+)/gm)) {
      assert.ok(check(`class P ${type} it method main() skip`).errors[0].hint.includes(`import "${module}"`), type);
    }
  }
});

Deno.test("what a program does not call adds no code", () => {
  const { codeWords, steps } = run(SMALLEST, { stats: true }).stats;
  const { stats } = run(IMPORTS + SMALLEST, { stats: true });
  assert.deepEqual([stats.codeWords, stats.steps], [codeWords, steps]);
  const { text } = compile(`${IMPORTS} class Program inherits Math int x method main() call rotateLeft(x, 1)`);
  assert.ok(text.includes("rotateLeft") && !text.includes("rotateRight"));
});

const anyInt = fc.oneof(
  fc.integer({ min: -6, max: 6 }),
  fc.integer(),
  fc.constantFrom(2 ** 31 - 1, -(2 ** 31), 2 ** 30),
);
const anyCells = fc.array(anyInt, { maxLength: 12 });

/** A program that uses one object, `it`. Each argument that can change is a field, whose last value the model gives. */
class Script {
  declarations = [];
  lines = [];
  expected = {};

  constructor(type, gen) {
    this.type = type;
    this.any = (arbitrary) => gen(() => arbitrary);
  }

  below(bound) {
    return this.any(fc.nat(bound - 1));
  }

  /** A field that starts as `before` and must end as `after`: an int, an array or null. */
  field(before, after) {
    const name = `f${this.declarations.length}`;
    const isInt = typeof before === "number";
    this.declarations.push(`${isInt ? "int" : "int[]"} ${name}`);
    if (isInt) this.lines.push(`${name} += ${before}`);
    else if (before) {
      this.lines.push(`new int[${before.length}] ${name}`, ...before.map((cell, i) => `${name}[${i}] += ${cell}`));
    }
    this.expected[name] = after;
    return name;
  }

  /** `call it::method`, or with a `-` before the name, `uncall`. One of several names is picked. */
  call(methods, ...values) {
    const method = this.any(fc.constantFrom(...methods.split(" ")));
    this.lines.push(`${method[0] === "-" ? "un" : ""}call it::${method.replace("-", "")}(${values.join(", ")})`);
  }

  /** Calls or uncalls a method that takes its last argument from `before` to `after`. */
  changes(method, values, before, after) {
    if (this.below(2)) this.call(method, ...values, this.field(before, after));
    else this.call(`-${method}`, ...values, this.field(after, before));
  }

  adds(method, values, answer) {
    const before = this.any(anyInt);
    this.changes(method, values, before, before + answer | 0);
  }

  /** Runs it, with `it` deleted at the end, and runs it back. */
  verify() {
    const text = `import "${moduleOf(this.type)}"
      class Program ${this.declarations.join(" ")} method main() construct ${this.type} it
      ${this.lines.join("\n")}
      destruct it`;
    const result = run(text);
    assert.deepEqual([result.errors, result.fields], [[], this.expected], text);
    assertAllZero(run(text, { input: result, reverse: true }));
  }
}

/** `operations` gives a list of functions, of which the last cleans up. */
function modelled(type, count, operations) {
  property(`${type} agrees with its model`, 2, fc.noShrink(fc.gen()), (gen) => {
    const script = new Script(type, gen);
    const choices = operations(script);
    const cleanUp = choices.pop();
    for (let i = 0; i < count; i++) choices[script.below(choices.length)]();
    cleanUp();
    script.verify();
  });
}

/** The operations that move a value in, keep it, and move it out, at one end of a model. */
function atEnd(script, model, [add, remove], { moveIn, moveOut, copy }) {
  const added = () => {
    const value = script.any(anyInt);
    model[add](value);
    return value;
  };
  return [
    () => script.call(moveIn, script.field(added(), 0)),
    () => copy ? script.call(copy, added()) : script.call(moveIn, script.field(added(), 0)),
    () => {
      if (model.length === 0) return;
      if (copy && script.below(2)) script.call(`-${copy}`, model[remove]());
      else script.call(moveOut, script.field(0, model[remove]()));
    },
  ];
}

const [BACK, FRONT] = [["push", "pop"], ["unshift", "shift"]];

modelled("Stack", 50, (script, model = []) => [
  ...atEnd(script, model, BACK, { moveIn: "push -pop", moveOut: "pop -push", copy: "pushCopy" }),
  () => model.length && script.adds("peek", [], model.at(-1)),
  () => script.lines.push(`assert it.size = ${model.length}`),
  () => model.toReversed().forEach((value) => script.call("pop", script.field(0, value))),
]);

modelled("Queue", 50, (script, model = []) => [
  ...atEnd(script, model, BACK, { moveIn: "enqueue", moveOut: "-enqueue", copy: "enqueueCopy" }),
  ...atEnd(script, model, FRONT, { moveIn: "-dequeue", moveOut: "dequeue" }),
  () => model.length && script.adds("peek", [], model[0]),
  () => model.forEach((value) => script.call("dequeue", script.field(0, value))),
]);

modelled("List", 60, (script, model = []) => {
  const remove = (index) => script.call("-insert", index, script.field(0, model.splice(index, 1)[0]));
  return [
    ...atEnd(script, model, BACK, { moveIn: "append", moveOut: "-append", copy: "appendCopy" }),
    ...atEnd(script, model, FRONT, { moveIn: "prepend", moveOut: "-prepend" }),
    (index = script.below(model.length + 1), value = script.any(anyInt)) => {
      model.splice(index, 0, value);
      script.call("insert", index, script.field(value, 0));
    },
    () => model.length && remove(script.below(model.length)),
    (index = script.below(model.length + 1)) => index < model.length && script.adds("get", [index], model[index]),
    () => script.changes("toArray", [], null, [...model]),
    () => {
      while (model.length > 0) remove(script.below(model.length));
    },
  ];
});

modelled("Map", 90, (script, model = new Map()) => {
  const anyKey = () => model.size && script.below(2) ? [...model.keys()][script.below(model.size)] : script.any(anyInt);
  const remove = (key) => {
    if (script.below(3)) script.call("remove -insert", key, script.field(0, model.get(key)));
    else script.call("-insertCopy", key, model.get(key));
    model.delete(key);
  };
  const insert = (key = anyKey(), value = script.any(anyInt)) => {
    if (model.has(key)) script.call("swap -swap", key, script.field(value, model.get(key)));
    else if (script.below(3)) script.call("insert -remove", key, script.field(value, 0));
    else script.call("insertCopy", key, value);
    model.set(key, value);
  };
  const lowestBitFirst = (key) => [...(key >>> 0).toString(2).padStart(32, "0")].reverse().join("");
  const keys = () => [...model.keys()].sort((a, b) => lowestBitFirst(a) < lowestBitFirst(b) ? -1 : 1);
  return [
    insert,
    insert,
    (key = anyKey()) => model.has(key) && remove(key),
    (key = anyKey()) => script.adds("has", [key], Number(model.has(key))),
    (key = anyKey()) => script.adds("get", [key], model.get(key) ?? 0),
    (key = anyKey(), count = script.below(3) && script.any(anyInt)) => {
      if (model.get(key) === 0) return;
      const amount = count - (model.get(key) ?? 0) | 0;
      if (script.below(2)) script.call("tally", key, amount);
      else script.call("-tally", key, -amount | 0);
      if (count === 0) model.delete(key);
      else model.set(key, count);
    },
    () => script.changes("keys", [], null, keys()),
    () => keys().forEach(remove),
  ];
});

modelled("Arrays", 25, (script) => {
  const withCells = (operation) => () => operation(script.any(anyCells));
  const kept = (cells) => script.field(cells, cells);
  const searches = (method, cells) => {
    const value = cells[script.below(cells.length + 1)] ?? script.any(anyInt);
    script.adds(method, [kept(cells), value], cells.indexOf(value));
  };
  const orderOf = (cells) => [...cells.keys()].sort((i, j) => cells[i] - cells[j]);
  const sorts = (cells) => {
    const order = orderOf(cells);
    const sorted = order.map((i) => cells[i]);
    script.call("sort", script.field(cells, sorted), script.field(null, order));
    script.call("-sort", script.field(sorted, cells), script.field(order, null));
    script.call("permute", script.field(cells, sorted), kept(order));
    script.call("-permute", script.field(sorted, cells), kept(order));
  };
  const operations = [
    (cells) => script.adds("sum", [kept(cells)], cells.reduce((sum, cell) => sum + cell | 0, 0)),
    (cells) => searches("search", cells),
    (cells) => searches("binarySearch", cells.toSorted((a, b) => a - b)),
    (cells) => script.changes("reverse", [], cells, cells.toReversed()),
    (cells) => script.changes("duplicate", [kept(cells)], null, cells),
    sorts,
  ];
  return [...operations.map(withCells), () => operations.forEach((operation) => operation([]))];
});

modelled("Math", 70, (script) => {
  const withInts = (operation) => () => operation(script.any(anyInt), script.any(anyInt));
  const gcd = (a, b) => b === 0 ? Math.abs(a) : gcd(b, a % b);
  const power = (a, n) => n === 0 ? 1 : Math.imul(power(Math.imul(a, a), n >> 1), n & 1 ? a : 1);
  const root = (n) => script.adds("squareRoot", [n], Math.floor(Math.sqrt(n)));
  const rotated = (word, by) => {
    const bits = (word >>> 0).toString(2).padStart(32, "0");
    return parseInt(bits.slice(by & 31) + bits.slice(0, by & 31), 2) | 0;
  };
  return [
    ...[
      (a, b) => script.adds("power", [a, b >>> 1], power(a, b >>> 1)),
      (a) => root(a >>> 1),
      (a, b) => script.adds("gcd", [a, b], gcd(a, b)),
      (a) => script.adds("absolute", [a], Math.abs(a)),
      (a, b) => script.adds("minimum", [a, b], Math.min(a, b)),
      (a, b) => script.adds("maximum", [a, b], Math.max(a, b)),
      (a, b) => script.call("rotateLeft -rotateRight", script.field(a, rotated(a, b)), b),
      (a, b) => script.call("rotateRight -rotateLeft", script.field(rotated(a, b), a), b),
    ].map(withInts),
    () => [0, 1, 46340 ** 2 - 1, 46340 ** 2, 2 ** 31 - 1].forEach(root),
  ];
});

modelled("Random", 30, (script, seed = script.any(anyInt), drawn = 0) => {
  script.lines.push(`it.seed += ${seed}`);
  const number = (step, bound) => {
    let bits = seed + Math.imul(step, 0x9e3779b9) | 0;
    for (const [shift, factor] of [[16, 0x85ebca6b], [13, 0xc2b2ae35], [16, 1]]) {
      bits = Math.imul(bits ^ bits >>> shift, factor);
    }
    return bound ? (bits >>> 1) % bound : bits;
  };
  const anyBound = () => script.below(2) ? [1 + script.below(1000)] : [];
  /** Takes so many steps, in a direction of chance. `after` says what the steps from `first` on make of `before`. */
  const steps = (count, before, after, call) => {
    if (script.below(2)) call("", script.field(before, after((drawn += count) - count + 1)));
    else call("-", script.field(after((drawn -= count) + 1), before));
  };
  const shuffled = (cells, first) =>
    cells.reduce((result, _, i) => {
      const other = number(first + i, i + 1);
      return result.with(i, result[other]).with(other, result[i]);
    }, cells);
  return [
    (bound = anyBound()) =>
      steps(1, 0, (first) => number(first, ...bound), (sign, field) => script.call(`${sign}next`, ...bound, field)),
    (bound = anyBound()) => script.adds("last", bound, number(drawn, ...bound)),
    (cells = script.any(anyCells)) => {
      const filled = (first) => cells.map((cell, i) => cell + number(first + i, 100) | 0);
      steps(cells.length, cells, filled, (sign, field) => script.call(`${sign}fill`, field, 100));
    },
    (cells = script.any(anyCells)) =>
      steps(
        cells.length,
        cells,
        (first) => shuffled(cells, first),
        (sign, field) => script.call(`${sign}shuffle`, field),
      ),
    () => script.lines.push(`it.seed -= ${seed}`, `it.drawn -= ${drawn}`),
  ];
});

Deno.test("a misused container says which rule was broken", () => {
  for (
    const [type, calls, rule] of [
      ["Stack", "call it::pop(x)", /empty stack/],
      ["Stack", "x += 1 call it::pushCopy(x) call it::pop(x)", /must be 0/],
      ["Queue", "call it::dequeue(x)", /empty list or queue/],
      ["List", "call it::append(x) uncall it::insert(1, x)", /index < size/],
      ["Map", "call it::insert(1, x) call it::insert(1, x)", /not be in the map yet/],
      ["Map", "call it::remove(1, x)", /must be in the map/],
      ["Map", "call it::insert(1, x) call it::remove(3, x)", /must be in the map/],
      ["Map", "call it::insert(1, x) call it::insert(3, x) call it::remove(2, x)", /must be in the map/],
      ["Map", "uncall it::swap(1, x)", /must be in the map/],
      ["Map", "call it::insert(1, x) call it::tally(1, 1)", /cannot tell/],
    ]
  ) {
    const text = `import "${moduleOf(type)}" class Program int x ${type} it method main() new ${type} it ${calls}`;
    const [{ code, file, line }] = run(text).errors;
    assert.equal(code, "assertion", calls);
    assert.match(STANDARD_MODULES.get(file).split("\n")[line - 1], rule);
  }
});
