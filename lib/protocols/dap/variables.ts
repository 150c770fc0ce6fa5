// The stack and the tree of values, as the protocol has them.
import type { Debugger } from "../../api/debugger.ts";
import type { Answer, Datum, LookOptions } from "../../debug/types.ts";
import { Refusal } from "../../diagnostics/diagnostic.ts";
import { type Dap, Handles } from "./library.ts";
import type { Sources } from "./sources.ts";

const MAX_FRAMES = 10_000;
/** A client that asks for more cells than this without paging gets ranges of them, which it can open. */
const MAX_UNPAGED = 1000;

/** What a `variablesReference` stands for. `depth` is the call in which the expressions below it are meant. */
type Node =
  & { depth: number }
  & ({ kind: "locals" | "fields" | "registers" } | { kind: "parts"; parent: Datum; start: number; count: number });

export class Variables {
  #nodes = new Handles<Node>();

  constructor(private session: Debugger, private sources: Sources) {}

  /** References hold only while the program stands. The numbers go on, so that an old one is never taken for a new. */
  forget(): void {
    this.#nodes = new Handles(this.#nodes.create({ kind: "registers", depth: 0 }));
  }

  /** A frame's id is one more than its depth. */
  stackTrace({ startFrame = 0, levels }: Dap.StackTraceArguments): Dap.StackTraceResponse["body"] {
    const { session, session: { depth, position }, sources } = this;
    if (depth === 0) {
      // A `.pal` has no calls, nor has a program that has finished, but the client shows values only for a frame.
      const place = position ?? session.previous;
      const frame = { id: 1, name: position ? "(program)" : "(finished)", line: 0, column: 0 };
      return { stackFrames: startFrame > 0 ? [] : [{ ...frame, ...place && sources.place(place) }], totalFrames: 1 };
    }
    const stackFrames = session.frames(levels || MAX_FRAMES, { start: startFrame }).map((frame, index) => ({
      id: startFrame + index + 1,
      name: `${frame.method}${frame.isInverted ? " (uncalled)" : ""}${
        frame.isTurnedByWithin ? " (within, inverted)" : ""
      }`,
      ...sources.place(frame),
    }));
    return { stackFrames, totalFrames: depth };
  }

  scopes({ frameId }: Dap.ScopesArguments): Dap.ScopesResponse["body"] {
    const depth = frameId - 1;
    const scope = (name: string, kind: "locals" | "fields" | "registers"): Dap.Scope => ({
      name,
      ...kind !== "fields" && { presentationHint: kind },
      variablesReference: this.#nodes.create({ kind, depth }),
      expensive: false,
    });
    // Only a `.pal` has no variables at all.
    if (this.session.variables().error) return { scopes: [scope("Registers", "registers")] };
    granted(this.session.variables({ depth }));
    return { scopes: [scope("Locals", "locals"), scope("Fields", "fields")] };
  }

  variables(asked: Dap.VariablesArguments): Dap.VariablesResponse["body"] {
    const { variablesReference, filter, start = 0, count, format } = asked;
    const node = this.#node(variablesReference);
    const isArray = node.kind === "parts" && node.parent.contents!.isArray;
    if (filter === (isArray ? "named" : "indexed")) return { variables: [] };
    if (isArray && !count && node.count - start > MAX_UNPAGED) return { variables: this.#ranges(node, start) };
    const children = this.#children(node, start, count || Infinity, radixOf(format));
    return {
      variables: children.map((datum) => ({
        name: isArray ? `[${datum.name}]` : datum.name,
        value: datum.text,
        evaluateName: datum.expression,
        ...this.#opening(datum, node.depth),
      })),
    };
  }

  #ranges(node: Node & { kind: "parts" }, skipped: number): Dap.Variable[] {
    const [first, end] = [node.start + skipped, node.start + node.count];
    const size = end - first > MAX_UNPAGED ** 2 ? MAX_UNPAGED ** 2 : MAX_UNPAGED;
    return Array.from({ length: Math.ceil((end - first) / size) }, (_, index) => {
      const start = first + index * size;
      const count = Math.min(size, end - start);
      const variablesReference = this.#nodes.create({ ...node, start, count });
      return { name: `[${start}..${start + count - 1}]`, value: "", variablesReference, indexedVariables: count };
    });
  }

  evaluate({ expression, frameId = 1, format }: Dap.EvaluateArguments): Dap.EvaluateResponse["body"] {
    const depth = Math.max(0, frameId - 1);
    const datum = granted(this.session.inspect(String(expression).trim(), { depth, radix: radixOf(format) }));
    return { result: datum.text, ...this.#opening(datum, depth) };
  }

  /** The value that the client wants to put a data breakpoint on. */
  find({ variablesReference, name, frameId = 1 }: Dap.DataBreakpointInfoArguments): Datum {
    if (!variablesReference) return granted(this.session.inspect(name, { depth: frameId - 1 }));
    const node = this.#node(variablesReference);
    const index = Number(/^\[?(\d+)\]?$/.exec(name)?.[1]);
    const datum = node.kind === "parts" && index >= 0
      ? this.session.children(node.parent, { start: index, count: 1 })[0]
      : this.#children(node, 0, node.kind === "parts" && node.parent.contents!.isArray ? 0 : Infinity)
        .find((datum) => datum.name === name);
    return datum ?? refuse(`there is no \`${name}\` here`);
  }

  #node(reference: number): Node {
    return this.#nodes.get(reference) ?? refuse("that value is of an earlier stop");
  }

  #children(node: Node, start: number, count: number, radix?: LookOptions["radix"]): Datum[] {
    const { session } = this;
    if (node.kind === "parts") {
      return session.children(node.parent, {
        start: node.start + start,
        count: Math.min(count, node.count - start),
        radix,
      });
    }
    if (node.kind === "registers") {
      const registers = session.processor().registers.map((_, index) =>
        granted(session.inspect(`$${index}`, { radix }))
      );
      return registers.slice(start, start + count);
    }
    const { locals, object } = granted(session.variables({ depth: node.depth, radix }));
    if (node.kind === "locals") return locals.slice(start, start + count);
    return session.children(object, { start, count, radix })
      .map((field) => locals.some(({ name }) => name === field.name) ? field : { ...field, expression: field.name });
  }

  /** A value's type, and what the client needs to open it. */
  #opening(parent: Datum, depth: number): Pick<Dap.Variable, "type" | "variablesReference"> {
    const { type = parent.type, count = 0, isArray } = parent.contents ?? {};
    if (count === 0) return { type, variablesReference: 0 };
    const variablesReference = this.#nodes.create({ kind: "parts", depth, parent, start: 0, count });
    return { type, variablesReference, [isArray ? "indexedVariables" : "namedVariables"]: count };
  }
}

function radixOf(format?: Dap.ValueFormat): LookOptions["radix"] {
  return format?.hex ? 16 : 10;
}

function granted<Result>({ value, error }: Answer<Result>): Result {
  if (error) throw new Refusal({ code: error.code, message: error.message, hint: error.hint });
  return value;
}

function refuse(message: string): never {
  throw new Refusal({ code: "usage", message });
}
