// What translated code has to tell JavaScript: output, and counts for a meter. Leaving for each would be slow, so it
// appends pairs of a tag and a word to a log, which is read when it leaves anyway.
import type { Core } from "../core.ts";
import { Header } from "../memory.ts";

/** The tag of a `SHOW` is its direction. */
const FIRST_TAG = 2;

export class Log {
  /** Whether any translated code writes to it. */
  isInUse = false;
  #readers: ((word: number) => void)[] = [];

  constructor(private core: Core) {}

  /** A new tag, whose words go to `reader`. */
  tagFor(reader: (word: number) => void): number {
    return FIRST_TAG + this.#readers.push(reader) - 1;
  }

  drain(): void {
    const { memory: { cells, log }, output } = this.core;
    const end = log + (cells[Header.logged] >> 2);
    if (end === log) return;
    cells[Header.logged] = 0;
    for (let at = log; at < end; at += 2) {
      const tag = cells[at];
      if (tag < FIRST_TAG) output.show(cells[at + 1], tag);
      else this.#readers[tag - FIRST_TAG](cells[at + 1]);
    }
    output.release();
  }
}
