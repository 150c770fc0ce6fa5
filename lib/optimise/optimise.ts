// The order of the analyses and rewrites. The checked tree itself is left as it is.
import { Builder } from "../check/builder.ts";
import { bodiesOf, type Method, type Program, type Statement } from "../check/tree.ts";
import { CallGraph } from "./callgraph.ts";
import { Effects } from "./effects.ts";
import { chooseInlinedCalls, Inliner } from "./inline.ts";
import { chooseAddressParameters } from "./passing.ts";
import { Sharing } from "./share.ts";

/** The rewrites copy the tree and recurse into it, so they leave out a program that is larger or deeper. */
const MAX_REWRITTEN = { statements: 100_000, depth: 120 };

export interface Optimised {
  graph: CallGraph;
  effects: Effects;
  /** Whether the program is so large that its code may well not fit. */
  isHuge: boolean;
  /** What to translate for a method of the graph. */
  bodyOf(method: Method, isRecursive: boolean): Statement[];
}

/** If `isPlain`, nothing is rewritten, and every argument is passed by its address. */
export function optimise({ main, keys }: Program, isPlain: boolean): Optimised {
  const written = analyse(new CallGraph(main), isPlain);
  const { statements, depth } = bulkOf(written.graph);
  const isHuge = statements > MAX_REWRITTEN.statements;
  if (isPlain || isHuge || depth > MAX_REWRITTEN.depth) return { ...written, isHuge, bodyOf: ({ body }) => body };

  const calls = chooseInlinedCalls(written.graph, written.effects);
  const inliner = new Inliner(new Builder(keys), written.effects, calls);
  const { graph, effects } = calls.size === 0
    ? written
    : analyse(new CallGraph(main, ({ body }) => inliner.rewrite(body)));
  return {
    graph,
    effects,
    isHuge,
    bodyOf: (method, isRecursive) => new Sharing(effects, isRecursive).rewrite(graph.bodyOf(method)),
  };
}

function analyse(graph: CallGraph, isPlain = false): Pick<Optimised, "graph" | "effects"> {
  const effects = new Effects(graph);
  chooseAddressParameters(graph, effects, isPlain);
  return { graph, effects };
}

function bulkOf(graph: CallGraph): { statements: number; depth: number } {
  const bulk = { statements: 0, depth: 0 };
  for (let level = [...graph.calls.keys()].flat().flatMap(({ body }) => body); level.length > 0; bulk.depth++) {
    bulk.statements += level.length;
    level = level.filter((statement) => "entry" in statement).flatMap(bodiesOf).flat();
  }
  return bulk;
}
