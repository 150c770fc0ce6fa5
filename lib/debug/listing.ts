import { listing } from "../codegen/listing.ts";
import type { Loaded } from "../run/program.ts";

/** The lines of the code that runs. An instruction has its address, and the source line that it comes from. */
export function listingOf(
  { compiled, source, spans }: Loaded,
): { text: string; address?: number; file?: string; line?: number }[] {
  if (!compiled) {
    return spans.map((span, address) => ({ text: source.slice(span), address, ...source.line(span.start) }));
  }
  const { lines, lineOf } = listing(compiled, source);
  const rows = lines.map((text) => ({ text }));
  lineOf.forEach((row, address) => {
    const origin = compiled.origins[address];
    Object.assign(rows[row], { address }, origin && source.line(origin.span.start));
  });
  return rows;
}
