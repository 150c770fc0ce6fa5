// Counts for statistics.
import { addCount } from "../diagnostics/collections.ts";
import type { Image } from "../pisa/image.ts";
import { findProcedures } from "./procedures.ts";

export class Meter {
  /** For each call, by its address: the steps of what it called. A recursion counts once for each level. */
  readonly below = new Map<number, number>();
  /** For each procedure, by its entry: the steps during which it had been called and had not returned. */
  readonly within = new Map<number, number>();
  /** The highest address that was exchanged through {@link Meter.register}. */
  reach = 0;
  #steps: Float64Array;
  #total = 0;
  #stretches: { addresses: number[]; times: number }[] = [];
  /** For each entry, one more than the number of its calls that are open. */
  #depths: Int32Array;
  /** For each open call: the entry, the call's address, and the total when it began. */
  #open: number[] = [];

  constructor(image: Image, readonly register: number) {
    this.#steps = new Float64Array(image.size);
    this.#depths = new Int32Array(image.size);
    for (const { entry } of findProcedures(image)) if (entry !== undefined) this.#depths[entry] = 1;
  }

  count(address: number, steps: number): void {
    this.#steps[address] += steps;
    this.#total += steps;
  }

  /** Counts a `SWAPBR`, which a jump of `br` words has landed on, unless that is 0. */
  countSwap(address: number, br: number): void {
    const isEntry = this.#depths[address] > 0;
    if (isEntry && br !== 0) this.#enter(address, address - br);
    this.count(address, 1);
    if (isEntry && br === 0) this.#leave();
  }

  /** Counts a whole call, as if all its steps were taken at the entry. */
  countCall(entry: number, call: number, steps: number): void {
    this.#enter(entry, call);
    this.count(entry, steps);
    this.#leave();
  }

  /** A function that counts one step at each of the addresses, in constant time. */
  counterFor(addresses: number[]): () => void {
    const stretch = { addresses, times: 0 };
    this.#stretches.push(stretch);
    return () => {
      stretch.times++;
      this.#total += addresses.length;
    };
  }

  /** Ends the calls that are still open, and gives the steps taken at each address. */
  finish(): Float64Array {
    while (this.#open.length > 0) this.#leave();
    for (const stretch of this.#stretches) {
      for (const address of stretch.addresses) this.#steps[address] += stretch.times;
      stretch.times = 0;
    }
    return this.#steps;
  }

  #enter(entry: number, call: number): void {
    this.#depths[entry]++;
    this.#open.push(entry, call, this.#total);
  }

  #leave(): void {
    const open = this.#open;
    if (open.length === 0) return;
    const steps = this.#total - open.pop()!;
    addCount(this.below, open.pop()!, steps);
    const entry = open.pop()!;
    if (--this.#depths[entry] === 1) addCount(this.within, entry, steps);
  }
}
