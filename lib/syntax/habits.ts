// What people bring from other languages and from PDFs, and what to tell them.
import type { Edit } from "../diagnostics/diagnostic.ts";
import type { Span } from "../diagnostics/source.ts";

export interface Advice {
  message: string;
  hint: string;
  /** What to write instead, where that is all it takes. */
  instead?: string;
}

const BRACES: Advice = {
  message: "ROOPL++ has no braces",
  hint: "a block ends with its own keyword (`fi`, `until`, `delocal`), and a class or method where the next begins",
};

const EQUALITY: Advice = {
  message: "equality is written `=`",
  hint: "use a single `=`; it never assigns",
  instead: "=",
};
const INEQUALITY: Advice = { message: "inequality is written `!=`", hint: "replace it with `!=`", instead: "!=" };
const ROTATION: Advice = {
  message: "there is no `<<<` operator",
  hint: "shift left with `<<`; a rotation by 5 is `x << 5 | x >>> 27`, and `std/math` rotates in place",
};
const POWER: Advice = {
  message: "there is no power operator",
  hint: "a power of two is `1 << n`; `std/math` has a method for the others",
};

/** The lexer reports these and goes on as if `readAs` stood there. Without one, the line is given up. */
export const FOREIGN_SYMBOLS: ReadonlyMap<string, { advice: Advice; readAs?: string }> = new Map([
  [";", {
    advice: { message: "statements do not end with `;`", hint: "remove the semicolons", instead: "" },
    readAs: "",
  }],
  ["{", { advice: BRACES, readAs: "" }],
  ["}", { advice: BRACES, readAs: "" }],
  ["==", { advice: EQUALITY, readAs: "=" }],
  ["===", { advice: EQUALITY, readAs: "=" }],
  ["!==", { advice: INEQUALITY, readAs: "!=" }],
  ["<>", { advice: INEQUALITY, readAs: "!=" }],
  ["<<<", { advice: ROTATION, readAs: "<<" }],
  ["~=", { advice: INEQUALITY, readAs: "!=" }],
  ["**", { advice: POWER, readAs: "*" }],
  ["<->", {
    advice: { message: "a swap is written `<=>`", hint: "replace it with `<=>`", instead: "<=>" },
    readAs: "<=>",
  }],
  ["?", {
    advice: { message: "there is no `? :` operator", hint: "a comparison is 0 or 1, so multiply by it; or use `if`" },
  }],
  ["```", {
    advice: { message: "this is a Markdown fence", hint: "remove the fences around the program", instead: "" },
    readAs: "",
  }],
]);

/** Words that stand between two operands elsewhere. Here they are names, so only the parser can tell. */
export const FOREIGN_OPERATORS: ReadonlyMap<string, string> = new Map(
  Object.entries({ and: "&&", or: "||", xor: "^", mod: "%", div: "/" }),
);

/** Hints for a token that is not expected, by the token before it. */
export const HINTS_AFTER: ReadonlyMap<string, string> = new Map(Object.entries({
  "not": "`not` is written `!`, as in `!(a < b)`",
  ":": "a colon only separates two labels; none follows the last",
  "default": "no colon follows `default`",
}));

export const VALUELESS_CALL_HINT = "a call has no value; pass a variable for the method to update: `call f(x, result)`";
export const ALLOCATION_HINT = "`new` is a statement that fills a place which is nil: `new Cell x`";

/** How to write what is a function in Janus or elsewhere. */
export function functionHint(name: string, argument: string): string {
  if (/^(size|sizeof|len|length)$/.test(name)) return `an array's length is \`${argument}.length\``;
  if (/^(empty|isEmpty)$/.test(name)) return `an array is empty if \`${argument}.length = 0\``;
  if (name === "top") return `an array's last cell is \`${argument}[${argument}.length - 1]\``;
  if (/^(abs|min|max|pow|sqrt|gcd)$/.test(name)) return `${VALUELESS_CALL_HINT}; \`std/math\` has a method for this`;
  return VALUELESS_CALL_HINT;
}

const LOOP_HINT = "a loop has a condition at each end: `from i = 0 loop … i += 1 until i = n`; " +
  "the first holds only on entry, the second only on exit";
const DECLARATION_HINT = "a variable lives in a block that says its first and last value: " +
  "`local int x = 0 … delocal int x = 0`";
export const CONSTANT_HINT = "a constant is an int, has no type, and stands outside classes: `const SIZE = 10`";
export const IMPORT_HINT =
  'a file starts with its imports, each a path in quotes: `import "shapes.rplpp"`, `import "std/list"`';
const METHOD_HINT = "a method starts with `method name(int parameter)`, and has no result type";

/** Words that start a statement or a declaration elsewhere. */
export const FOREIGN_WORDS: ReadonlyMap<string, string> = new Map(
  Object.entries({
    "while repeat": LOOP_HINT,
    "return": "arguments are passed by reference, so add the result to a parameter: `result += …`",
    "continue goto": "control cannot jump, since a backward run could not tell where it came from; use `if … fi`",
    "elif elsif elseif": "nest a whole `if … fi` in the else-branch",
    "endif": "end an `if` with `fi` and a condition that holds exactly when the then-branch ran",
    "var let": DECLARATION_HINT,
    "final": CONSTANT_HINT,
    "include require using": IMPORT_HINT,
    "push append": "`put x a` makes the array `a` one cell longer, and moves `x` into that cell",
    "pop": "`take x a` moves the last cell of the array `a` into `x`, which must be 0 or nil",
    "printf println puts write writeln":
      '`print` takes strings and values in turn, with no format: `print("x is ", x, "\\n")`',
    "error throw raise abort": "say what must hold instead, as in `assert x >= 0`; the run stops there if it does not",
    "read scanf": "there is no input while a program runs; make it a field, and give it a value with `--set`",
    "iterate foreach": "a counting loop reads `for i in (1..n) do … end`",
    "def function procedure void": METHOD_HINT,
    "public private protected static": "fields and methods have no modifiers; remove it",
    "extends": "write `inherits`",
  }).flatMap(([words, hint]) => words.split(" ").map((word) => [word, hint] as const)),
);

const OUR_WORDS: ReadonlyMap<string, string> = new Map(
  Object.entries({ extends: "inherits", endif: "fi", public: "", private: "", protected: "", static: "" }),
);

/** For those of {@link FOREIGN_WORDS} that one word, or none, stands in for. */
export function wordFix(word: string, span: Span): Edit[] | undefined {
  return OUR_WORDS.has(word) ? [{ span, text: OUR_WORDS.get(word)! }] : undefined;
}

export const MISPLACED_DECLARATION: Advice = {
  message: "a variable cannot be declared like this inside a method",
  hint: `${DECLARATION_HINT}; fields stand before the class's first method`,
};

const LOOK_ALIKES: Record<string, [name: string, ascii: string]> = {
  "ˆ": ["a modifier circumflex", "^"],
  "∧": ["a logical-and sign", "^"],
  "−": ["a mathematical minus sign", "-"],
  "–": ["an en dash", "-"],
  "—": ["an em dash", "-"],
  "‐": ["a typographic hyphen", "-"],
  "‑": ["a non-breaking hyphen", "-"],
  "“": ["a curly quote", '"'],
  "”": ["a curly quote", '"'],
  "„": ["a low quote", '"'],
  "‘": ["a curly quote", "'"],
  "’": ["a curly quote", "'"],
  "′": ["a prime", "'"],
  "∗": ["an asterisk operator", "*"],
  "×": ["a multiplication sign", "*"],
  "÷": ["a division sign", "/"],
  "∣": ["a divides sign", "|"],
  "≤": ["a less-or-equal sign", "<="],
  "≥": ["a greater-or-equal sign", ">="],
  "≠": ["a not-equal sign", "!="],
  "⇔": ["a double arrow", "<=>"],
  "ﬁ": ["a ligature", "fi"],
  "ﬂ": ["a ligature", "fl"],
  "ﬀ": ["a ligature", "ff"],
};

export function lookAlike(character: string): { name: string; ascii: string } | undefined {
  if (/[\uff01-\uff5e]/.test(character)) return { name: "a full-width character", ascii: character.normalize("NFKC") };
  const twin = LOOK_ALIKES[character];
  return twin && { name: twin[0], ascii: twin[1] };
}
