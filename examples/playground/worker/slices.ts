// Long moves are cut into slices, between which the worker reads its messages.
import type { Debugger, Pause } from "@rooplpp/rooplpp";

/** Small enough for a loop that prints on every pass. */
export const BUDGET = 200_000;
const SLICE_MILLISECONDS = 20;

export function sleep(milliseconds: number): Promise<void> {
  return new Promise((resolve) => setTimeout(resolve, milliseconds));
}

/** Goes on with a move that is `running`, for about one slice of time. */
export function runSlice(machine: Debugger): Pause {
  const deadline = performance.now() + SLICE_MILLISECONDS;
  let pause: Pause;
  do pause = machine.resume(BUDGET); while (pause.reason === "running" && performance.now() < deadline);
  return pause;
}
