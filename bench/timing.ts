// Times whole processes, side by side.

const TIME_LIMIT_SECONDS = 30;

/** The whole output, or the values of some fields. */
type Expected = string | Record<string, number>;

export interface Timing {
  /** The fastest run. Infinite after a failure. */
  seconds: number;
  failure?: string;
}

/** The commands take turns, so that a slow spell of the machine falls on all. One that fails is not run again. */
export async function measure(
  expected: Expected,
  rounds: number,
  commands: string[][],
): Promise<Timing[]> {
  const best: Timing[] = commands.map(() => ({ seconds: Infinity }));
  for (let round = 0; round < rounds; round++) {
    for (const [index, command] of commands.entries()) {
      if (best[index].failure) continue;
      const timing = await once(command, expected);
      if (timing.failure || timing.seconds < best[index].seconds) best[index] = timing;
    }
  }
  return best;
}

async function once([program, ...args]: string[], expected: Expected): Promise<Timing> {
  const signal = AbortSignal.timeout(TIME_LIMIT_SECONDS * 1000);
  const start = performance.now();
  const { success, stdout } = await new Deno.Command(program, { args, signal, stderr: "null" }).output();
  const seconds = (performance.now() - start) / 1000;
  if (!success) return { seconds: Infinity, failure: signal.aborted ? `over ${TIME_LIMIT_SECONDS} s` : "failed" };
  return reports(new TextDecoder().decode(stdout), expected)
    ? { seconds }
    : { seconds: Infinity, failure: "wrong result" };
}

/** Whether the last thing that an output says of each field, as `name = 1` or `"name": 1`, is its value. */
function reports(output: string, expected: Expected): boolean {
  if (typeof expected === "string") return output === expected;
  return Object.entries(expected).every(([name, value]) =>
    Number([...output.matchAll(new RegExp(`\\b${name}"? *[=:] *(-?\\d+)`, "g"))].at(-1)?.[1]) === value
  );
}
