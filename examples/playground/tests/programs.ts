// Programs that several tests type in.

/** A class with the fields `x` and `y`, whose `main` starts on line 6. */
export function mainOf(...statements: string[]): string {
  const body = statements.map((statement) => `        ${statement}\n`).join("");
  return `class Program\n    int x\n    int y\n\n    method main()\n${body}`;
}

export const SUMS = mainOf("x += 1", 'print("one")', "y += x + 10", 'print(" two")', "x <=> y");
