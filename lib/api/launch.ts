// Starting a run. It is apart from `run.ts` so that `rooplpp run` loads only what its program needs.
import type { Options } from "../codegen/map.ts";
import { type Findings, Refusal } from "../diagnostics/diagnostic.ts";
import type { Layouts } from "../heap/allocator.ts";
import { type Ending, Execution } from "../run/execution.ts";
import type { Loading } from "../run/program.ts";
import { emptyResult, type State } from "../state/format.ts";
import { doubtsAbout } from "../state/load.ts";
import type { Stats } from "../run/stats.ts";
import { ENGINES } from "../vm/machine.ts";
import {
  type CompileOptions,
  compilerOptions,
  requireRange,
  type StartOptions,
  unknownOptions,
  unlessRefused,
} from "./options.ts";

/** How to run. */
export interface RunOptions extends CompileOptions, StartOptions {
  /** Stop with the fault `step-limit` after so many instructions. */
  maxSteps?: number;
  /** The tier of the VM. All give the same results in the same steps; the default, `auto`, is the fastest. */
  engine?: "auto" | "interpreter" | "wasm";
  /** Add {@link RunResult.stats}. */
  stats?: boolean;
  /** Takes the output as it is printed. The result's `output` then stays empty. */
  onOutput?: (text: string) => void;
}

/** What `run --json` prints. After an error, `fields` and `heap` are empty. */
export interface RunResult extends State, Findings {
  /** The version of the state format. */
  version: number;
  /** What the program printed. */
  output: string;
  /** The number of PISA instructions executed. */
  steps: number;
  /** For a `.pal` that has finished: the registers that are not zero, by number. */
  registers?: Record<string, number>;
  /** Present if asked for. */
  stats?: Stats;
}

/** The steps between two looks at a run from outside: a few milliseconds' worth. */
export const SLICE = 2 ** 24;

/** Gets a run ready, or says why there is none. */
export function launch(
  load: (build: Options) => Loading,
  options: RunOptions,
  layouts?: Layouts,
): Findings & { execution?: Execution } {
  let warnings: Findings["warnings"] = [];
  return unlessRefused<ReturnType<typeof launch>>(() => {
    const build = compilerOptions(options, false, layouts);
    const { maxSteps, engine = "auto" } = options;
    if (maxSteps !== undefined && maxSteps !== Infinity) {
      requireRange("max-steps", maxSteps, 0, Number.MAX_SAFE_INTEGER);
    }
    if (!ENGINES.includes(engine)) {
      throw new Refusal({ code: "usage", message: `\`--engine\` takes one of ${ENGINES.join(", ")}` });
    }
    const { loaded, ...found } = load(build);
    warnings = [...unknownOptions(options), ...found.warnings, ...doubtsAbout(options.input)];
    return { ...found, warnings, execution: loaded && new Execution(loaded, options) };
  }, (errors) => ({ errors, warnings }));
}

export function resultOf({ errors, warnings }: Findings, ending?: Ending): RunResult {
  return { ...emptyResult(), warnings, errors, ...ending };
}
