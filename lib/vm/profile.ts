/** What the interpreter has seen. The translator does not wait for it, but lets it overrule its own guesses. */
export class Profile {
  /** For each gap, a bit for each register that was ever not zero there. */
  readonly nonZero: Int32Array;
  /** For each point, 1 if a jump has started there. */
  readonly jumped: Uint8Array;
  /** Whether an `EXCH` has reached a word before the last instruction. Few files do, and it takes a dearer check. */
  usesLowWords = false;

  constructor(size: number) {
    this.nonZero = new Int32Array(size + 1);
    this.jumped = new Uint8Array(size * 2);
  }
}
