// The debug adapter, through the standard streams of `rooplpp dap`.
import { PassThrough, Readable, Writable } from "node:stream";
import { serveDebugging } from "../lib/protocols/dap/adapter.ts";
import { assert } from "./support/assert.ts";
import { start, testInFolder } from "./support/command.ts";
import { ROOT } from "./support/files.ts";
import { Peer } from "./support/protocol.ts";

class Editor extends Peer {
  seq = 0;

  async ask(command, args) {
    const seq = ++this.seq;
    await this.send({ seq, type: "request", command, arguments: args });
    return this.receive(({ request_seq }) => request_seq === seq);
  }

  async get(command, args) {
    const { success, message, body } = await this.ask(command, args);
    assert.ok(success, message);
    return body;
  }

  async event(name) {
    return (await this.receive(({ event }) => event === name)).body;
  }

  /** The output of one category that has arrived. */
  output(wanted) {
    return this.inbox.filter(({ body }) => body?.category === wanted).map(({ body }) => body.output).join("");
  }

  async launch(settings, configure = () => {}) {
    await this.get("initialize", { adapterID: "rooplpp" });
    await this.event("initialized");
    await this.get("launch", settings);
    await configure();
    await this.get("configurationDone");
  }

  async breakAt(source, ...breakpoints) {
    return (await this.get("setBreakpoints", { source, breakpoints })).breakpoints;
  }

  /** Why the program stops next, and the lines of its calls. */
  async stop(command) {
    if (command) await this.get(command, { threadId: 1 });
    const { reason } = this.stopped = await this.event("stopped");
    const { stackFrames } = await this.get("stackTrace", { threadId: 1 });
    this.frames = stackFrames;
    return `${reason} ${stackFrames.map(({ line }) => line).join(" ")}`;
  }

  async value(expression, depth = 0) {
    return (await this.get("evaluate", { expression, frameId: this.frames[depth].id })).result;
  }

  async scopes(depth = 0) {
    return (await this.get("scopes", { frameId: this.frames[depth].id })).scopes;
  }

  async open({ variablesReference }, page = {}) {
    return (await this.get("variables", { variablesReference, ...page })).variables;
  }
}

function command(cwd) {
  return new Editor(start(Deno.execPath(), ["run", "-q", "-RW", `${ROOT}main.ts`, "dap"], { cwd }));
}

/** The adapter as an extension embeds it: with other streams, and with files that are not on any disk. */
function testEmbedded(name, files, body) {
  Deno.test({ name, sanitizeOps: false }, async () => {
    const [input, output] = [new PassThrough(), new PassThrough()];
    const status = serveDebugging(input, output, {
      readProgram: (paths) => ({
        files: paths.map((name) => ({ name, text: files[name] })),
        readImport: (name) => files[name],
      }),
      readState: (path) => JSON.parse(files[path]),
      realPath: (path) => path in files ? path : undefined,
    }).then(() => ({ code: output.end() && 0 }));
    const editor = new Editor({ stdin: Writable.toWeb(input), stdout: Readable.toWeb(output), stderr: "", status });
    await body(editor);
    await editor.close();
  });
}

const shown = (variables) => variables.map(({ name, value }) => `${name} = ${value}`);

const COUNTER = `class Counter
    int total
    method add(int n)
        total += n
        total += 1
`;

const MAIN = `import "counter.rplpp"
class Program
    Counter counter
    int[] squares
    int n
    method main()
        new Counter counter
        new int[5000] squares
        for i in (0..4999) do
            squares[i] += i * i
        end
        call counter::add(n)
        print("half")
        uncall counter::add(squares[2])
        squares[0] += 10 / n
`;

const PROJECT = { "main.rplpp": MAIN, "counter.rplpp": COUNTER, "state.json": '{"fields": {"n": 5}, "heap": []}' };

testInFolder("a session in an editor, from a breakpoint to a fault and back", PROJECT, async ({ folder }) => {
  const editor = command(folder);
  const [main, counter] = ["main", "counter"].map((name) => ({ path: `${folder}/${name}.rplpp` }));
  await editor.launch({ program: main.path }, async () => {
    const placed = await editor.breakAt(main, { line: 10, condition: "i = 4321" }, { line: 11 }, {
      line: 10,
      condition: "j",
    });
    assert.deepEqual(placed.map(({ verified, line }) => verified && line), [10, 12, false]);
    assert.match(placed[2].message, /no variable or field `j`/);
  });
  assert.deepEqual([await editor.stop(), await editor.value("i")], ["breakpoint 10", "4321"]);

  const [locals, fields] = await editor.scopes();
  assert.deepEqual(shown(await editor.open(locals)), ["i = 4321"]);
  const [object, squares] = await editor.open(fields);
  assert.deepEqual([object.type, shown(await editor.open(object))], ["Counter", ["total = 0"]]);
  assert.deepEqual([squares.type, squares.indexedVariables], ["int[]", 5000]);
  const page = await editor.open(squares, { filter: "indexed", start: 4320, count: 2, format: { hex: true } });
  assert.deepEqual([shown(page), page[0].evaluateName], [["[4320] = 0x11cc400", "[4321] = 0x0"], "squares[4320]"]);
  const ranges = await editor.open(squares);
  assert.deepEqual([ranges[1].name, (await editor.open(ranges[1]))[0].value], ["[1000..1999]", "1000000"]);

  assert.deepEqual([await editor.stop("continue"), await editor.stop("stepIn")], ["breakpoint 12", "step 4 12"]);
  assert.equal((await editor.ask("variables", squares)).success, false);
  assert.deepEqual([editor.frames[0].source.path, await editor.value("squares[3..4]", 1)], [counter.path, "[9, 16]"]);
  assert.deepEqual([await editor.stop("stepOut"), await editor.stop("next")], ["step 13", "step 14"]);
  assert.deepEqual([await editor.stop("stepIn"), editor.output("stdout")], ["step 5 14", "half"]);
  assert.deepEqual(editor.frames.map(({ name }) => name), ["Counter.add (uncalled)", "Program.main"]);

  assert.equal(await editor.stop("continue"), "exception 15");
  assert.equal((await editor.get("exceptionInfo", { threadId: 1 })).exceptionId, "division-by-zero");
  assert.deepEqual([await editor.stop("stepBack"), await editor.value("counter.total")], ["step 14", "1"]);

  const { dataId } = await editor.get("dataBreakpointInfo", {
    name: "[7]",
    ...await editor.get("evaluate", { expression: "squares" }),
  });
  const { breakpoints: [{ id }] } = await editor.get("setDataBreakpoints", { breakpoints: [{ dataId }] });
  await editor.breakAt(main);
  assert.deepEqual([await editor.stop("reverseContinue"), editor.stopped.hitBreakpointIds], ["data breakpoint 10", [
    id,
  ]]);
  assert.match(editor.output("console"), /squares\[7\] goes from 0 to 49/);
  assert.deepEqual([await editor.stop("reverseContinue"), (await editor.event("breakpoint")).reason], [
    "data breakpoint 8",
    "removed",
  ]);
  assert.equal(await editor.stop("reverseContinue"), "entry 7");

  assert.equal(await editor.stop("continue"), "exception 15");
  await editor.get("continue");
  assert.equal((await editor.event("exited")).exitCode, 3);
  await editor.get("disconnect");
  assert.deepEqual([(await editor.child.status).code, await editor.close()], [0, { status: 0, err: "" }]);
});

testInFolder("mistakes are answered, and the adapter goes on", {
  ...PROJECT,
  "bad.rplpp": "class P method main() x += 1",
}, async ({ folder }) => {
  const editor = command(folder);
  await editor.send("{ not JSON");
  await editor.send("null");
  const mistakes = [
    ["stackTrace", {}, /no program has been launched/],
    ["setVariable", {}, /not supported/],
    ["setBreakpoints", undefined, /cannot answer/],
    ["launch", { program: 7 }, /must be a path/],
    ["launch", { program: "-" }, /not a file/],
    ["launch", { program: "none.rplpp" }, /no such file/],
    ["launch", { program: "bad.rplpp" }, /^bad.rplpp:1: there is no variable/],
    ["launch", { program: "main.rplpp", set: { m: 1 } }, /no such field/],
    ["launch", { program: "main.rplpp", allocator: "body" }, /buddy/],
  ];
  for (const [request, args, expected] of mistakes) assert.match((await editor.ask(request, args)).message, expected);
  const isShown = async (program) => (await editor.ask("launch", { program })).body.error.showUser;
  assert.deepEqual([await isShown("none.rplpp"), await isShown("bad.rplpp")], [true, false]);
  await editor.launch({ program: ["counter.rplpp", "main.rplpp"], input: "state.json", allocator: "per-power" });
  assert.equal((await editor.event("exited")).exitCode, 0);
  await editor.event("terminated");
  assert.match(editor.output("console"), /counter = Counter { total: 1 }[^]*n = 5\n$/);
  assert.deepEqual(await editor.close(), { status: 0, err: "" });
});

const small = (body) => ({ "/a.rplpp": `class P int x method main()\n${body}` });

testEmbedded(
  "an endless loop can be paused, and given a breakpoint as it runs",
  small("from x = 0 do\nx += 1\nuntil 0"),
  async (editor) => {
    await editor.launch({ program: "/a.rplpp" });
    assert.match(await editor.stop("pause"), /^pause [234]$/);
    await editor.get("continue");
    await editor.breakAt({ path: "/a.rplpp" }, { line: 3 });
    assert.equal(await editor.stop(), "breakpoint 3");
    await editor.breakAt({ path: "/a.rplpp" });
    await editor.get("continue");
  },
);

testEmbedded(
  "breakpoints may come before the launch, be on the first line, and count from 0",
  small('print("😀") x += 1\nx += 2'),
  async (editor) => {
    await editor.get("initialize", { linesStartAt1: false, columnsStartAt1: false });
    const [{ id, verified }] = await editor.breakAt({ path: "/a.rplpp" }, { line: 1 });
    await editor.get("configurationDone");
    await editor.get("launch", { program: "/a.rplpp" });
    const { breakpoint } = await editor.event("breakpoint");
    assert.deepEqual([verified, breakpoint.id, breakpoint.verified, await editor.stop()], [
      false,
      id,
      true,
      "breakpoint 1",
    ]);
    assert.deepEqual([await editor.stop("next"), editor.frames[0].column], ["step 1", 12]);
    assert.equal((await editor.breakAt({ path: "/other.rplpp" }, { line: 1 }))[0].verified, false);
  },
);

testEmbedded("a reverse run can stop at both its ends", small("x += 1\nx += 2"), async (editor) => {
  await editor.launch({ program: "/a.rplpp", reverse: true, set: { x: 10 }, stopOnEntry: true, stopOnExit: true });
  assert.deepEqual([await editor.stop(), await editor.stop("continue"), await editor.value("x")], [
    "entry 3",
    "step 2",
    "7",
  ]);
  assert.deepEqual([editor.frames[0].name, shown(await editor.open((await editor.scopes())[1]))], ["(finished)", [
    "x = 7",
  ]]);
  assert.deepEqual([await editor.stop("stepBack"), await editor.value("x"), await editor.stop("next")], [
    "step 2",
    "8",
    "step 2",
  ]);
  await editor.get("continue");
  await editor.event("terminated");
});

testEmbedded(
  "without debugging, nothing stops a program, and a fault ends it",
  small("x += 1\nx += 1 / 0"),
  async (editor) => {
    await editor.launch(
      { program: "/a.rplpp", noDebug: true, stopOnEntry: true },
      () => editor.breakAt({ path: "/a.rplpp" }, { line: 2 }),
    );
    assert.equal((await editor.event("exited")).exitCode, 3);
    assert.match(editor.output("stderr"), /division-by-zero/);
  },
);

testEmbedded(
  "a .pal shows its registers",
  { "/a.pal": ";; pendulum pal file\nADDI $3 7\nADDI $3 1\nFINISH" },
  async (editor) => {
    await editor.launch({ program: "/a.pal" }, () => editor.breakAt({ path: "/a.pal" }, { line: 3 }));
    assert.equal(await editor.stop(), "breakpoint 3");
    assert.equal(shown(await editor.open((await editor.scopes())[0]))[3], "$3 = 7");
  },
);

Deno.test("the adapter ends without another write when its editor has died", async () => {
  const output = new PassThrough();
  const ended = serveDebugging(new PassThrough(), output, {});
  output.write = () => assert.fail("it wrote to a broken pipe");
  output.emit("error", new Error("EPIPE"));
  await ended;
});

const FILLS = { "/a.rplpp": "class P int n int[] a method main() new int[n] a a[1] += 7" };

for (
  const [name, settings, body] of [
    ["a run reports the state that it ends in", { set: { n: 2 } }, {
      state: { fields: { n: 2, a: [0, 7] }, heap: [] },
    }],
    ["a run starts from a reported state", { reverse: true, input: { fields: { n: 2, a: [0, 7] }, heap: [] } }, {
      state: { fields: { n: 2, a: null }, heap: [] },
    }],
    ["a huge state is not reported", { set: { n: 2 ** 21 } }, {}],
  ]
) {
  testEmbedded(name, FILLS, async (editor) => {
    await editor.launch({ program: "/a.rplpp", noDebug: true, reportState: true, ...settings });
    assert.deepEqual(await editor.event("state"), body);
  });
}

const USES_LIBRARY = {
  "/a.rplpp": 'import "std/math"\nclass P Math math int x method main() new Math math call math::gcd(4, 6, x)',
};

testEmbedded("the standard library has no files, so the adapter hands out its text", USES_LIBRARY, async (editor) => {
  await editor.launch(
    { program: "/a.rplpp" },
    () => editor.get("setFunctionBreakpoints", { breakpoints: [{ name: "Math.gcd" }] }),
  );
  assert.match(await editor.stop(), /^breakpoint \d+ 2$/);
  const [{ source }] = editor.frames;
  assert.match((await editor.get("source", { source, sourceReference: source.sourceReference })).content, /method gcd/);
  assert.equal((await editor.breakAt(source, { line: 1 }))[0].verified, true);
});
