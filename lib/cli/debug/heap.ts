// The text of the debugger's `heap` command.
import type { Block } from "../../debug/types.ts";
import { grouped, plural } from "../../diagnostics/diagnostic.ts";
import { shorten } from "../../diagnostics/source.ts";

const MAX_BLOCKS = 50;

export function describeHeap({ heap: blocks }: { heap: Block[] }): string {
  const live = blocks.filter(({ type }) => type);
  const free = blocks.reduce((sum, { type, words }) => type ? sum : sum + words, 0);
  const freeBlocks = plural(blocks.length - live.length, "block");
  const lines = [`${plural(live.length, "live block")}; ${plural(free, "word")} free in ${freeBlocks}`];
  for (const block of live.slice(0, MAX_BLOCKS)) {
    lines.push(`@${block.address}  ${plural(block.words, "word")}  ${shorten(describeBlock(block), 160)}`);
  }
  if (live.length > MAX_BLOCKS) lines.push(`… and ${grouped(live.length - MAX_BLOCKS)} more`);
  return lines.join("\n");
}

function describeBlock({ type, slots, count }: Block): string {
  const values = slots.map(({ type, value }) => type === "int" ? String(value) : value === 0 ? "nil" : `@${value}`);
  if (type!.endsWith("[]")) return `${type!.replace("[]", `[${count}]`)} [${values.join(", ")}]`;
  return `${type} { ${slots.map(({ name }, index) => `${name}: ${values[index]}`).join(", ")} }`;
}
