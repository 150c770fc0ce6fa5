// Computes an expression once where a reversible program has to write it twice:
//
//     local x = e … delocal x = e        if e then … fi e        x += e … x -= e
//
// If nothing in between can change `e`, a `keep` goes around the whole.
import { type End, type Expression, mapBodies, type Statement } from "../check/tree.ts";
import { compares } from "../syntax/operators.ts";
import { cannotFault, type Effects } from "./effects.ts";
import { costOf, Extents } from "./size.ts";

/** How many statements ahead an update looks for its partner. */
const WINDOW = 12;
/** What is kept takes registers, which a loop has better uses for, and which a call has to save. */
const MIN_COST = { plain: 6, loopOrCall: 20 };

export class Sharing {
  #extents = new Extents();

  /** A recursive method keeps nothing across a call, since larger frames could use up the stack. */
  constructor(private effects: Effects, private isRecursive: boolean) {}

  rewrite(body: Statement[]): Statement[] {
    return this.#pairUpdates(body.map((statement) => this.#shareEnds(statement)));
  }

  #shareEnds(original: Statement): Statement {
    const statement = mapBodies(original, (inner) => this.rewrite(inner));
    if (statement.kind !== "if" && statement.kind !== "local") return statement;
    const { entry, exit } = statement;
    if (entry.expression.key !== exit.expression.key) return statement;
    if (!this.effects.preserves([original], [entry.expression])) return statement;
    // A branch compares two words by itself, so it is those that are kept. The left one is evaluated first.
    const [first, last] = [entry, exit].map(({ expression }) =>
      statement.kind === "if" ? sidesOf(expression) : [expression]
    );
    const count = first.findLastIndex((side) => this.#isWorthKeeping(side, [original])) + 1;
    return first.slice(0, first.length === last.length ? count : 0).reduceRight(
      (inner: Statement, expression, index) =>
        keep({ ...entry, expression }, [inner], { ...exit, expression: last[index] }),
      statement,
    );
  }

  #pairUpdates(body: Statement[]): Statement[] {
    const paired: Statement[] = [];
    for (let start = 0; start < body.length; start++) {
      const region = this.#pairAt(body, start);
      if (!region) {
        paired.push(body[start]);
        continue;
      }
      const [first, last] = [region[0], region.at(-1)!];
      paired.push(keep(valueOf(first)!, [first, ...this.#pairUpdates(region.slice(1, -1)), last], valueOf(last)!));
      start += region.length - 1;
    }
    return paired;
  }

  /** The statements from an update up to the last one nearby with the same right side, if that can be kept. */
  #pairAt(body: Statement[], start: number): Statement[] | undefined {
    const value = valueOf(body[start])?.expression;
    if (!value) return undefined;
    const region = body.slice(start, start + WINDOW);
    region.length = region.findLastIndex((other) => valueOf(other)?.expression.key === value.key) + 1;
    const isShared = region.length > 1 && this.#isWorthKeeping(value, region) &&
      this.effects.preserves(region, [value]);
    return isShared ? region : undefined;
  }

  #isWorthKeeping(expression: Expression, region: Statement[]): boolean {
    const { loops, calls } = this.#extents.ofAll(region);
    if (calls > 0 && this.isRecursive) return false;
    return costOf(expression) >= (loops + calls > 0 ? MIN_COST.loopOrCall + 5 * calls : MIN_COST.plain);
  }
}

function keep(entry: End, body: Statement[], exit: End): Statement {
  return { kind: "keep", what: "value", entry, body, exit };
}

/** The right side of an update, if that is the first thing in it that can fault. */
function valueOf(statement: Statement): End | undefined {
  if (statement.kind !== "update" || !cannotFault(statement.target)) return undefined;
  return { expression: statement.value, span: statement.span };
}

function sidesOf(condition: Expression): Expression[] {
  const isComparison = condition.kind === "chain" && condition.links.length === 1 &&
    compares(condition.links[0].operator);
  return isComparison ? [condition.first, condition.links[0].operand] : [condition];
}
