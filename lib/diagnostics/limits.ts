/** Every limit of the toolchain. `docs/language.md` lists them, and `tests/limits_test.ts` tries each. */
export const LIMITS = {
  /** Characters of ROOPL++ source in one program. */
  sourceLength: 16 * 2 ** 20,
  /** Tokens of one program. Each takes some hundred bytes in the trees. */
  tokens: 2 ** 22,
  /** Bytes of any file that the command line reads. */
  fileBytes: 256 * 2 ** 20,
  /** Blocks and expressions inside one another; every pass recurses this deep. Also a class's ancestors. */
  nesting: 1000,
  /** Words of compiled code, before the peephole pass and after it. What release 0.1 fitted into 2^23 has to fit. */
  codeWords: 9 * 2 ** 20,
  /** The heap lies at a multiple of its size, above the stack and below the machine's 2^28 words. */
  heapWords: 2 ** 26,
  stackWords: 2 ** 26,
  /** Characters of output that a run keeps for its result. */
  outputLength: 2 ** 26,
  /** Objects in a result that is kept. Each takes a hundred bytes or more of JavaScript's heap. */
  resultEntries: 2 ** 22,
  /** Problems reported from one stage; past this, the input is hardly a program. */
  problems: 1000,
} as const;
