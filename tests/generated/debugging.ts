// Every stop of the debugger agrees with single-stepping.
//
// One session steps through the program on the interpreter, without traps, and writes down every cell at every line.
// From that trail alone follows where another session must stop, which has random traps and runs translated code.
import { Session } from "../../lib/debug/session.ts";
import { Inspector } from "../../lib/debug/inspector.ts";
import { LAYOUTS } from "../../lib/heap/layouts.ts";
import { Stack } from "../../lib/run/frames.ts";
import { startMachine } from "../../lib/run/equipment.ts";
import { Heap } from "../../lib/state/heap.ts";
import { assert } from "../support/assert.ts";
import { loadProgram } from "../support/machines.ts";
import { Random } from "./builder/random.ts";
import { evaluate } from "./evaluator.ts";

const [MAX_TRAIL, ACTIONS] = [150, 32];

/** Gives how many steps ran as translated code, and the reason of each pause. */
export function stopsAsSteppingDoes([text, seed], result = evaluate(text)) {
  const random = new Random(seed);
  const start = random.chance(0.7)
    ? {}
    : { reverse: true, input: result.fault || random.chance(0.3) ? undefined : result };
  const unchecked = !result.fault && !start.reverse && random.chance(0.3);
  const allocator = random.pick(Object.keys(LAYOUTS));
  const loaded = loadProgram(text, { heap: 2 ** 15, stack: 2 ** 14, debuggable: true, unchecked, allocator });
  const trail = trailOf(loaded, startMachine(loaded, { ...start, engine: "interpreter" }));
  const machine = startMachine(loaded, { ...start, engine: "wasm" });
  const walk = new Walk(new Session(loaded, machine), trail, text.split("\n"), random);
  for (let action = 0; action < ACTIONS; action++) {
    if (action % 8 === 0) walk.changeTraps();
    if (random.chance(0.1)) walk.seek();
    else walk.move(random.pick(["continue", "continue", "continue", "next", "finish", "step"]), random.chance(0.4));
  }
  return { translatedSteps: machine.translatedSteps, reasons: walk.reasons };
}

function trailOf(loaded, machine) {
  const session = new Session(loaded, machine);
  const moment = ({ reason, fault }) => ({
    reason,
    fault,
    steps: session.steps,
    line: session.position?.line,
    depth: session.depth || 1,
    ...cellsOf(loaded, machine),
    names: new Map(visible(session, 0).map((datum) => [datum.name, datum])),
  });
  const trail = [moment({ reason: "step" })];
  while (trail.length < MAX_TRAIL && trail.at(-1).reason === "step") {
    trail.push(moment(session.move("step", false, Infinity)));
  }
  const { fault, line, steps } = trail.at(-1);
  if (!fault) return trail;
  assert.equal(line, fault.line);
  // Only a call that has returned, and a nested array after its first row, fail with a part of their work done.
  if (steps !== trail.at(-2).steps) assert.match(loaded.source.lineText(fault.file, line), /call |\]\[/);
  return trail;
}

/** The fields, and then the variables that may hide them. */
function visible(session, depth) {
  const { locals, object } = session.variables({ depth });
  const method = session.frames(depth, 1)[0]?.method;
  // The object may be of a subclass, whose further fields the method does not see.
  const declared = session.loaded.compiled.program.types.find(({ name }) => name === object.type);
  assert.ok(!method || method.startsWith(`${object.type}.`));
  return [...session.children(object, 0, declared.fieldCount), ...locals];
}

/** For each address in use, its word, and what it belongs to: a variable, or a type of block. And the blocks. */
function cellsOf({ compiled, declarations }, machine) {
  const [cells, heap] = [new Map(), new Heap(compiled, machine.words)];
  const add = (address, owner) => cells.set(address, { owner, word: machine.words[address] });
  const items = [heap.mainObject, ...[...heap.blocks()].flatMap(({ item }) => item ?? [])];
  for (const item of items) {
    for (let index = 0; index < item.count; index++) add(item.reference + index, item.type);
  }
  const { pc, dir } = machine;
  const stop = compiled.stops.get(dir > 0 ? pc : pc + 1)?.find(({ direction }) => direction === dir);
  for (const frame of stop ? new Stack(compiled, machine).frames(stop) : []) {
    const inspector = new Inspector(heap, declarations, frame);
    for (const variable of inspector.variables.toReversed()) {
      const address = inspector.addressOfVariable(variable);
      if (address >= compiled.memory.stack && address < compiled.memory.heap) add(address, variable);
    }
  }
  return { cells, references: items.map(({ reference }) => reference) };
}

class Walk {
  reasons = [];
  index = 0;
  breakpoints = new Map();
  watches = new Map();

  constructor(private session, private trail, private lines, private random) {}

  changeTraps() {
    const { session, random, trail } = this;
    for (const { id } of session.traps.filter(() => random.chance(0.4))) {
      assert.ok(session.remove(id) && (this.breakpoints.delete(id) || this.watches.delete(id)));
    }
    for (
      const { line, names } of random.several(0, 2, () => random.pick(random.chance(0.2) ? trail.slice(-1) : trail))
        .filter(({ line }) => line)
    ) {
      this.#addBreakpoint(line, [...names.values()]);
    }
    for (let count = random.between(0, 3); count > 0; count--) this.#addWatch();
  }

  #addBreakpoint(line, data) {
    const { session, random } = this;
    const ints = data.filter(({ type }) => type === "int");
    const { name, value } = ints.length > 0 && random.chance(0.5) ? random.pick(ints.slice(-3)) : {};
    // The variable that a line declares is not there yet to be tested.
    if (new RegExp(`(local|construct) \\S+ ${name}\\b`).test(this.lines[line - 1])) return;
    const breakpoint = session.setBreakpoint(String(line), name && `${name} & 1 ^ ${~value & 1}`, 0);
    assert.equal(breakpoint.line, line);
    const holds = ({ names }) =>
      !name || (names.get(name)?.type === "int" && ((names.get(name).value ^ value) & 1) === 0);
    this.breakpoints.set(breakpoint.id, (moment) => moment.line === line && holds(moment));
  }

  #addWatch() {
    const { session, random } = this;
    const depth = random.between(0, this.trail[this.index].depth - 1);
    const all = [...new Map(visible(session, depth).map((datum) => [datum.name, datum])).values()];
    if (all.length === 0) return;
    let datum = random.pick(random.chance(0.5) ? all.slice(-2) : all);
    const isNamed = !datum.contents?.count || random.chance(0.2);
    if (!isNamed) datum = random.pick(session.children(datum, 0, 8));
    this.watches.set(session.watch(isNamed ? datum.name : datum, depth), {
      ...datum,
      track: this.#track(datum.address),
    });
  }

  /** A cell at each moment of its life. */
  #track(address) {
    const { trail } = this;
    const track = { [this.index]: trail[this.index].cells.get(address) };
    for (const direction of [1, -1]) {
      for (let [index, at] = [this.index, address]; track[index] && trail[index + direction]; index += direction) {
        const [here, next] = [trail[index], trail[index + direction]];
        if (/^\s*(put|take) /.test(this.lines[(direction > 0 ? here : next).line - 1])) {
          const [left, entered] = [[here, next], [next, here]]
            .map(([one, other]) => one.references.find((reference) => !other.references.includes(reference)));
          if (here.references.findLast((reference) => reference <= at) === left) at += entered - left;
        }
        if (next.cells.get(at)?.owner === track[index].owner) track[index + direction] = next.cells.get(at);
      }
    }
    return track;
  }

  seek() {
    const lines = this.trail.slice(0, -2);
    if (lines.length === 0) return;
    const target = this.trail.indexOf(this.random.pick(lines));
    this.#finish(this.session.seek(this.trail[target].steps, 50));
    while (this.index !== target) {
      const next = this.index + Math.sign(target - this.index);
      for (const { id, to } of this.#changes(this.index, next)) if (to === undefined) this.watches.delete(id);
      this.index = next;
    }
    this.#requireAtIndex();
  }

  move(motion, isBackward) {
    const expected = this.#predict(motion, isBackward);
    if (!expected) return this.seek();
    const pause = this.#finish(this.session.move(motion, isBackward, this.random.pick([Infinity, 500, 37])));
    const { index, changes, ...rest } = expected;
    const { reason, breakpoints, fault } = pause;
    assert.deepEqual({ reason, breakpoints: breakpoints?.toSorted(), fault }, {
      breakpoints: undefined,
      fault: undefined,
      ...rest,
    });
    assert.deepEqual(pause.changes?.map(({ id }) => id) ?? [], changes.map(({ id }) => id));
    changes.forEach((change, number) => this.#requireChange(pause.changes[number], change));
    this.index = index;
    this.reasons.push(changes.some(({ to }) => to === undefined) ? "watch ended" : reason);
    this.#requireAtIndex();
  }

  /** Looking around between two slices must disturb nothing. */
  #finish(pause) {
    while (pause.reason === "running") {
      if (this.random.chance(0.1)) this.session.frames(0, 2);
      pause = this.session.resume(this.random.pick([3, 200, 5000]));
    }
    return pause;
  }

  /** Nothing, if the move would leave the trail. */
  #predict(motion, isBackward) {
    const { trail } = this;
    const deepest = { step: Infinity, next: trail[this.index].depth, finish: trail[this.index].depth - 1 }[motion] ?? 0;
    const direction = isBackward ? -1 : 1;
    for (let index = this.index + direction;; index += direction) {
      const moment = trail[index];
      if (!moment) {
        const { reason, fault } = isBackward ? { reason: "start" } : trail.at(-1);
        return reason === "step" ? undefined : { index: index - direction, reason, fault, changes: [] };
      }
      // A fault leaves the program at the line that it came from.
      if (isBackward && moment.steps === trail[this.index].steps) continue;
      const changes = this.#changes(index - direction, index);
      const breakpoints = [...this.breakpoints].filter(([, isHit]) => isHit(moment)).map(([id]) => id).toSorted();
      if (moment.fault) return { index, reason: "fault", fault: moment.fault, changes };
      if (changes.length > 0) return { index, reason: "watch", changes };
      if (moment.reason === "finished") return { index, reason: "finished", changes };
      if (moment.depth <= deepest) return { index, reason: "step", changes };
      if (breakpoints.length > 0) return { index, reason: "breakpoint", breakpoints, changes };
    }
  }

  #changes(fromIndex, toIndex) {
    const [earlier, later] = [Math.min, Math.max].map((pick) => this.trail[pick(fromIndex, toIndex)]);
    return [...this.watches].flatMap(([id, { track, type }]) => {
      const [before, to] = [track[fromIndex], track[toIndex]?.word];
      return to === before.word ? [] : [{ id, from: before.word, to, type, owner: before.owner, earlier, later }];
    });
  }

  #requireChange(actual, { id, from, to, type, owner, earlier, later }) {
    if (to === undefined) {
      assert.equal(actual.to, undefined);
      this.watches.delete(id);
    } else if (type === "int") assert.deepEqual([actual.from, actual.to], [String(from), String(to)]);
    else assert.deepEqual([actual.from === "nil", actual.to === "nil"], [from === 0, to === 0]);
    // Besides the line that ran, a block can count or declare its variable, and a call can take its arguments back.
    const line = this.lines[actual.at.line - 1];
    const isReturn = later.depth < earlier.depth && /call /.test(line) && (to === undefined || type !== "int");
    const isOwnBlock = new RegExp(`(for|construct \\S+) ${owner.name}\\b`).test(line);
    if (!isReturn && !isOwnBlock) assert.equal(actual.at.line, earlier.line);
  }

  #requireAtIndex() {
    const { session } = this;
    const { steps, line, names } = this.trail[this.index];
    assert.deepEqual([session.steps, session.position?.line], [steps, line]);
    assert.deepEqual(new Map(visible(session, 0).map((datum) => [datum.name, datum])), names);
    assert.deepEqual(
      session.traps.map(({ id }) => id).toSorted(),
      [...this.breakpoints.keys(), ...this.watches.keys()].toSorted(),
    );
  }
}
