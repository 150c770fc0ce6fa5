// Finds the procedures in an image, by the entry and exit that every compiler for PISA writes:
//
//     top:    BRA bottom
//     entry:  SWAPBR link
//             …
//     bottom: BRA top
import type { Image } from "../pisa/image.ts";
import { isBranch, Op } from "../pisa/instructions.ts";

/** Other compilers pop the link between `top` and `entry`. */
const MAX_PROLOGUE = 8;

/** The words from `start` up to `end`. What lies between two procedures counts as one without an entry. */
export interface Procedure {
  start: number;
  end: number;
  entry?: number;
}

/** In order, and covering the image. */
export function findProcedures(image: Image): Procedure[] {
  const { op, k, size } = image;
  const procedures: Procedure[] = [];
  let covered = 0;
  for (let entry = op.indexOf(Op.SWAPBR); entry >= 0; entry = op.indexOf(Op.SWAPBR, Math.max(entry + 1, covered))) {
    let top = entry - 1;
    while (top > covered && top > entry - MAX_PROLOGUE && !isBranch(op[top])) top--;
    const bottom = top + k[top];
    if (top < covered || op[top] !== Op.BRA || bottom <= entry || op[bottom] !== Op.BRA) continue;
    if (k[bottom] !== -k[top]) continue;
    if (top > covered) procedures.push({ start: covered, end: top });
    procedures.push({ start: top, end: covered = bottom + 1, entry });
  }
  if (size > covered) procedures.push({ start: covered, end: size });
  return procedures;
}
