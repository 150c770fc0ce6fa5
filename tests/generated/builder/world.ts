// What holds for a whole program: its classes, its methods' signatures and the features that it uses.
import type { Random } from "./random.ts";
import type { Attempt, Step } from "./steps.ts";

export const FAULTS = [
  "if-assertion",
  "loop-assertion",
  "local-mismatch",
  "not-nil",
  "nil-access",
  "out-of-bounds",
  "wrong-class",
  "wrong-length",
  "still-referenced",
  "not-cleared",
  "uncopy-mismatch",
  "aliasing",
  "argument-changed",
  "division-by-zero",
  "assertion",
] as const;

export type FaultCode = typeof FAULTS[number];

/**
 * A type as written, or one of two special ints: a `small` stays within 0..3, so that it can index any array, and
 * `fuel` bounds a recursion.
 */
export type Type = string;

export const isNumber = (type: Type): boolean => type === "int" || type === "small" || type === "fuel";
export const isReference = (type: Type): boolean => !isNumber(type);
export const isArray = (type: Type): boolean => type.endsWith("[]");
export const isObject = (type: Type): boolean => isReference(type) && !isArray(type);
export const written = (type: Type): string => isNumber(type) ? "int" : type;
export const emptyValue = (type: Type): string => isNumber(type) ? "0" : "nil";

/** An int field of every object. It is only ever added to, so any statement may do so without spoiling another. */
export const TRACE = "trace";

export interface Variable {
  name: string;
  type: Type;
}

export interface Signature {
  name: string;
  owner: string;
  parameters: (Variable & { changes: boolean })[];
  /** A method calls only those of lower rank, or of its own while the fuel lasts. */
  rank: number;
  mirrored: boolean;
  calls: number;
}

export interface Method {
  name: string;
  parameters: Variable[];
  mirrored: boolean;
  body: Step;
  /** The one call site of a method that was made for it. */
  caller?: Attempt;
}

export interface Class {
  parent?: string;
  fields: Variable[];
  methods: Method[];
}

/** What a program that uses the additions starts with. */
export const CONSTANTS = { THREE: "3", MASK: "(1 << THREE * 5) - !0", LEAST: "~(-1 >>> 1)" };

export const RECURSIVE_RANK = 2;

export class World {
  readonly classes = new Map<string, Class>();
  readonly signatures: Signature[] = [];
  /** A program that used everything would leave an analysis of the whole program nothing to prove. */
  readonly uses: Record<"arrays" | "dots" | "copies" | "recursion" | "mirrors" | "additions", boolean>;
  /** Statements that the current method may still have. */
  budget = 0;
  #tastes = new Map<unknown, number>();
  #names = 0;

  constructor(readonly random: Random, readonly wanted?: FaultCode) {
    this.uses = {
      arrays: random.chance(wanted ? 0.95 : 0.8),
      dots: random.chance(0.7),
      copies: random.chance(wanted ? 0.85 : 0.65),
      recursion: random.chance(0.45),
      mirrors: random.chance(0.75),
      additions: wanted === "assertion" || random.chance(0.6),
    };
    this.#declareClasses();
    this.#declareMethods();
  }

  /** Whether to risk a fault here. Every program takes some risks, because a near miss is a good test too. */
  dares(code: FaultCode): boolean {
    return this.random.chance(code === this.wanted ? 0.35 : 0.03);
  }

  /** How much this program likes a kind of statement. */
  taste(kind: unknown): number {
    if (!this.#tastes.has(kind)) this.#tastes.set(kind, this.random.pick([0, 1, 1, 1, 3]));
    return this.#tastes.get(kind)!;
  }

  mirrors(): boolean {
    return this.uses.mirrors && this.random.chance(0.45);
  }

  freshName(stem: string): string {
    return `${stem}${this.#names++}`;
  }

  /** A type and its ancestors. */
  lineage(type?: Type): Type[] {
    return type ? [type, ...this.lineage(this.classes.get(type)?.parent)] : [];
  }

  /** A type and its descendants. */
  family(type: Type): Type[] {
    return isObject(type) ? [...this.classes.keys()].filter((name) => this.fits(name, type)) : [type];
  }

  fits(type: Type, declared: Type): boolean {
    return this.lineage(type).includes(declared);
  }

  related(one: Type, other: Type): boolean {
    return this.fits(one, other) || this.fits(other, one);
  }

  fields(type: Type): Variable[] {
    return this.lineage(type).reverse().flatMap((name) => this.classes.get(name)?.fields ?? []);
  }

  randomType(): Type {
    const { random, uses } = this;
    const name = random.chance(uses.additions ? 0.12 : 0.04)
      ? "Main"
      : random.pick([...this.classes.keys()].slice(0, -1));
    return random.weighted([
      [5, "int"],
      [1.5, "small"],
      [name ? 3 : 0, name],
      [uses.arrays ? 2 : 0, "int[]"],
      [uses.arrays && uses.additions ? 0.7 : 0, "int[][]"],
      [uses.arrays && name ? 0.7 : 0, `${name}[]`],
    ]);
  }

  #declareClasses(): void {
    const { random } = this;
    const names = ["A", "B", "C", "D"].slice(0, random.pick([this.wanted ? 3 : 0, 1, 2, 2, 3, 3, 4]));
    [...names, "Main"].forEach((name, index) => {
      const parent = random.chance(name === "Main" ? 0.25 : 0.75) ? random.pick(names.slice(0, index)) : undefined;
      this.classes.set(name, { parent, fields: [], methods: [] });
    });
    for (const [name, { parent, fields }] of this.classes) {
      const types = random.several(parent ? 0 : 1, 3, () => this.randomType());
      if (!parent) types.push("int");
      if (name === "Main") types.push("int", "small", ...names, ...this.uses.arrays ? ["int[]"] : []);
      fields.push(...random.shuffled(types).map((type) => ({ name: this.freshName("f"), type })));
    }
  }

  #declareMethods(): void {
    const { random } = this;
    const ranks = random.several(2, 4, () => random.pick([0, 1, 3, 4]));
    if (this.uses.recursion) ranks.push(...random.several(1, 3, () => RECURSIVE_RANK));
    const owners = [...this.classes.keys()];
    const recursiveOwner = random.pick(owners);
    for (const rank of ranks) {
      const owner = rank === RECURSIVE_RANK ? recursiveOwner : random.pick([...owners, owners[0], owners[0], "Main"]);
      const isWide = random.chance(0.04);
      const parameters = random.several(isWide ? 12 : 0, isWide ? 30 : 4, () => ({
        name: this.freshName("p"),
        type: isWide && random.chance(0.7) ? "int" : this.randomType(),
        changes: random.chance(isWide ? 0.25 : 0.55),
      }));
      const shadowed = random.pick(this.fields(owner));
      if (parameters.length > 0 && random.chance(0.15)) parameters[0].name = shadowed.name;
      if (rank === RECURSIVE_RANK) parameters.push({ name: "fuel", type: "fuel", changes: false });
      const name = this.#methodName(owner, parameters.length);
      this.signatures.push({ name, owner, parameters, rank, mirrored: this.mirrors(), calls: 0 });
    }
  }

  /** A new name, or one that the class can overload. */
  #methodName(owner: string, count: number): string {
    const own = this.signatures.filter((method) => method.owner === owner);
    const free = own.filter(({ name }) => !own.some((twin) => twin.name === name && twin.parameters.length === count));
    return this.uses.additions && this.random.pick(free)?.name || this.freshName("m");
  }
}
