// Runs a statically valid program straight from its syntax tree. It is the independent opinion that the compiler is
// held against, so it shares nothing with it but the parser.
import { Source, type Span } from "../../lib/diagnostics/source.ts";
import { parse } from "../../lib/syntax/parser.ts";
import type { ArmGroup, End, Expression, Labels, Program, Statement, StatementOf } from "../../lib/syntax/tree.ts";
import { type Cell, Classes, emptyCell, newArray, type State, typeText, type Value } from "./memory.ts";
import { calculate, dereference, Fault, faultIf, Reader, type Scope } from "./reader.ts";

export interface Options {
  input?: Partial<State>;
  reverse?: boolean;
  maxStatements?: number;
}

export type Outcome = (State | { fault: { code: string; line: number } }) & { output: string };

export function evaluate(text: string, { input = {}, reverse = false, maxStatements = 1e7 }: Options = {}): Outcome {
  const source = new Source([{ name: "program.rplpp", text }]);
  const { program, problems } = parse(source);
  if (problems.length > 0) throw new Error(`syntax error: ${problems[0].message}`);
  const evaluator = new Evaluator(program, maxStatements);
  try {
    return { ...evaluator.runMain(input, reverse), output: evaluator.output };
  } catch (error) {
    if (!(error instanceof Fault || error instanceof RangeError)) throw error;
    const code = error instanceof Fault ? error.code : "stack-overflow";
    return { fault: { code, line: source.line(evaluator.at.start).line }, output: evaluator.output };
  }
}

function countReference(value: Value | undefined, change: number): void {
  if (value && typeof value === "object") value.references += change;
}

/** The two ends of a block, in the order in which a run meets them. */
function ordered<Item>(first: Item, last: Item, backwards: boolean): [Item, Item] {
  return backwards ? [last, first] : [first, last];
}

function declare(scope: Scope, name: string, cell: Cell): Scope {
  return { self: scope.self, variables: new Map(scope.variables).set(name, cell) };
}

/** One way through a switch. */
interface Path {
  case: Expression;
  body: Statement[];
  esac: Expression;
}

function pathsThrough({ arms }: ArmGroup): Path[] {
  const labels = (of?: Labels) => of?.values ?? [];
  const exitsShareLastArm = arms.every((arm) => arm.cases);
  return arms.map((arm, index) => ({
    case: exitsShareLastArm ? labels(arm.cases)[0] : labels(arms[0].cases)[index],
    body: (exitsShareLastArm ? arms.slice(index) : arms.slice(0, index + 1)).flatMap(({ body }) => body),
    esac: exitsShareLastArm ? labels(arms.at(-1)!.esacs).at(-1 - index)! : labels(arm.esacs)[0],
  }));
}

function printed(value: Value): string {
  if (value === null || typeof value === "number") return String(value ?? "nil");
  return `[${value.cells.map(({ value }) => value).join(", ")}]`;
}

const LONGEST_ARRAY = 2 ** 22;

class Evaluator {
  output = "";
  /** The line that a fault would name now. */
  at: Span = { start: 0, end: 0 };
  #classes: Classes;
  #read: Reader;

  constructor(program: Program, private statementsLeft: number) {
    this.#classes = new Classes(program);
    this.#read = new Reader(this.#classes, program.constants);
  }

  runMain(input: Partial<State>, backwards: boolean): State {
    const self = this.#classes.load(input);
    this.#run(this.#classes.method(self.type, "main", 0).body, { self, variables: new Map() }, backwards);
    return this.#classes.save(self);
  }

  #run(body: Statement[] = [], scope: Scope, backwards: boolean): void {
    for (const statement of backwards ? body.toReversed() : body) {
      this.at = statement.span;
      this.#read.startStatement();
      this.#step();
      this.#execute(statement, scope, backwards);
    }
  }

  #step(): void {
    faultIf(--this.statementsLeft < 0, "step-limit");
  }

  #execute(statement: Statement, scope: Scope, backwards: boolean): void {
    switch (statement.kind) {
      case "skip":
        return;
      case "update":
        return this.#update(statement, scope, backwards);
      case "swap":
        return this.#swap(statement, scope);
      case "new":
      case "delete":
        return this.#newOrDelete(statement, scope, backwards);
      case "copy":
      case "uncopy":
        return this.#copyOrUncopy(statement, scope, backwards);
      case "call":
      case "uncall":
        return this.#call(statement, scope, backwards);
      case "if":
        return this.#if(statement, scope, backwards);
      case "from":
        return this.#from(statement, scope, backwards);
      case "for":
        return this.#for(statement, scope, backwards);
      case "switch":
        return this.#switch(statement, scope, backwards);
      case "local":
        return this.#local(statement, scope, backwards);
      case "construct":
        return this.#construct(statement, scope, backwards);
      case "show": {
        const value = this.#read.value(statement.value, scope);
        this.output += typeof value === "number" ? `<int> ${value}` : value ? "<ref>" : "<nil>";
        return;
      }
      case "print":
        this.output += statement.items.map((item) =>
          item.kind === "string" ? item.value : printed(this.#read.value(item, scope))
        ).join("");
        return;
      case "put":
      case "take":
        return this.#putOrTake(statement, scope, backwards);
      case "assert":
        return faultIf(this.#read.value(statement.condition, scope) === 0, "assertion");
      case "within":
        this.#run(statement.first.body, scope, false);
        this.#run(statement.apply.body, scope, backwards);
        return this.#run(statement.first.body, scope, true);
    }
  }

  #update({ operator, target, value }: StatementOf<"update">, scope: Scope, backwards: boolean): void {
    const cell = this.#read.locate(target, scope);
    const amount = this.#read.value(value, scope);
    this.#read.refuseAliasing(cell);
    const applied = operator === "^=" ? "^" : (operator === "+=") !== backwards ? "+" : "-";
    cell.value = calculate(applied, cell.value, amount);
  }

  #swap(statement: StatementOf<"swap">, scope: Scope): void {
    const left = this.#read.locate(statement.left, scope);
    const right = this.#read.locate(statement.right, scope);
    this.#read.refuseAliasing(left, right);
    const { value } = left;
    this.#store(left, right.value);
    this.#store(right, value);
  }

  #newOrDelete({ kind, type, target }: StatementOf<"new" | "delete">, scope: Scope, backwards: boolean): void {
    const cell = this.#read.locate(target, scope);
    const lengths = type.lengths.map((length) => this.#read.value(length, scope) as number);
    const isNegative = lengths.some((length) => length < 0);
    faultIf(isNegative && lengths.length > 1, "wrong-length");
    this.#read.refuseAliasing(cell);
    if ((kind === "new") === backwards) return this.#delete(cell, typeText(type), lengths);
    faultIf(isNegative, "wrong-length");
    this.#new(cell, typeText(type), lengths);
  }

  #new(cell: Cell, type: string, [length, ...inner]: number[]): void {
    faultIf(cell.value !== null, "not-nil");
    faultIf(length > LONGEST_ARRAY, "out-of-memory");
    const block = cell.value = length === undefined ? this.#classes.newObject(type) : newArray(type, length);
    countReference(block, 1);
    if (inner.length > 0) { for (const row of block.cells) this.#new(row, row.type, inner); }
  }

  #delete(cell: Cell, type: string, [length, ...inner]: number[]): void {
    const block = dereference(cell.value);
    if (inner.length > 0) { for (const row of block.cells.toReversed()) this.#delete(row, row.type, inner); }
    faultIf(block.type !== type, "wrong-class");
    faultIf(length !== undefined && length !== block.cells.length, "wrong-length");
    faultIf(block.references > 1, "still-referenced");
    faultIf(block.cells.some(({ value }) => value !== 0 && value !== null), "not-cleared");
    cell.value = null;
  }

  #putOrTake(statement: StatementOf<"put" | "take">, scope: Scope, backwards: boolean): void {
    const [place, holder] = [statement.value, statement.array].map((each) => this.#read.locate(each, scope));
    this.#read.refuseAliasing(place, holder);
    const array = dereference(holder.value);
    faultIf(array.references > 1, "still-referenced");
    const empty = emptyCell(place.type).value;
    if ((statement.kind === "put") !== backwards) {
      array.cells.push(emptyCell(array.type.slice(0, -2), array));
      this.#store(array.cells.at(-1)!, place.value);
      place.value = empty;
    } else {
      faultIf(array.cells.length === 0, "out-of-bounds");
      faultIf(place.value !== empty, "not-cleared");
      this.#store(place, array.cells.pop()!.value);
    }
  }

  #copyOrUncopy(statement: StatementOf<"copy" | "uncopy">, scope: Scope, backwards: boolean): void {
    const value = this.#read.value(statement.source, scope);
    const target = this.#read.locate(statement.target, scope);
    this.#read.refuseAliasing(target);
    const copies = (statement.kind === "copy") !== backwards;
    if (copies) faultIf(target.value !== null, "not-nil");
    else faultIf(target.value !== value, "uncopy-mismatch");
    this.#store(target, copies ? value : null);
    countReference(value, copies ? 1 : -1);
  }

  #call(statement: StatementOf<"call" | "uncall">, scope: Scope, backwards: boolean): void {
    const self = statement.receiver ? dereference(this.#read.value(statement.receiver, scope)) : scope.self;
    const { parameters, body } = this.#classes.method(self.type, statement.method.text, statement.arguments.length);
    const passed = statement.arguments.map((expression, index) => {
      const type = typeText(parameters[index].type);
      if (!this.#read.isPlace(expression, scope)) {
        return { expression, cell: { type, value: this.#read.value(expression, scope) } };
      }
      const place = this.#read.locate(expression, scope);
      return { expression, place, cell: place.type === type ? place : emptyCell(type) };
    });
    const widened = passed.flatMap(({ place, cell }) => place && place !== cell ? [{ place, cell }] : []);
    // What is passed as a value can only be a reference if it is `this`, which counts as a copy.
    const held = [self, ...passed.map(({ place, cell }) => place ? place.owner : cell.value)];
    const variables = new Map(parameters.map(({ name }, index) => [name.text, passed[index].cell]));

    for (const { place, cell } of widened) [cell.value, place.value] = [place.value, null];
    for (const block of held) countReference(block, 1);
    this.#run(body, { self, variables }, (statement.kind === "uncall") !== backwards);
    this.at = statement.span;
    for (const block of held) countReference(block, -1);
    for (const { place, cell } of widened.reverse()) {
      faultIf(place.value !== null, "argument-changed");
      this.#store(place, cell.value);
    }
    for (const { expression, place, cell } of passed.reverse()) {
      const same = place
        ? this.#read.locate(expression, scope) === place
        : this.#read.value(expression, scope) === cell.value;
      faultIf(!same, "argument-changed");
    }
    if (statement.receiver) faultIf(this.#read.value(statement.receiver, scope) !== self, "argument-changed");
  }

  #if(statement: StatementOf<"if">, scope: Scope, backwards: boolean): void {
    const [entry, exit] = ordered(statement.entry, statement.exit, backwards);
    const taken = this.#holds(entry, scope);
    this.#run((taken ? statement.then : statement.else)?.body, scope, backwards);
    faultIf(this.#holds(exit, scope) !== taken, "if-assertion");
  }

  #from(statement: StatementOf<"from">, scope: Scope, backwards: boolean): void {
    const [entry, exit] = ordered(statement.entry, statement.exit, backwards);
    faultIf(!this.#holds(entry, scope), "loop-assertion");
    while (true) {
      this.#run(statement.do?.body, scope, backwards);
      if (this.#holds(exit, scope)) return;
      this.#run(statement.loop?.body, scope, backwards);
      faultIf(this.#holds(entry, scope), "loop-assertion");
    }
  }

  #for(statement: StatementOf<"for">, scope: Scope, backwards: boolean): void {
    const valueOf = (bound: Expression) => this.#read.value(bound, scope) as number;
    const [from, to] = [valueOf(statement.first), valueOf(statement.last)];
    const [first, last] = ordered(from, to, backwards);
    for (let count = first;; count += first < last ? 1 : -1) {
      const counter = { type: "int", value: count };
      this.#run(statement.body, declare(scope, statement.name.text, counter), backwards);
      this.at = statement.span;
      this.#step();
      faultIf(counter.value !== count, "loop-assertion");
      if (count === last) break;
    }
    faultIf(valueOf(statement.last) !== to || valueOf(statement.first) !== from, "loop-assertion");
  }

  #switch(statement: StatementOf<"switch">, scope: Scope, backwards: boolean): void {
    const paths = statement.groups.flatMap(pathsThrough);
    const select = ([end, label]: [End, "case" | "esac"]): Path | undefined => {
      this.at = statement.span;
      const value = this.#read.value(end.expression, scope);
      const matches = paths.filter((path) => this.#read.value(path[label], scope) === value);
      faultIf(matches.length > 1, "if-assertion");
      return matches[0];
    };
    const [entry, exit] = ordered<[End, "case" | "esac"]>(
      [statement.entry, "case"],
      [statement.exit, "esac"],
      backwards,
    );
    const taken = select(entry);
    this.#run((taken ?? statement.default).body, scope, backwards);
    faultIf(select(exit) !== taken, "if-assertion");
  }

  #local(statement: StatementOf<"local">, scope: Scope, backwards: boolean): void {
    const [entry, exit] = ordered<End>(statement.entry, statement.exit, backwards);
    const cell = { type: typeText(statement.entry.type), value: this.#valueAt(entry, scope) };
    countReference(cell.value, 1);
    this.#run(statement.body, declare(scope, statement.entry.name.text, cell), backwards);
    faultIf(this.#valueAt(exit, scope) !== cell.value, "local-mismatch");
    countReference(cell.value, -1);
  }

  #construct(statement: StatementOf<"construct">, scope: Scope, backwards: boolean): void {
    const type = statement.class.text;
    const cell = { type, value: this.#classes.newObject(type) };
    countReference(cell.value, 1);
    this.#run(statement.body, declare(scope, statement.name.text, cell), backwards);
    this.at = backwards ? statement.opening : statement.closing;
    this.#delete(cell, type, []);
  }

  #store(cell: Cell, value: Value): void {
    faultIf(!this.#classes.fits(value, cell.type), "wrong-class");
    cell.value = value;
  }

  #holds(end: End, scope: Scope): boolean {
    return this.#valueAt(end, scope) !== 0;
  }

  #valueAt(end: End, scope: Scope): Value {
    this.at = end.span;
    return this.#read.value(end.expression, scope);
  }
}
