// Calls of the program's methods, and of methods that are made for one call so that they can meddle with it.
import { expression, mayPassThis, member, memberTypes, overlap, place, small, target, use } from "./expressions.ts";
import { shape, withVacancy } from "./references.ts";
import { declare, follow, freeze, mentions, methodScope, named, type Place, type Scope } from "./scope.ts";
import { attempt, body, observe, statements, updateOf } from "./statements.ts";
import {
  allocate,
  around,
  call,
  conditional,
  inverse,
  local,
  put,
  sequence,
  type Step,
  swap,
  update,
} from "./steps.ts";
import { emptyValue, isArray, isNumber, isObject, isReference, RECURSIVE_RANK, type Signature } from "./world.ts";

export function callMethod(scope: Scope): Step | undefined {
  const callable = scope.world.signatures.filter(({ rank }) => rank < scope.rank);
  if (callable.length === 0) return;
  return callOf(scope, scope.random.weighted(callable.map((method) => [1 / (1 + method.calls), method])));
}

export function callOn(scope: Scope, receiver: Place): Step | undefined {
  const { world, random } = scope;
  const callable = world.signatures.filter(({ rank, owner }) => rank < scope.rank && world.fits(receiver.type, owner));
  return callable.length > 0 ? callOf(scope, random.pick(callable), receiver) : undefined;
}

export function callOf(scope: Scope, method: Signature, receiver?: Place, fuel?: string): Step | undefined {
  const { world, random } = scope;
  const isOwn = world.fits(scope.self, method.owner);
  if (!isOwn || random.chance(0.35)) receiver ??= place(scope, (type) => world.fits(type, method.owner));
  if (!receiver && !isOwn) return;
  follow(scope, receiver);
  const values = method.parameters.map((parameter) =>
    parameter.type === "fuel" ? fuel ?? random.pick(["1", "2", "3", `${small(scope)} + 0`]) : argument(scope, parameter)
  );
  method.calls++;
  const step = call(method, values, receiver?.text ?? (mayPassThis(scope, () => true) ? "this" : undefined));
  return random.weighted([[7, step], [1.5, inverse(step)], [1.5, around(step, observe(scope))], [0.3, around(step)]]);
}

function argument(scope: Scope, { type, changes }: Signature["parameters"][number]): string {
  const { world, random } = scope;
  const fits = (other: string) => world.fits(other, type) || (!changes && type === "int" && other === "small");
  if ((!changes || world.dares("argument-changed")) && mayPassThis(scope, fits)) return "this";
  const isValue = changes ? world.dares("argument-changed") : random.chance(isNumber(type) ? 0.4 : 0.12);
  const passed = isValue ? undefined : changes && target(scope, fits) || place(scope, fits);
  if (passed) return random.chance(0.03) ? `(${passed.text})` : passed.text;
  return type === "int" ? expression(scope) : type === "small" ? small(scope) : "nil";
}

/** The part of a recursive method that calls on, while the fuel lasts. */
export function recursion(scope: Scope): Step {
  const { world, random } = scope;
  const recursiveCall = () =>
    attempt(scope, (inner) => {
      const method = random.pick(world.signatures.filter(({ rank }) => rank === RECURSIVE_RANK));
      if (random.chance(0.5)) return callOf(inner, method, undefined, "fuel - 1");
      return around(update("fuel", "-=", "1"), callOf(inner, method, undefined, "fuel")!);
    })!;
  const work = () => statements({ ...scope, depth: 2 }, 0, 1);
  const then = sequence(work(), recursiveCall(), work(), ...random.chance(0.2) ? [recursiveCall()] : []);
  return conditional("fuel > 0", then, random.chance(0.5) ? work() : undefined);
}

/**
 * Makes a method for this one call. `build` gets its scope and, for each passed place, a way to reach it: the
 * parameter, or at times the place itself if `direct` lists it and the callee can name it.
 */
function callNewMethod(
  scope: Scope,
  { receiver, passed, direct = [] }: { receiver?: Place; passed: Place[]; direct?: Place[] },
  build: (callee: Scope, reached: Place[]) => Step,
): Step {
  const { world, random } = scope;
  const self = receiver?.type ?? scope.self;
  const isDirect = (each: Place) => direct.includes(each) && !receiver && isOfFields(scope, each) && random.chance(0.6);
  const reached = passed.map((each) => isDirect(each) ? each : { text: world.freshName("p"), type: each.type });
  const isParameter = (_: Place, index: number) => reached[index] !== passed[index];
  const parameters = reached.filter(isParameter).map(({ text, type }) => ({ name: text, type }));
  const callee = { ...methodScope(world, self, parameters, scope.rank), depth: scope.depth, frozen: scope.frozen };
  const step = scope.attempt.claim(build({ ...callee, attempt: scope.attempt, hidden: namesIn(callee) }, reached));
  const method = { name: world.freshName("h"), parameters, mirrored: world.mirrors(), body: step };
  world.classes.get(self)!.methods.push({ ...method, caller: scope.attempt });
  follow(scope, receiver);
  return call(method, passed.filter(isParameter).map(({ text }) => text), receiver?.text);
}

function namesIn({ world, self, locals }: Scope): string[] {
  return [...world.fields(self), ...locals].map(({ name }) => name);
}

function isOfFields({ locals }: Scope, { text }: Place): boolean {
  return !locals.some(({ name }) => mentions(text, name));
}

/** Passes a place to a method that also reaches it in another way. */
export function callWithAlias(scope: Scope): Step | undefined {
  const { random, world } = scope;
  const passed = target(scope, random.chance(0.8) ? (type) => type === "int" : (type) => type !== "fuel");
  if (!passed) return;
  const mingle = (callee: Scope, one: Place, other: Place): Step => {
    const part = () => {
      const [changed, read] = random.shuffled([one, other]);
      callee.recent.push(changed, read, changed, read);
      if (one.type !== "int" || random.chance(0.4)) return body(callee, 1);
      const value = world.dares("aliasing") ? () => `${read.text} + 1` : undefined;
      const step = attempt(callee, (inner) => updateOf(inner, use(inner, changed).text, value))!;
      callee.recent.push(read);
      return sequence(step, observe(callee));
    };
    return sequence(...random.several(2, 3, part));
  };
  const { owner } = passed;
  if (!owner || random.chance(0.25)) {
    const second = { ...passed };
    return callNewMethod(scope, { passed: [passed, second], direct: [second] }, (callee, [one, other]) => {
      return mingle(callee, one, other);
    });
  }
  const through = (inner: Scope, route: Place): Step => {
    const selector = passed.text.slice(owner.text.length);
    if (isObject(owner.type) && random.chance(0.6)) {
      const field = { text: selector.slice(1), type: passed.type };
      return callNewMethod(inner, { receiver: route, passed: [passed] }, (callee, [one]) => mingle(callee, one, field));
    }
    return callNewMethod(inner, { passed: [passed, route], direct: [route] }, (callee, [one, holder]) => {
      const isPortable = !isArray(owner.type) || isOfFields(inner, { ...passed, text: selector });
      const text = holder.text + (isPortable ? selector : `[${random.between(0, 3)}]`);
      return mingle(callee, one, { text, type: passed.type, owner: holder });
    });
  };
  if (!world.uses.copies || random.chance(0.4)) return through(scope, owner);
  const [variable, inner] = declare(scope, owner.type, passed.text);
  return local(variable, owner.text, through(inner, named(variable)));
}

/** The callee changes its receiver's place, or the index or owner of a place that it was passed. */
export function callThatMovesItsPlace(scope: Scope): Step | undefined {
  const { random, world } = scope;
  const receiver = random.chance(0.35) ? place(scope, isObject) : undefined;
  const held = receiver ??
    place(scope, () => true, ({ text, owner }) => owner !== undefined && !mentions(scope.frozen, text));
  if (!held) return;
  const moved = random.pick([receiver, held.owner, held.index, held.index].filter((part) => part !== undefined));
  const other = target(scope, (type) => type === moved.type, held.text);
  const stays = world.dares("argument-changed");
  const hasOther = other !== undefined && !overlap(other, moved);
  const passed = [moved, ...hasOther ? [other] : [], ...receiver ? [] : [held]];
  return callNewMethod(scope, { receiver, passed, direct: [moved] }, (callee, [one, two]) => {
    const change = hasOther ? swap(one.text, two.text) : moved.type === "small" && update(one.text, "^=", "1");
    if (change) {
      const work = body(freeze(callee, one.text, hasOther ? two.text : ""));
      return stays ? sequence(change, work) : around(change, work);
    }
    const [keeper, inner] = declare(callee, moved.type, one.text);
    return local(keeper, emptyValue(moved.type), around(swap(keeper.name, one.text), body(freeze(inner, one.text))));
  });
}

/** The callee deletes and remakes an object or array, while the call holds it or another of its type. */
export function callThatDeletes(scope: Scope): Step | undefined {
  const { random, world } = scope;
  const type = [1, 2, 3].map(() => world.randomType()).find(isReference);
  if (!type) return;
  const made = shape(scope, type);
  return withVacancy(scope, type, "", (inner, doomed) => {
    const holder = world.dares("still-referenced") ? doomed : place(inner, (other) => other === type);
    const isReceiver = isObject(type) && (!world.uses.dots || random.chance(0.5));
    const hasCell = holder && !isReceiver && memberTypes(inner, type).length > 0;
    const passed = [doomed, ...hasCell ? [use(inner, member(inner, holder, () => true))] : []];
    const receiver = isReceiver ? holder : undefined;
    const meddling = callNewMethod(inner, { receiver, passed, direct: [doomed] }, (callee, [victim]) => {
      const remake = (scope: Scope, { text }: Place) =>
        around(inverse(allocate(made, text)), body(freeze(scope, text)));
      if (random.chance(0.7)) return remake(callee, victim);
      return callNewMethod(callee, { passed: [victim] }, (deeper, [again]) => remake(deeper, again));
    });
    return around(allocate(made, doomed.text), meddling);
  });
}

/** The callee makes an array longer, while the call holds a cell of it, of one of its rows, or of another. */
export function callThatGrows(scope: Scope): Step | undefined {
  const { random, world } = scope;
  const array = target(scope, isArray);
  if (!array) return;
  const holder = world.dares("still-referenced") || array.type === "int[][]" ? array : place(scope, isArray);
  const cell = holder && member(scope, holder, () => true);
  const held = cell && isArray(cell.type) && random.chance(0.8) ? member(scope, cell, () => true) : cell;
  const passed = [array, ...held ? [use(scope, held)] : []];
  follow(scope, array);
  return callNewMethod(scope, { passed, direct: [array] }, (callee, [grown]) => {
    const [item, inner] = declare(callee, array.type.slice(0, -2), grown.text);
    const growth = sequence(...random.several(1, 2, () => put(item.name, grown.text)));
    const work = body(freeze(inner, grown.text));
    return local(item, emptyValue(item.type), random.chance(0.5) ? around(growth, work) : sequence(growth, work));
  });
}

/** Passes a place as its superclass to a method that swaps it with another. */
export function callThatSwapsWidened(scope: Scope): Step | undefined {
  const { random, world } = scope;
  const narrow = target(scope, (type) => world.lineage(type).length > 1);
  if (!narrow) return;
  const type = random.pick(world.lineage(narrow.type).slice(1));
  // The other may be the emptied place itself.
  const isRefilled = isOfFields(scope, narrow) && (random.chance(0.2) || world.dares("argument-changed"));
  const found = isRefilled ? narrow : target(scope, (other) => world.fits(other, type));
  if (!found) return;
  const other = isRefilled ? found : { ...found, type };
  const stays = random.chance(0.2) || world.dares("wrong-class") || world.dares("argument-changed");
  const passed = [{ ...narrow, type }, other];
  return callNewMethod(scope, { passed, direct: isRefilled ? [other] : [] }, (callee, [one, two]) => {
    const work = body(freeze(callee, one.text, two.text));
    return stays ? sequence(swap(one.text, two.text), work) : around(swap(one.text, two.text), work);
  });
}
