// A program that has been loaded, and a machine that is ready to run it.
import type { Declarations } from "../check/declarations.ts";
import { Register } from "../codegen/layout.ts";
import type { Compiled, Options } from "../codegen/map.ts";
import { type Findings, findings, Refusal } from "../diagnostics/diagnostic.ts";
import type { Source, Span } from "../diagnostics/source.ts";
import type { Image } from "../pisa/image.ts";
import { Op } from "../pisa/instructions.ts";
import { isPalFile, readPal, RESULT_PREFIX } from "../pisa/reader.ts";
import { type Engine, Machine } from "../vm/machine.ts";
import { Heap } from "../state/heap.ts";
import { loadState } from "../state/load.ts";

/** A compiled program, or a `.pal`. */
export interface Loaded {
  source: Source;
  image: Image;
  compiled?: Compiled;
  declarations?: Declarations;
  /** Compiles the same source with other options. */
  rebuild?: (options: Options) => Loaded;
  /** For a `.pal`: where each word is written, and the address of each word of the result. */
  spans: Span[];
  results: [name: string, address: number][];
}

export interface Loading extends Findings {
  /** Present if there are no errors. */
  loaded?: Loaded;
}

export function isPal({ files }: Source): boolean {
  const pal = files.find(isPalFile);
  if (pal && files.length > 1) {
    throw new Refusal({ code: "usage", message: `${pal.name} is a .pal file, which cannot be joined with others` });
  }
  return pal !== undefined;
}

export function requireSource(source: Source): Source {
  if (!isPal(source)) return source;
  throw new Refusal({
    code: "usage",
    message: `${source.files[0].name} is a .pal file, but this needs ROOPL++ source`,
  });
}

export function loadPal(source: Source): Loading {
  const { image, labels, spans, problems } = readPal(source.text);
  const results = [...labels].filter(([label]) => label.startsWith(RESULT_PREFIX))
    .map(([label, address]): [string, number] => [label.slice(RESULT_PREFIX.length), address]);
  return { ...findings(problems, source), loaded: problems.length > 0 ? undefined : { source, image, spans, results } };
}

export interface Start {
  input?: unknown;
  set?: Record<string, number>;
  reverse?: boolean;
  engine?: Engine;
}

/** A machine with only its first tier. With `mayMove`, the caller promises to keep no view of the machine's words while it runs. */
export function prepareMachine(
  { image, compiled }: Loaded,
  { input, set, reverse, engine }: Start,
  mayMove = false,
): Machine {
  if (!compiled) {
    if (input === undefined && !reverse && Object.keys(set ?? {}).length === 0) {
      return new Machine(image, engine, { mayMove });
    }
    const message = "`--set`, `--input` and `--reverse` need the source: a .pal file does not say what its words mean";
    throw new Refusal({ code: "usage", message });
  }
  const machine = new Machine(image, engine, {
    used: compiled.memory.heap + compiled.memory.heapWords,
    hints: compiled.options.checked ? compiled.hints : undefined,
    mayMove: mayMove && input === undefined,
  });
  loadState(new Heap(compiled, machine.words), input, set);
  if (reverse) {
    // The code after `main` undoes the set-up, so running it backwards sets up.
    machine.pc = image.op.indexOf(Op.FINISH);
    machine.dir = -1;
    machine.registers[Register.reversed] = 1;
  }
  return machine;
}
