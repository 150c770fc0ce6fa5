// Conditionals, loops, switches and int locals.
import { condition, constant, expression, operand, overlap, place, small, target } from "./expressions.ts";
import { declare, freeze, type Scope } from "./scope.ts";
import { body, observe, undone, updateOf } from "./statements.ts";
import {
  around,
  conditional,
  counted,
  inverse,
  line,
  local,
  loop,
  nothing,
  selection,
  sequence,
  type Step,
  swap,
  update,
} from "./steps.ts";
import { type FaultCode, isNumber } from "./world.ts";

const isInt = (type: string): boolean => type === "int";

/** A body that leaves the places in `texts` alone, unless it dares the fault that changing them brings. */
export function bodyKeeping(scope: Scope, code: FaultCode, ...texts: string[]): Step {
  return body(scope.world.dares(code) ? { ...scope, frozen: "" } : freeze(scope, ...texts));
}

/** Two parts, either of which may be left out. */
function parts({ random }: Scope, make: () => Step): [Step | undefined, Step | undefined] {
  const [first, second] = random.pick([[true, true], [true, true], [true, false], [false, true]]);
  return [first ? make() : undefined, second ? make() : undefined];
}

export function ifWithOneCondition(scope: Scope): Step {
  const entry = condition(scope);
  const exit = scope.random.weighted([[8, entry], [1, `(${entry}) != 0`], [1, `0 = (${entry}) = 0`]]);
  return conditional(entry, ...parts(scope, () => bodyKeeping(scope, "if-assertion", entry)), exit);
}

export function ifWithTwoConditions(scope: Scope): Step | undefined {
  const { random } = scope;
  if (random.chance(0.15) || scope.world.dares("if-assertion")) {
    return conditional(condition(scope), ...parts(scope, () => body(scope)), condition(scope));
  }
  if (random.chance(0.35)) {
    const [flag, inner] = declare(scope, "small");
    const then = sequence(update(flag.name, "^=", `${random.between(1, 3)}`), body(inner));
    const choice = conditional(condition(inner), then, random.chance(0.5) ? body(inner) : undefined, flag.name);
    return local(flag, "0", around(choice, observe(inner)));
  }
  const one = target(scope, isInt);
  if (!one) return;
  const other = target(scope, isInt);
  const after = (step: Step) => sequence(step, body(freeze(scope, one.text, other?.text ?? ""), 2));
  if (other && !overlap(one, other) && random.chance(0.5)) {
    const swapped = () => after(swap(one.text, other.text));
    return conditional(`${one.text} < ${other.text}`, swapped(), swapped(), `${one.text} > ${other.text}`);
  }
  const [up, down] = ["+=", "-="].map((operator) => after(update(one.text, operator, "1")));
  return conditional(`${one.text} % 2 = 0`, up, down, `${one.text} & 1`);
}

export function fromLoop(scope: Scope): Step | undefined {
  const { random, world } = scope;
  const limit = small(scope);
  // The counter is the local, or else a place whose value the local keeps meanwhile.
  const borrowed = random.chance(0.25) ? target(scope, isInt, limit) : undefined;
  const [variable, inner] = declare(scope, borrowed ? "int" : "small", `${limit} ${borrowed?.text}`);
  const counter = borrowed?.text ?? variable.name;
  const work = () => body(freeze(inner, counter, limit));
  const count = update(counter, "+=", "1");
  const [first, second, last] = random.oneOf<[Step | undefined, Step | undefined, string]>(
    [3, () => [work(), count, limit]],
    [1, () => [work(), sequence(count, work()), limit]],
    [2, () => [undefined, sequence(work(), count), limit]],
    [2, () => [sequence(work(), count), undefined, `${limit} + 1`]],
  );
  const entry = world.dares("loop-assertion")
    ? random.pick([`${counter} = 1`, `${counter} < 2`, `${counter} % 2 = 0`, "1"])
    : random.pick([`${counter} = 0`, `${counter} = 0`, `${counter} < 1`]);
  const upwards = loop(entry, first, second, `${counter} ${random.pick(["=", "=", ">="])} ${last}`);
  const whole = borrowed
    ? local(variable, "0", around(swap(variable.name, counter), upwards, update(counter, "-=", last)))
    : local(variable, "0", upwards, last);
  return random.chance(0.3) ? inverse(whole) : whole;
}

export function forLoop(scope: Scope): Step {
  const { random } = scope;
  const isSmall = random.chance(0.75);
  const base = isSmall ? "" : random.pick(["2147483644", "-2147483648", "-2", operand(scope, 1)]);
  const [first, last] = [small(scope), small(scope)].map((bound) => isSmall ? bound : `${base} + ${bound}`);
  const [counter, inner] = declare(scope, isSmall ? "small" : "int");
  return counted(counter.name, first, last, bodyKeeping(inner, "loop-assertion", first, last));
}

export function switchBlock(scope: Scope): Step | undefined {
  const { random, world } = scope;
  if (random.chance(0.4)) {
    const key = place(scope, random.chance(0.8) ? (type) => type === "small" : isNumber)?.text;
    const exit = world.dares("if-assertion") ? place(scope, isNumber)?.text : key;
    return key && exit ? switchOn(scope, key, exit, 0, false) : undefined;
  }
  const offset = random.pick([0, 0, 0, 0, -3, 1000000, 2147483646]);
  const value = offset === 0 ? small(scope) : `${small(scope)} + ${offset}`;
  const [key, keyScope] = declare(scope, "int");
  if (random.chance(0.4)) {
    return local(key, value, switchOn(freeze(keyScope, value), key.name, key.name, offset, false));
  }
  if (random.chance(0.5)) {
    return local(key, value, around(switchOn(keyScope, key.name, key.name, offset, true), observe(keyScope)));
  }
  const [exit, inner] = declare(keyScope, "int", key.name);
  return local(
    key,
    value,
    local(exit, "0", around(switchOn(inner, key.name, exit.name, offset, true), observe(inner))),
  );
}

/** If it `marks`, each arm adds a bit of its own to `exit`, which is either the key or starts as 0. */
function switchOn(scope: Scope, key: string, exit: string, offset: number, marks: boolean): Step {
  const { random, world } = scope;
  const labels = random.shuffled([0, 1, 2, 3, random.pick([-1, 4])]).map((label) => (label + offset) | 0);
  // A label may be computed: to its usual value, or to one that another label may have too.
  const noise = world.uses.additions && random.chance(0.4) && place(scope, (type) => type === "small")?.text || "";
  const spell = (label: number) =>
    !noise || random.chance(0.5)
      ? `${label}`
      : `${label} + ${noise} ${world.dares("if-assertion") ? "" : "/ 4"}`.trim();
  const work = () => random.chance(0.15) ? nothing : body(freeze(scope, key, exit, noise), 1);
  let bit = 8;
  const groups = random.several(random.chance(0.05) ? 0 : 1, 2, (index) => {
    const inverted = random.chance(0.5);
    let sum = 0;
    const arms = labels.splice(0, random.between(1, 3 - index)).map((label) => {
      const mark = marks ? bit *= 2 : 0;
      sum += mark;
      const after = ((marks && key !== exit ? 0 : label) + sum) | 0;
      const step = sequence(work(), marks ? update(exit, "+=", `${mark}`) : nothing);
      const [first, last] = [spell(label), spell(after)];
      return inverted ? { entry: last, body: inverse(step), exit: first } : { entry: first, body: step, exit: last };
    });
    // An arm's path runs the arms that were made before it.
    return { arms: arms.reverse(), inverted };
  });
  return selection(key, groups, work(), exit);
}

export function localInt(scope: Scope): Step | undefined {
  const { random } = scope;
  const isSmall = random.chance(0.25);
  const first = isSmall ? small(scope) : expression(scope);
  if (isSmall || random.chance(0.6)) {
    const [variable, inner] = declare(scope, isSmall ? "small" : "int");
    const changes = !isSmall && random.chance(0.5);
    const step = changes ? undone(inner, updateOf(inner, variable.name)) : bodyKeeping(inner, "local-mismatch", first);
    return local(variable, first, step);
  }
  if (random.chance(0.6)) {
    const added = operand(scope, 1);
    const [variable, inner] = declare(scope, "int", added);
    const operator = random.pick(["+", "-", "^"]);
    const work = () => random.chance(0.6) ? bodyKeeping(inner, "local-mismatch", first, added) : nothing;
    const step = sequence(work(), update(variable.name, `${operator}=`, added), work());
    return local(variable, first, step, `(${first}) ${operator} ${added}`);
  }
  // The local takes over a place's value, changes it, and hands it back.
  const moved = target(scope, isInt);
  if (!moved) return;
  const [variable, inner] = declare(scope, "int", moved.text);
  const work = body({ ...inner, frozen: `${scope.frozen} ${moved.text}` });
  return local(variable, moved.text, around(update(moved.text, random.pick(["-=", "^="]), variable.name), work));
}

/** More live locals than there are registers. */
export function crowdOfLocals(scope: Scope): Step {
  const { random } = scope;
  const names: string[] = [];
  const nest = (outer: Scope, left: number): Step => {
    if (left === 0) {
      const mixing = names.slice(1).flatMap((name, index) =>
        random.chance(0.4) ? update(name, "+=", names[index]) : []
      );
      return around(sequence(...mixing), undone(outer), line(`show(${names.join(" ^ ")})`));
    }
    const value = `${random.pick([...names, "1"])} ${random.pick(["+", "^", "-"])} ${constant(outer)}`;
    const first = random.chance(0.15) ? operand(outer, 1) : value;
    const [variable, inner] = declare(outer, "int", names.join(" "));
    names.push(variable.name);
    return local(variable, first, nest(inner, left - 1));
  };
  return nest(scope, random.between(25, 36));
}
