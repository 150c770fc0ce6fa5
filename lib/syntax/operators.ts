/** The binary operators: how tightly each binds, and its result on 32-bit integers. All associate to the left. */
export const OPERATORS = {
  "||": { precedence: 1, apply: (a, b) => Number(a !== 0 || b !== 0) },
  "&&": { precedence: 2, apply: (a, b) => Number(a !== 0 && b !== 0) },
  "|": { precedence: 3, apply: (a, b) => a | b },
  "^": { precedence: 4, apply: (a, b) => a ^ b },
  "&": { precedence: 5, apply: (a, b) => a & b },
  "=": { precedence: 6, apply: (a, b) => Number(a === b) },
  "!=": { precedence: 6, apply: (a, b) => Number(a !== b) },
  "<": { precedence: 7, apply: (a, b) => Number(a < b) },
  "<=": { precedence: 7, apply: (a, b) => Number(a <= b) },
  ">": { precedence: 7, apply: (a, b) => Number(a > b) },
  ">=": { precedence: 7, apply: (a, b) => Number(a >= b) },
  "<<": { precedence: 8, apply: (a, b) => a << b },
  ">>": { precedence: 8, apply: (a, b) => a >> b },
  ">>>": { precedence: 8, apply: (a, b) => (a >>> b) | 0 },
  "+": { precedence: 9, apply: (a, b) => (a + b) | 0 },
  "-": { precedence: 9, apply: (a, b) => (a - b) | 0 },
  "*": { precedence: 10, apply: (a, b) => Math.imul(a, b) },
  "/": { precedence: 10, apply: (a, b) => (a / b) | 0 },
  "%": { precedence: 10, apply: (a, b) => (a % b) | 0 },
} satisfies Record<string, { precedence: number; apply(a: number, b: number): number }>;

export type Operator = keyof typeof OPERATORS;

/** The unary operators, each as the left side of a binary one: `~x` is `-1 - x`. */
export const UNARY = { "-": [0, "-"], "~": [-1, "-"], "!": [0, "="] } as const;

export type UnaryOperator = keyof typeof UNARY;

/** The update operators, each with its inverse. */
export const UPDATES = { "+=": "-=", "-=": "+=", "^=": "^=" } as const;

export type UpdateOperator = keyof typeof UPDATES;

/** The statements that come in pairs, each with its inverse. */
export const OPPOSITES = {
  new: "delete",
  delete: "new",
  copy: "uncopy",
  uncopy: "copy",
  call: "uncall",
  uncall: "call",
  put: "take",
  take: "put",
} as const;

export function isOperator(text: string): text is Operator {
  return Object.hasOwn(OPERATORS, text);
}

export function isUnary(text: string): text is UnaryOperator {
  return Object.hasOwn(UNARY, text);
}

export function isUpdate(text: string): text is UpdateOperator {
  return Object.hasOwn(UPDATES, text);
}

/** Whether a symbol shows the word before it to be a place, even if that is one of the dialect's: `end += 1`. */
export function marksPlace(text: string): boolean {
  return isUpdate(text) || text === "<=>" || text === "[" || text === ".";
}

export function compares(operator: Operator): boolean {
  return ["=", "!=", "<", "<=", ">", ">="].includes(operator);
}

export function shifts(operator: Operator): operator is "<<" | ">>" | ">>>" {
  return operator === "<<" || operator === ">>" || operator === ">>>";
}

export function divides(operator: Operator): boolean {
  return operator === "/" || operator === "%";
}

/** Whether the left side alone settles the result, so that the right side is not evaluated. */
export function shortCircuits(operator: Operator, left: number): boolean {
  return operator === (left === 0 ? "&&" : "||");
}
