// `still-referenced` names whoever holds the other references.
import { Debugger, run } from "../mod.ts";
import { assert } from "./support/assert.ts";

const program = (body, members = "") =>
  `class N int value N next N[] all S sub method cut(N n) delete N n
  class S inherits N
  class P N a N b N[] cells int[] ints int x ${members} method main()\n${body}`;

const SMALL = { heap: 1024, stack: 1024 };
const DROP = "method drop(int u) delete N a";
const CASES = [
  ["the field `b`", "new N a copy N a b delete N a"],
  ["the field `a`", "new N a copy N a b delete N b"],
  ["the field `a.next`", "new N a copy N a a.next delete N a"],
  ["the cell `cells[2]`", "new N[3] cells new N a copy N a cells[2] delete N a"],
  ["the cell `b.all[1]`", "new N b new N[2] b.all new N a copy N a b.all[1] delete N a"],
  ["the local `t` of `P.main`", "new N a local N t = a call drop(x) delocal N t = nil", DROP],
  ["the local `t` of `P.main`", "new N a local N t = a call f(t) delocal N t = nil", "method f(N u) delete N a"],
  ["the field `t.next`", "new N a construct N t copy N a t.next delete N a destruct t"],
  ["the field `a`", "construct N t copy N t a destruct t"],
  ["the argument `a.value` of the call in progress", "new N a call drop(a.value)", DROP],
  ["the argument `a.value` of the call in progress", "new N a uncall make(a.value)", "method make(int u) new N a"],
  [
    "the argument `a.value` of the call of `P.f` in progress",
    "new N a call f(a.value)",
    `${DROP} method f(int u) call drop(x)`,
  ],
  ["the argument `a.sub` of the call in progress", "new N a call f(a.sub)", "method f(N u) delete N a"],
  ["the argument `ints[1]` of the call in progress", "new int[2] ints call f(ints[1])", "method f(int u) put x ints"],
  ["the receiver `a` of the call in progress", "new N a call a::cut(a)"],
  ["the local `t` of `P.main`", "new int[2] ints local int[] t = ints take x ints delocal int[] t = nil"],
  [
    "the cell `cells[0]`, the cell `cells[1]`, the cell `cells[2]` and 6 more",
    "new N a new N[9] cells for i in (0..8) do copy N a cells[i] end delete N a",
  ],
  [
    "the field `b.next.next….next.next`",
    "new N a copy N a b for i in (1..50) do local N t = nil new N t t.next <=> b b <=> t delocal N t = nil end delete N a",
  ],
];

Deno.test("the fault names the field, cell, local or call that holds the reference", () => {
  for (const [holders, body, members] of CASES) {
    const text = program(body, members);
    const [fault] = run(text, SMALL).errors;
    assert.deepEqual([body, fault.code, fault.message.split(": ")[1]], [body, "still-referenced", holders]);
    assert.equal(Debugger.start(text, SMALL).session.move("continue").fault.message, fault.message);
  }
});

Deno.test("it does so from a starting state, backwards, and prints nothing twice", () => {
  const input = { fields: { a: { ref: 0 }, b: { ref: 0 } }, heap: [{ type: "N" }] };
  const { errors, output } = run(program('new N a print("once")'), { input, reverse: true });
  assert.deepEqual([errors[0].message.split(": ")[1], output], ["the field `b`", "once"]);
});
