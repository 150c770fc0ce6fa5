// Random programs that are statically valid and end quickly. About three in four succeed.
//
// A first draft aliases freely, and so nearly always faults. It is run on the evaluator, and the statement at fault is
// guarded, made to undo itself, or dropped, until the program succeeds or meets the fault that its seed asks for.
import fc from "fast-check";
import { draft } from "./builder/draft.ts";
import { Random } from "./builder/random.ts";
import { type FaultCode, FAULTS } from "./builder/world.ts";
import { evaluate } from "./evaluator.ts";

/** No program runs more statements than this, forwards from zeros. */
export const MAX_STATEMENTS = 5000;

/** Source text, one statement to a line. It does not shrink. */
export const programs: fc.Arbitrary<string> = fc.noShrink(fc.noBias(fc.integer())).map(programFromSeed);

export function programFromSeed(seed: number): string {
  const random = new Random(seed);
  const wanted = random.chance(0.25) ? random.pick(FAULTS) : undefined;
  while (true) {
    const text = repairedDraft(random, wanted);
    if (text) return `${text}// seed ${seed}\n`;
  }
}

/** Gives up on a draft that runs too long, or that misses the wanted fault. */
function repairedDraft(random: Random, wanted?: FaultCode): string | undefined {
  const currentLines = draft(random, wanted);
  while (true) {
    const lines = currentLines();
    const text = lines.map(({ depth, text }) => `${"    ".repeat(depth)}${text}\n`).join("");
    const outcome = evaluate(text, { maxStatements: MAX_STATEMENTS });
    if (!("fault" in outcome)) return wanted ? undefined : text;
    if (outcome.fault.code === wanted) return text;
    const { attempt } = lines[outcome.fault.line - 1];
    if (!attempt || outcome.fault.code === "step-limit") return undefined;
    attempt.repair(outcome.fault.code);
  }
}
