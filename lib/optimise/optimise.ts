// The order of the analyses and rewrites. The checked tree itself is left as it is.
import { Builder } from "../check/builder.ts";
import type { Method, Program, Statement } from "../check/tree.ts";
import { CallGraph } from "./callgraph.ts";
import { Effects } from "./effects.ts";
import { chooseInlinedCalls, Inliner } from "./inline.ts";
import { chooseAddressParameters } from "./passing.ts";
import { Sharing } from "./share.ts";

export interface Optimised {
  graph: CallGraph;
  effects: Effects;
  /** What to translate for a method of the graph. */
  bodyOf(method: Method, isRecursive: boolean): Statement[];
}

/** If `isPlain`, nothing is rewritten, and every argument is passed by its address. */
export function optimise({ main, keys }: Program, isPlain: boolean): Optimised {
  const written = analyse(new CallGraph(main), isPlain);
  if (isPlain) return { ...written, bodyOf: ({ body }) => body };

  const calls = chooseInlinedCalls(written.graph, written.effects);
  const inliner = new Inliner(new Builder(keys), written.effects, calls);
  const { graph, effects } = calls.size === 0
    ? written
    : analyse(new CallGraph(main, ({ body }) => inliner.rewrite(body)));
  return {
    graph,
    effects,
    bodyOf: (method, isRecursive) => new Sharing(effects, isRecursive).rewrite(graph.bodyOf(method)),
  };
}

function analyse(graph: CallGraph, isPlain = false): Omit<Optimised, "bodyOf"> {
  const effects = new Effects(graph);
  chooseAddressParameters(graph, effects, isPlain);
  return { graph, effects };
}
