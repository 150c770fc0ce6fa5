import type { Image } from "./image.ts";
import { isBranch, type Op } from "./instructions.ts";
import { PAL_HEADER, RESULT_PREFIX } from "./reader.ts";

// The sizes of PendVM's buffers.
const MAX_LABEL = 30;
const MAX_OPERAND = 15;
const MAX_LINE_BYTES = 254;

export interface Annotations {
  /** Wished-for labels; they are shortened and made unique as needed. */
  names: Map<number, string>;
  /** The words whose immediate is an address, or an address negated. Only a label may exceed 16 bits. */
  addressImmediates: Set<number>;
  /** The lines of comment to put above a word. */
  comments(address: number): string[];
}

/** The lines of a `.pal` file, and for each address the index of its line. */
export function writePal(image: Image, annotations: Annotations): { lines: string[]; lineOf: Int32Array } {
  const labels = chooseLabels(image, annotations);
  const name = (address: number): string => labels.get(address)!;
  const lines = [PAL_HEADER];
  const lineOf = new Int32Array(image.size);
  for (let address = 0; address < image.size; address++) {
    for (const comment of annotations.comments(address)) lines.push(comment && commentLine(comment));
    const k = image.k[address];
    const immediate = annotations.addressImmediates.has(address) ? (k < 0 ? "-" : "") + name(Math.abs(k)) : undefined;
    const label = labels.has(address) ? `${name(address)}:` : "";
    lineOf[address] = lines.push(`${label.padEnd(MAX_OPERAND)} ${image.disassemble(address, name, immediate)}`) - 1;
  }
  return { lines, lineOf };
}

function chooseLabels(image: Image, { names, addressImmediates }: Annotations): Map<number, string> {
  const labels = new Map<number, string>();
  const taken = new Set<string>();
  // One character of an operand is kept for a minus sign.
  const room = (name: string): number => name.startsWith(RESULT_PREFIX) ? MAX_LABEL : MAX_OPERAND - 1;
  const misfits = [...names].filter(([address, name]) => {
    if (name.length > room(name) || taken.has(name)) return true;
    taken.add(name);
    labels.set(address, name);
  });
  let serial = 0;
  const invent = (address: number, stem: string): void => {
    let label: string;
    do {
      const suffix = `_${++serial}`;
      label = stem.slice(0, room(stem) - suffix.length) + suffix;
    } while (taken.has(label));
    labels.set(address, label);
  };
  for (const [address, name] of misfits) invent(address, name);

  const targets = new Set([...addressImmediates].map((address) => Math.abs(image.k[address])));
  image.op.forEach((op, address) => isBranch(op as Op) && targets.add(address + image.k[address]));
  for (const address of Int32Array.from(targets).sort()) if (!labels.has(address)) invent(address, "L");
  return labels;
}

/** A comment holds users' text, so it must stay one line of plain characters. */
function commentLine(text: string): string {
  const line = `; ${text.replace(/[\p{Cc}\u2028\u2029]/gu, " ")}`.toWellFormed();
  if (line.length * 3 <= MAX_LINE_BYTES) return line;
  const { read } = new TextEncoder().encodeInto(line, new Uint8Array(MAX_LINE_BYTES - 3));
  return read < line.length ? `${line.slice(0, read)}...` : line;
}
