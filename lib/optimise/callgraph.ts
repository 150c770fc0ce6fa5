// Which methods can run, and which call which. All overrides of a method count as one node.
import { type Call, type Family, forEachStatement, type Method, type Statement } from "../check/tree.ts";
import { type Class, fits } from "../check/types.ts";

export class CallGraph {
  /** The calls that each family that `main` can reach makes. */
  readonly calls = new Map<Family, Call[]>();
  /** Groups of families that reach each other, each after all that it calls. */
  readonly components: Family[][] = [];
  #bodies = new Map<Method, Statement[]>();

  /** `rewritten` may give a method another body than its own. */
  constructor(main: Method, rewritten: (method: Method) => Statement[] = ({ body }) => body) {
    this.calls.set(main.family, []);
    for (const [family, calls] of this.calls) {
      for (const method of family) {
        this.#bodies.set(method, rewritten(method));
        forEachStatement(this.bodyOf(method), (statement) => {
          if (statement.kind !== "call" && statement.kind !== "uncall") return;
          calls.push(statement);
          if (!this.calls.has(statement.method.family)) this.calls.set(statement.method.family, []);
        });
      }
    }
    this.#findComponents(main.family);
  }

  bodyOf(method: Method): Statement[] {
    return this.#bodies.get(method)!;
  }

  isRecursive(component: Family[]): boolean {
    return component.length > 1 || this.calls.get(component[0])!.some(({ method }) => method.family === component[0]);
  }

  /** Tarjan's algorithm, with a stack of its own, since chains of calls may be long. */
  #findComponents(root: Family): void {
    const order = new Map<Family, number>();
    const open: Family[] = [];
    const visit = (family: Family): { family: Family; next: number; lowest: number } => {
      order.set(family, open.push(family) - 1);
      return { family, next: 0, lowest: open.length - 1 };
    };
    for (const path = [visit(root)]; path.length > 0;) {
      const top = path.at(-1)!;
      const callee = this.calls.get(top.family)![top.next++]?.method.family;
      if (callee && !order.has(callee)) path.push(visit(callee));
      else if (callee) top.lowest = Math.min(top.lowest, order.get(callee)!);
      else {
        path.pop();
        if (top.lowest < order.get(top.family)!) path.at(-1)!.lowest = Math.min(path.at(-1)!.lowest, top.lowest);
        else {
          this.components.push(open.splice(top.lowest));
          for (const family of this.components.at(-1)!) order.set(family, Infinity);
        }
      }
    }
  }
}

/** Optimisation: a call is direct unless a subclass of the receiver's declared class overrides the method. */
export function isVirtual({ method, receiver }: Call): boolean {
  return method.family.some((override) => override !== method && fits(override.owner, receiver.type as Class));
}
