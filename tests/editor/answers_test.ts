// `lib/editor`, one question at a time.
import { complete } from "../../lib/editor/completion.ts";
import { hover, signatureHelp } from "../../lib/editor/hover.ts";
import { afterEnter, afterSpace } from "../../lib/editor/indentation.ts";
import { insertInverse } from "../../lib/editor/inverse.ts";
import { problemsIn, quickFixes } from "../../lib/editor/problems.ts";
import { definition, references, rename } from "../../lib/editor/references.ts";
import { folds, headings, highlights } from "../../lib/editor/structure.ts";
import { assert } from "../support/assert.ts";
import { edit, renamedIn } from "./support.ts";

const SHAPES = `// How many there may be.
const LIMIT = 2 + 3

class Shape
    int sides // at least three
    Shape next

    // Adds the area.
    // Uncall to subtract it.
    method area(int result)
        skip

    method area(int result, int scale)
        skip

class Square inherits Shape
    int side

    method area(int result)
        result += side * side
`;

/** A program whose `main` has these lines. */
const inMain = (lines) =>
  `import "shapes.rplpp"

class Program
    int total
    Square square
    Shape[][] grid

    method main()
${lines.replace(/^/gm, "        ")}
`;
const inBody = (lines) => edit(inMain(lines), { "shapes.rplpp": SHAPES });
const placeOf = ({ file, range }) => `${file.replace(".rplpp", "")}:${range.start.line + 1}`;

function completions({ analysis, offset }) {
  return complete(analysis, offset).items;
}
const labels = (edited) => completions(edited).map(({ label }) => label);

Deno.test("completion knows types, on lines that do not parse", () => {
  for (
    const [lines, expected] of Object.entries({
      "total += square.‸": "side sides next",
      "total += square.ne‸\ntotal += 1": "side sides next",
      "if grid[total][(1)].next.‸": "sides next",
      "total += grid[0].‸": "length",
      "total += this.‸": "total square grid",
      "total += total.‸": "",
      "call square::‸\ntotal += 1": "area area",
      "local Shape total = nil\ntotal.‸": "sides next",
      "call ‸": "main square grid this",
      "new ‸": "int Shape Square Program",
      "construct S‸": "Shape Square Program",
      "local int ‸": "",
      "total += ‸": "total LIMIT square grid this",
      "new Square ‸": "square total grid this",
      "new Shape[2][total] ‸": "grid total square this",
      "square <=> ‸": "square total grid this",
      "call square::area(‸": "total LIMIT square grid this",
      "if total = 0 ‸": "then else",
      "skip // total.‸": "",
      'print("total.‸")': "",
    })
  ) assert.equal(labels(inBody(lines)).join(" "), expected, lines);
});

Deno.test("completion knows scopes", () => {
  const knows = (lines) => labels(inBody(lines)).includes("inner");
  assert.ok(knows("local int inner = 0\ntotal += ‸\ndelocal int inner = 0"));
  assert.ok(knows("for inner in (0..end) do\nif total then\n‸"));
  assert.ok(!knows("local int inner = ‸\ndelocal int inner = 0"));
  assert.ok(!knows("local int inner = 0\ndelocal int inner = ‸"));
  assert.ok(!knows("construct Shape inner\ndestruct inner\n‸"));
  assert.ok(!knows("local int inner = 0\nmethod other()\n‸"));
  assert.deepEqual(labels(edit("const A = 1\nconst B = ‸\nconst C = 3")), ["A"]);
  assert.deepEqual(labels(edit("class A method f(int x) skip class B inherits A\n method ‸")), ["f(int x)"]);
  assert.deepEqual(labels(edit("class A\n method f(int x, ‸")), ["int", "A"]);
  assert.deepEqual(labels(edit("cl‸")), ["class", "import", "const"]);
  const { analysis, offset } = edit('import "s‸"');
  const paths = complete(analysis, offset, () => ["main.rplpp", "parts/a.rplpp"]).items.map(({ label }) => label);
  assert.deepEqual([paths[0], paths.includes("std/math")], ["parts/a.rplpp", true]);
});

Deno.test("completion closes the innermost block", () => {
  for (
    const [lines, expected] of Object.entries({
      "if total < LIMIT then\n    skip\n    ‸": "fi total < LIMIT",
      "if total = 1 then\nif total = 2 then\nskip\nf‸\nfi total = 1": "fi total = 2",
      "from total = 0 loop\n    total += 1\nunti‸": "until total =",
      "local Shape[] row = nil\nskip\n‸": "delocal Shape[] row = nil",
      "local int a = 1\nlocal int b = a + 1\ndelocal ‸": "int b = a + 1",
      "local int a = 1\ndelocal int a‸": "a = 1",
      "construct Square s\n‸": "destruct s",
      "within skip apply\n‸": "end",
      "switch total\n default\n break\n‸": "hctiws total",
      "local int a = 1\n‸\ndelocal int a = 1": "a",
    })
  ) assert.equal(labels(inBody(lines))[0], expected, lines);
  const edited = inBody("if total then\n    skip\n    ‸");
  const [{ snippet, reindent }] = completions(edited);
  assert.equal(snippet, "fi ${1:total}");
  assert.equal(edited.applied([reindent]), inMain("if total then\n    skip\n"));
});

Deno.test("hover shows a declaration with its comment, or a statement's inverse", () => {
  for (
    const [lines, expected] of Object.entries({
      "total += square.si‸des +": ["field of `Shape`", "int sides", "at least three"],
      "total += LIMIT‸": ["constant, 5", "const LIMIT = 2 + 3", "How many there may be."],
      "call square::‸area(total)": [
        "method of `Square`, first declared in `Shape`",
        "method area(int result)",
        "Adds the area.\nUncall to subtract it.",
      ],
      "call square::‸area(total, 2)": ["method of `Shape`", "method area(int result, int scale)"],
      "new ‸Square square": ["class", "class Square inherits Shape"],
      "total += grid.len‸gth": ["the number of cells in the array", "int length"],
      "assert th‸is != nil": ["the object that this method runs on", "Program this"],
      "total ‸+= 1": ["its inverse", "total -= 1"],
      "‸put total grid": ["its inverse", "take total grid"],
      "if total then\ncall main() skip\nf‸i 1": ["its inverse", "if 1 then\n    skip\n    uncall main()\nfi total"],
      "with‸in call main() apply call main() end": [
        "its inverse",
        "within\n    call main()\napply\n    uncall main()\nend",
      ],
      "local int end = 0\nfor i in (0..e‸nd) do skip end": ["local variable", "int end"],
      "i‸f total then total += fi 1": [],
      "total += 1‸": [],
    })
  ) {
    const { analysis, offset } = inBody(lines);
    const { caption, code, comment } = hover(analysis, offset) ?? {};
    assert.deepEqual([caption, code, comment].filter(Boolean), expected, lines);
  }
});

Deno.test("signature help picks the overload and the argument", () => {
  const help = (lines) => {
    const { analysis, offset } = inBody(lines);
    const found = signatureHelp(analysis, offset);
    return found && [found.signatures[found.active].label, found.argument];
  };
  assert.deepEqual(help("call square::area(‸"), ["area(int result)", 0]);
  assert.deepEqual(help("call square::area((total + 1) * (2‸), 3)"), ["area(int result, int scale)", 0]);
  assert.deepEqual(help("uncall grid[0][0]::area(total, ‸\ntotal += 1"), ["area(int result, int scale)", 1]);
  assert.equal(help("call square::area(total)‸"), undefined);
});

Deno.test("definitions and references cross files, in both directions", () => {
  const declared = ({ analysis, offset }) => placeOf(analysis.locate(definition(analysis, offset)));
  assert.equal(declared(inBody("call square::ar‸ea(total")), "shapes:19");
  assert.equal(declared(inBody("local int total = 0\nlocal int total = tot‸al")), "main:9");
  assert.equal(declared(edit('import "sha‸pes.rplpp"', { "shapes.rplpp": SHAPES })), "shapes:1");
  assert.match(declared(edit('import "std/list"\nclass P Sta‸ck s')), /^std\/list:/);

  const user = inMain("call square::area(total)\ncall square::area(total, 2)").replace("shapes", "main");
  const { workspace, analysis, offset } = edit(SHAPES.replace("area(", "‸area("), { "user.rplpp": user });
  assert.deepEqual(references(workspace, analysis, offset).map(placeOf), ["main:10", "main:19", "user:9"]);
  assert.deepEqual(references(workspace, analysis, offset, false).map(placeOf), ["user:9"]);
});

Deno.test("a rename follows overrides and both ends of a block", () => {
  const renaming = (lines, name) => {
    const { files, workspace, analysis, offset } = inBody(lines);
    return renamedIn(files, rename(workspace, analysis, offset, name), name);
  };
  assert.deepEqual(renaming("call square::ar‸ea(total)\ncall square::area(total, 2)\nif total +", "size"), {
    "shapes.rplpp": SHAPES.replaceAll("area(int result)", "size(int result)"),
    "main.rplpp": inMain("call square::size(total)\ncall square::area(total, 2)\nif total +"),
  });
  const { workspace, analysis, offset } = edit('import "gone.rplpp" class A Gone ‸g method f() call g::f(x)');
  assert.equal(rename(workspace, analysis, offset, "other").length, 2);
  assert.equal(
    renaming("local int ‸total = total\nshow(total)\ndelocal total = total", "end")["main.rplpp"],
    inMain("local int end = total\nshow(end)\ndelocal end = total"),
  );
});

Deno.test("a rename refuses a clash, and says which", () => {
  for (
    const [lines, name, reason] of [
      ["‸total += 1", "grid", /the field `grid` would be declared twice/],
      ["square.‸side += 1", "sides", /declared twice/],
      ["square.‸side += 1", "result", /line 20 of shapes.rplpp, `result` would then stand for the parameter/],
      ["local int ‸x = 0 x += total delocal int x = 0", "total", /would then stand for the local/],
      ["‸total += LIMIT", "LIMIT", /would then stand for the field/],
      ["‸total += this.grid.length", "this", /would then stand for the field/],
      ["skip\nclass Cube inherits Square method ‸volume(int v) skip", "area", /would then stand for the method/],
      ["call square::‸area(total)", "main", /would be an error/],
      ["skip\nclass ‸Spare\nclass", "Program", /the class `Program` would be declared twice/],
      ["‸total += 1", "fi", /reserved/],
      ["‸total += 1", "a b", /not a name/],
      ["‸total += 1", "", /not a name/],
      ["call ‸main()", "start", /starts at `main`/],
      ["total += grid.‸length", "size", /no declared name/],
    ]
  ) {
    const { workspace, analysis, offset } = inBody(lines);
    assert.throws(() => rename(workspace, analysis, offset, name), reason, `${lines} to ${name}`);
  }
  const { workspace, analysis, offset } = edit('import "std/list"\nclass P Sta‸ck s');
  assert.throws(() => rename(workspace, analysis, offset, "Pile"), /belongs to "std\/list"/);
});

Deno.test("each quick fix mends its line", () => {
  for (
    const [wrong, right] of Object.entries({
      "totl += 1": "total += 1",
      "total += square.sied": "total += square.side",
      "total += grid.lenght": "total += grid.length",
      "total += LIMT": "total += LIMIT",
      "total += true": "total += 1",
      "call square::aera(total)": "call square::area(total)",
      "new Sqare square": "new Square square",
      "local int a = 0 delocal int b = 0": "local int a = 0 delocal int a = 0",
      "assert square == nil": "assert square = nil",
      "assert square != null": "assert square != nil",
      "assert total and 1": "assert total && 1",
      "skip; skip;": "skip skip",
      "total++": "total += 1",
      "total = 4": "total += 4",
      "total −= 1": "total -= 1",
      "print(“hi”)": 'print("hi")',
      'print("hi”)': 'print("hi")',
      "print('hi')": 'print("hi")',
      "skip # done": "skip // done",
      "Skip skip": "skip skip",
      "square.area(total)": "call square::area(total)",
      "call square.area(total)": "call square::area(total)",
      "if total then\n    skip\nelse\n    skip // c\nskip":
        "if total then\n    skip\nelse\n    skip // c\nfi total\nskip",
      "local int a = 1\nskip": "local int a = 1\nskip\ndelocal int a = 1",
      "copy int total square.side": "square.side ^= total",
      "method f(x) skip": "method f(int x) skip",
      "method f(int x[]) skip": "method f(int[] x) skip",
      "class Cube extends Square": "class Cube inherits Square",
    })
  ) {
    const { analysis, offset, applied } = inBody(`‸${wrong}`);
    const fixes = quickFixes(analysis, { start: offset, end: offset });
    assert.deepEqual(fixes.map(({ edits }) => applied(edits)), [inMain(right)]);
    assert.deepEqual(inBody(right).analysis.problems, []);
  }
  for (const path of ["math", "std/maht", "std/math.rplpp"]) {
    const { analysis, offset, applied } = edit(`import "std/list" import ‸"${path}"`);
    const [{ edits }] = quickFixes(analysis, { start: offset, end: offset });
    assert.equal(applied(edits), 'import "std/list" import "std/math"');
  }
});

Deno.test("a part needs no `main`, and may lean on the program that imports it", () => {
  const codes = ({ analysis }) => problemsIn(analysis, "main.rplpp").map(({ code }) => code);
  const part = "class Holder Square square";
  assert.deepEqual(codes(edit(SHAPES)), []);
  assert.deepEqual(codes(edit("// Nothing yet.")), []);
  assert.deepEqual(codes(edit(part, { "shapes.rplpp": SHAPES })), ["unknown-class"]);
  assert.deepEqual(
    codes(edit(part, { "shapes.rplpp": SHAPES, "all.rplpp": `import "main.rplpp"\n${inMain("")}` })),
    [],
  );
  assert.deepEqual(codes(edit(inMain("skip"))), ["missing-import"]);
});

Deno.test("the inverse of a selection goes below it", () => {
  const inserting = (lines) => {
    const { analysis, selection, applied } = inBody(lines);
    const action = insertInverse(analysis, selection);
    return action && applied(action.edits);
  };
  const [forwards, backwards] = [
    "new Square square\nfor i in (1..3) do\n    call square::area(total)\nend // sum",
    "for i in (3..1) do\n    uncall square::area(total)\nend\ndelete Square square",
  ];
  assert.equal(inserting(`‸${forwards}‸\nskip`), inMain(`${forwards}\n${backwards}\nskip`));
  assert.equal(inserting("if 1 then\n    ‸total += 1\n‸"), inMain("if 1 then\n    total += 1\n    total -= 1\n"));
  assert.equal(inserting("‸skip if 1 then skip‸ fi 1"), undefined);
  assert.equal(inserting("if 1 then ‸skip else skip‸ fi 1"), undefined);
  assert.equal(inserting("‸if 1 then\ntotal = 1\nfi 1‸"), undefined);
  assert.equal(inserting("‸‸skip"), undefined);
});

Deno.test("Enter indents the new line, and puts a block's keyword in its place", () => {
  for (
    const [typed, expected] of Object.entries({
      "if total then\n‸": "if total then\n    ",
      "if total then skip fi total\n    ‸": "if total then skip fi total\n",
      "local int a = 0\n‸": "local int a = 0\n",
      "from 1 do\n    skip\n    loop\n‸": "from 1 do\n    skip\nloop\n    ",
      "if 1 then\n    skip\n    fi 1\n    ‸": "if 1 then\n    skip\nfi 1\n",
      "if 1 then\n    ‸fi 1": "if 1 then\nfi 1",
      "total += 1 +\n‸": "total += 1 +\n    ",
      "total += 1 +\n    2\n    ‸": "total += 1 +\n    2\n",
    })
  ) {
    const { analysis, offset, applied } = inBody(typed);
    assert.equal(applied(afterEnter(analysis, offset)), inMain(expected));
  }
  const { analysis, offset, applied } = edit("class A\n\tmethod f()\n‸");
  assert.equal(applied(afterEnter(analysis, offset, "\t")), "class A\n\tmethod f()\n\t\t");
});

Deno.test("a space after a block's reserved word moves its line into place", () => {
  for (
    const [typed, expected] of [
      ["if 1 then\n    skip\n    fi ‸", "if 1 then\n    skip\nfi "],
      ["if 1 then\n    skip\n    fi 1 ‸", "if 1 then\n    skip\n    fi 1 "],
      ["within\n    skip\napply\n    end ‸", "within\n    skip\napply\n    end "],
    ]
  ) {
    const { analysis, offset, applied } = inBody(typed);
    assert.equal(applied(afterSpace(analysis, offset)), inMain(expected));
  }
});

Deno.test("symbols, folds and the two ends of a block", () => {
  const outline = (all) => all.flatMap(({ meaning, members }) => [meaning.name, ...outline(members)]);
  assert.deepEqual(
    outline(headings(edit(SHAPES).analysis, "main.rplpp")),
    "LIMIT Shape sides next area area Square side area".split(" "),
  );
  const { analysis, offset } = inBody("if 1 then\n if 2 then\n  total +=\n fi 2\nelse\n // a\n // b\n skip\nf‸i 1");
  assert.deepEqual(
    folds(analysis, "main.rplpp").map(({ startLine, endLine }) => `${startLine + 1}-${endLine + 1}`),
    ["3-17", "8-17", "9-12", "10-11", "13-16", "14-15"],
  );
  assert.deepEqual(
    highlights(analysis, offset).map((span) => `${analysis.source.slice(span)} ${placeOf(analysis.locate(span))}`),
    ["if main:9", "then main:9", "else main:13", "fi main:17"],
  );
});
