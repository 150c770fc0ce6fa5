// A whole program: the methods' bodies, and a heap for them to work on.
import { callOf, recursion } from "./calls.ts";
import { constant } from "./expressions.ts";
import type { Random } from "./random.ts";
import { shape } from "./references.ts";
import { freeze, methodScope, named, type Place, type Scope } from "./scope.ts";
import { attempt, statement, statements } from "./statements.ts";
import {
  allocate,
  call,
  copy,
  indented,
  inverse,
  type Line,
  line,
  nothing,
  sequence,
  stacked,
  type Step,
  update,
} from "./steps.ts";
import {
  CONSTANTS,
  type FaultCode,
  isArray,
  isNumber,
  type Method,
  RECURSIVE_RANK,
  TRACE,
  type Type,
  type Variable,
  World,
  written,
} from "./world.ts";

/** Drafts a program. The result gives its lines, with all repairs made until then. */
export function draft(random: Random, wanted?: FaultCode): () => Line[] {
  const world = new World(random, wanted);
  const size = random.pick([1, 2, 3, 4]);
  const setUp = new HeapBuilder(world).main();
  defineMethods(world, size);
  defineMain(world, size, setUp);
  return () => programLines(world);
}

function defineMethods(world: World, size: number): void {
  const { random } = world;
  for (const signature of world.signatures) {
    const { owner, parameters, rank } = signature;
    for (const self of world.family(owner).filter((name) => name === owner || random.chance(0.5))) {
      const constants = parameters.filter(({ changes }) => !changes).map(({ name }) => name);
      const scope = freeze(methodScope(world, self, parameters, rank), ...constants);
      world.budget = 2 * size + 1;
      const body = rank === RECURSIVE_RANK
        ? sequence(statements(scope, 0, 2), recursion(scope), statements(scope, 0, 2))
        : statements(scope, 1, 2 + size);
      // A local call in an inherited method is what reaches an override.
      const lower = world.signatures.filter((other) => other.rank < rank && world.fits(self, other.owner));
      const callsOn = lower.length > 0 && random.chance(0.5) &&
        attempt(scope, (inner) => callOf(inner, random.pick(lower)));
      const numbers = parameters.filter(({ type }) => isNumber(type)).map(({ name }) => name);
      const useAll = numbers.length > 5 ? update(TRACE, "+=", numbers.join(" - ")) : nothing;
      world.classes.get(self)!.methods.push({ ...signature, body: sequence(callsOn || nothing, body, useAll) });
    }
  }
}

function defineMain(world: World, size: number, setUp: Step): void {
  const { random } = world;
  const scope = methodScope(world, "Main", [], Infinity);
  world.budget = 9 * size;
  const calls = world.signatures.map((method) => () => attempt(scope, (inner) => callOf(inner, method)) ?? nothing);
  const others = random.several(2 * size, 3 * size, () => () => statement(scope));
  const work = sequence(...random.shuffled([...calls, ...others]).map((make) => make()));
  const { methods } = world.classes.get("Main")!;
  const run = { name: "run", parameters: [], mirrored: true, body: work };
  const runsBackwards = world.mirrors();
  if (runsBackwards) methods.push(run);
  const body = sequence(setUp, runsBackwards ? call(run, []) : work);
  methods.splice(random.between(0, methods.length), 0, { name: "main", parameters: [], mirrored: false, body });
}

/** Writes the start of `main`, and for each other class a method `fill` that gives its fields values. */
class HeapBuilder {
  #scope: Scope;
  /** For each class whose `fill` is written, the references that it leaves nil. */
  #gaps = new Map<Type, Variable[]>();

  constructor(private world: World) {
    this.#scope = methodScope(world, "Main", [], 0);
  }

  main(): Step {
    const { world } = this;
    for (const [name, { methods }] of world.classes) {
      if (name === "Main") continue;
      const gaps = world.fields(name).filter(({ type }) => !isNumber(type) && world.random.chance(0.25));
      const filled = world.fields(name).filter((field) => !gaps.includes(field));
      const body = sequence(...filled.map((field) => this.#fill(named(field))));
      methods.push({ name: "fill", parameters: [], mirrored: false, body });
      this.#gaps.set(name, gaps);
    }
    const shareable: Place[] = [];
    return sequence(...world.fields("Main").map((field) => this.#fill(named(field), shareable)));
  }

  /** In `main`, `shareable` collects the references so far, and later places may get copies of them. */
  #fill(place: Place, shareable?: Place[]): Step {
    const { world, world: { random } } = this;
    const { text, type } = place;
    if (type === "small") return update(text, "^=", `${random.between(0, 3)}`);
    if (type === "int") return random.chance(0.8) ? update(text, "+=", constant(this.#scope)) : nothing;
    const shared = shareable && random.chance(0.3) && this.#share(place, shareable);
    if (shared) return shared;
    const made = shape(this.#scope, type, random.pick(["4", "4", "5"]));
    const steps = [allocate(made, text)];
    shareable?.push(place);
    if (isArray(type)) {
      const cells = [0, 1, 2, 3].filter(() => random.chance(shareable || type !== "int[]" ? 0.8 : 0.3));
      steps.push(
        ...cells.map((index) => this.#fill({ text: `${text}[${index}]`, type: type.slice(0, -2) }, shareable)),
      );
    } else if (this.#gaps.has(made)) {
      steps.push(line(`call ${text}::fill()`, `uncall ${text}::fill()`));
      const gaps = this.#gaps.get(made)!.filter((gap) => world.uses.dots && world.fields(type).includes(gap));
      for (const gap of shareable ? gaps : []) {
        steps.push(this.#share({ text: `${text}.${gap.name}`, type: gap.type }, shareable!) ?? nothing);
      }
    }
    return sequence(...steps);
  }

  #share({ text, type }: Place, shareable: Place[]): Step | undefined {
    const { world } = this;
    const source = world.random.pick(shareable.filter((other) => world.fits(other.type, type)));
    return source && world.uses.copies ? copy(type, source.text, text) : undefined;
  }
}

function programLines(world: World): Line[] {
  const declaration = ({ name, type }: Variable) => `${written(type)} ${name}`;
  const method = ({ name, parameters, mirrored, body }: Method) =>
    stacked(
      line(`method ${name}(${parameters.map(declaration).join(", ")})`),
      indented(mirrored ? inverse(body) : body),
    );
  const constants = Object.entries(world.uses.additions ? CONSTANTS : {})
    .flatMap(([name, value]) => line(`const ${name} = ${value}`)(false));
  return constants.concat([...world.classes].flatMap(([name, { parent, fields, methods }]) => {
    const members = [
      ...[...fields, ...parent ? [] : [{ name: TRACE, type: "int" }]].map((field) => line(declaration(field))),
      ...methods.filter(({ caller }) => !caller?.dropped).map(method),
    ];
    return stacked(line(`class ${name}${parent ? ` inherits ${parent}` : ""}`), indented(stacked(...members)))(false);
  }));
}
