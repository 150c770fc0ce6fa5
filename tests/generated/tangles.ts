// Tiny programs in which nearly everything may alias, with states to start from.
//
// Most values are 0 or 1 and all references are shared, so a call or a loop often changes what an expression was
// computed from and yet leaves it the same. The larger programs seldom get there.
import fc from "fast-check";
import { Random } from "./builder/random.ts";

export interface Tangle {
  text: string;
  inputs: unknown[];
}

export const tangles: fc.Arbitrary<Tangle> = fc.noShrink(fc.noBias(fc.integer())).map(tangleFromSeed);

type Kind = "int" | "int[]" | "N" | "M";
type Scope = [name: string, kind: Kind][];

/** Where a statement stands. Blocks nest `depth` deeper at most. */
interface Spot {
  scope: Scope;
  method: number;
  depth: number;
}

const FIELDS: Scope = [["x", "int"], ["y", "int"], ["a", "int[]"], ["p", "N"], ["q", "M"]];
const METHODS = 3;

export function tangleFromSeed(seed: number): Tangle {
  const random = new Random(seed);
  const text = `${new Tangler(random).program()}\n// seed ${seed}\n`;

  // Now and then a reference is nil, or an array too short.
  const gaps = random.pick([0, 0, 0.15]);
  const bit = (): number => Number(random.chance(0.3));
  const ref = (...among: number[]): object | null => random.chance(gaps) ? null : { ref: random.pick(among) };
  const fields = (): object => ({ x: bit(), y: bit(), a: ref(0, 1), p: ref(2, 3, 4), q: ref(3, 4) });
  const state = (): object => ({
    fields: fields(),
    heap: [
      ...random.several(2, 2, () => ({ type: "int[]", items: random.chance(2 * gaps) ? [bit()] : [bit(), bit()] })),
      ...["N", "M", "M"].map((type) => ({ type, fields: fields() })),
    ],
  });
  return { text, inputs: random.several(6, 6, state) };
}

class Tangler {
  #parameters: Scope[];
  /** Code in which anything may alias is never optimised, so each program leaves out some ways to alias. */
  #odds: Record<"cell" | "selection" | "receiver" | "reference" | "loop" | "heap" | "pair" | "recursion", number>;

  constructor(private random: Random) {
    const kind = (): Kind => random.pick<Kind>(["int", "int", "int", "int[]", "N"]);
    const some = (most: number): number => random.pick([0, most / 2, most]);
    this.#parameters = random.several(METHODS, METHODS, () => random.several(0, 4, (i): Scope[0] => [`u${i}`, kind()]));
    this.#odds = {
      cell: some(0.5) + 0.1,
      selection: some(0.5),
      receiver: some(0.5),
      reference: some(0.5),
      loop: some(0.5),
      heap: some(0.2),
      pair: some(0.3),
      recursion: random.pick([0, 0, 0.2]),
    };
  }

  program(): string {
    return [
      `class N ${FIELDS.map(([name, kind]) => `${kind} ${name}`).join(" ")}`,
      ...this.#parameters.map((_, index) => this.#method(index)),
      "class M inherits N",
      ...(this.random.chance(0.3) ? [this.#method(this.random.between(0, METHODS - 1))] : []),
      "class Main inherits N",
      this.#method(-1),
    ].join("\n");
  }

  /** In a program with recursion, each method's first parameter says how much deeper that may go. */
  #method(index: number): string {
    const own = this.#parameters[index] ?? [];
    const declared = [...this.#odds.recursion ? ["int fuel"] : [], ...own.map(([name, kind]) => `${kind} ${name}`)];
    const fields = FIELDS.filter(([, kind]) => !own.some(([, its]) => its === kind) || this.random.chance(0.4));
    const body = this.#body({ scope: [...fields, ...own], method: index, depth: 3 });
    return `method ${index < 0 ? "main()" : `m${index}(${declared.join(", ")})`}\n${body}`;
  }

  #body(spot: Spot, ...declared: Scope): string {
    const inner = { ...spot, scope: [...spot.scope, ...declared, ...declared], depth: spot.depth - 1 };
    return this.random.several(1, 2, () => this.#statement(inner)).join("\n");
  }

  #statement(spot: Spot): string {
    const { random } = this;
    const { scope, method, depth } = spot;
    if (depth > 0) {
      if (random.chance(method < 0 ? 2 * this.#odds.loop : this.#odds.loop / 2)) return this.#loop(spot);
      if (random.chance(this.#odds.pair)) return this.#pair(spot);
      if (random.chance(this.#odds.heap)) return this.#allocation(spot);
    }
    if (method >= 0 && random.chance(this.#odds.recursion)) {
      return `if fuel > 0 then\n${this.#call(scope, random.between(0, method), "fuel - 1")}\nfi fuel > 0`;
    }
    if (method + 1 < METHODS && random.chance(0.5)) {
      return this.#call(scope, random.between(method + 1, METHODS - 1), method < 0 ? "1" : "fuel");
    }
    if (depth > 0 && random.chance(0.25)) {
      const condition = this.#int(scope, 2);
      const arms = random.several(1, 2, () => this.#body(spot)).join("\nelse\n");
      return `if ${condition} then\n${arms}\nfi ${random.chance(0.8) ? condition : this.#int(scope, 2)}`;
    }
    if (depth > 0 && random.chance(0.25)) {
      const local: Scope[0] = [`t${depth}`, random.pick<Kind>(["int", "int", "int[]", "N"])];
      const declaration = `${local[1]} ${local[0]} = ${this.#argument(scope, local[1])}`;
      return `local ${declaration}\n${this.#body(spot, local)}\ndelocal ${declaration}`;
    }
    if (random.chance(0.05)) return `print(${this.#int(scope, 2)}, ${this.#place(scope, "int[]", 1)})`;
    const kind = random.chance(this.#odds.reference) ? random.pick<Kind>(["int[]", "N"]) : "int";
    if (kind !== "int" || random.chance(0.3)) {
      return `${this.#place(scope, kind, 2)} <=> ${this.#place(scope, kind, 2)}`;
    }
    const [target, value] = [this.#place(scope, "int", 2), this.#int(scope, 2)];
    return `${target} ${random.chance(0.9) ? "^=" : "+="} ${value.includes(target) ? 1 : value}`;
  }

  #call(scope: Scope, callee: number, fuel: string): string {
    const { random } = this;
    const object = random.chance(this.#odds.receiver)
      ? `${this.#place(scope, random.pick<Kind>(["N", "M"]), 1)}::`
      : "";
    const values = this.#parameters[callee].map(([, kind]) =>
      random.chance(kind === "N" ? 0.1 : 0) ? "this" : this.#argument(scope, kind)
    );
    if (this.#odds.recursion) values.unshift(fuel);
    return `${random.pick(["call", "uncall"])} ${object}m${callee}(${values.join(", ")})`;
  }

  #loop(spot: Spot): string {
    const { random } = this;
    const i = `i${spot.depth}`;
    // The body reads the counter, and now and then changes it.
    const body = this.#body(spot, [i, "int"]).replaceAll(new RegExp(`^${i} [+^]= .*`, "gm"), "skip");
    const bounds = random.pick(["0..1", "1..0", `${this.#int(spot.scope, 1)}..${this.#int(spot.scope, 1)}`]);
    if (random.chance(0.7)) return `for ${i} in (${bounds}) do\n${body}\nend`;
    const n = `n${spot.depth}`;
    const pass = `local int ${i} = ${n} & 1\n${body}\ndelocal int ${i} = ${n} & 1`;
    const parts = random.pick([`do\n${pass}\nloop`, `loop\n${pass}`]);
    return `local int ${n} = 0\nfrom ${n} = 0 ${parts}\n${n} += 1\nuntil ${n} = 2\ndelocal int ${n} = 2`;
  }

  /** Something is done, used and undone, and so computed twice. */
  #pair(spot: Spot): string {
    const { scope, depth } = spot;
    const use = this.#body(spot);
    if (this.random.chance(0.4)) return `within\n${this.#body(spot)}\napply\n${use}\nend`;
    const operator = this.random.pick(["*", "* 1001 +", "/", "% 3 +"]);
    const value = `${this.#int(scope, 1)} ${operator} (${this.#int(scope, 1)} + ${this.random.pick([0, 1, 1, 1])})`;
    const t = `s${depth}`;
    return `local int ${t} = 0\n${t} += ${value}\n${use}\n${t} -= ${value}\ndelocal int ${t} = 0`;
  }

  /** A fresh object or array, whose only reference may be passed around, grown, or swapped away. */
  #allocation(spot: Spot): string {
    const { random } = this;
    const name = `h${spot.depth}`;
    if (random.chance(0.5)) {
      const [kind, verb] = [random.pick<Kind>(["N", "M"]), random.pick(["", "un"])];
      const links = FIELDS.slice(2).map(([field, its]) =>
        `copy ${its} ${this.#place(spot.scope, its, 0)} ${name}.${field}`
      );
      const body = verb
        ? this.#body(spot, [name, kind])
        : `within\n${links.join("\n")}\napply\n${this.#body(spot, [name, kind])}\nend`;
      return `local ${kind} ${name} = nil\nnew ${kind} ${name}\n${body}\ndelete ${kind} ${name}\ndelocal ${kind} ${name} = nil`;
    }
    const grow = `for g in (0..1) do\nput ${this.#place(spot.scope, "int", 1)} ${name}\nend`;
    const made = random.pick([`new int[2] ${name}`, `new int[0] ${name}\n${grow}`]);
    const body = this.#body(spot, [name, "int[]"]);
    return `local int[] ${name} = nil\nwithin\n${made}\napply\n${body}\nend\ndelocal int[] ${name} = nil`;
  }

  #argument(scope: Scope, kind: Kind): string {
    return kind === "int"
      ? this.#int(scope, 2)
      : this.#place(scope, kind === "N" && this.random.chance(0.2) ? "M" : kind, 1);
  }

  #place(scope: Scope, kind: Kind, depth: number): string {
    const { random } = this;
    if (depth > 0 && kind === "int" && random.chance(this.#odds.cell)) {
      return `${this.#place(scope, "int[]", depth - 1)}[${this.#int(scope, depth - 1)}]`;
    }
    if (depth > 0 && random.chance(this.#odds.selection)) {
      return `${this.#place(scope, random.pick<Kind>(["N", "M"]), depth - 1)}.${this.#place(FIELDS, kind, 0)}`;
    }
    return random.pick(scope.filter(([, its]) => its === kind))[0];
  }

  #int(scope: Scope, depth: number): string {
    const { random } = this;
    if (random.chance(0.15)) return random.pick(["0", "1"]);
    if (depth === 0 || random.chance(0.6)) return this.#place(scope, "int", depth);
    if (random.chance(0.05)) return `(${this.#place(scope, "int[]", depth - 1)}.length - 1)`;
    if (random.chance(0.2)) {
      const other = random.chance(0.5) ? "nil" : this.#place(scope, "N", depth - 1);
      return `(${this.#place(scope, "N", depth - 1)} ${random.pick(["=", "!="])} ${other})`;
    }
    const operator = random.pick(["^", "&", "|", "&&", "||", "=", "!=", "<", "*"]);
    return `(${this.#int(scope, depth - 1)} ${operator} ${this.#int(scope, depth - 1)})`;
  }
}
