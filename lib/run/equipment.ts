// What a run needs only if it is long, fails or is measured. The command line loads each part only then.
import type { Machine } from "../vm/machine.ts";
import { Translator } from "../vm/wasm/translator.ts";
import { reportStoppage } from "./faults.ts";
import { type Loaded, prepareMachine, type Start } from "./program.ts";
import { startStatistics } from "./stats.ts";

export const EQUIPMENT = { Translator, reportStoppage, startStatistics };

export type Equipment = typeof EQUIPMENT;

/** A machine that has both tiers from the start. */
export function startMachine(loaded: Loaded, start: Start): Machine {
  return Object.assign(prepareMachine(loaded, start), { Translator });
}
