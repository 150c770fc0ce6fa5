// A program says in comments what must become of it:
//
//     // expect FIELD = JSON         // expect heap JSON         // expect output JSON
//     // expect error CODE           // expect warning CODE      on the line that is reported, or with `anywhere`
import type { Diagnostic, Findings } from "../diagnostics/diagnostic.ts";
import { Source, type SourceFile } from "../diagnostics/source.ts";
import { didYouMean } from "../diagnostics/suggest.ts";
import type { State } from "../state/format.ts";
import { lex } from "../syntax/lexer.ts";

/** What became of one `// expect`. */
export interface Verdict {
  /** The name of the comment's file. */
  file: string;
  /** The comment's line, from 1. */
  line: number;
  /** Whether the program did what the comment says. */
  passed: boolean;
  /** What the comment says, such as `total = 55`. */
  expected: string;
  /** What the program did, in the same form; or why the comment cannot be read. */
  actual: string;
}

type Claim =
  | { kind: "field"; name: string; value: unknown }
  | { kind: "heap" | "output"; value: unknown }
  | { kind: "error" | "warning"; code: string; isAnywhere: boolean }
  | { kind: "unreadable"; reason: string };

export type Expectation = Pick<Verdict, "file" | "line" | "expected"> & { claim: Claim };

type Outcome = State & Findings & { output: string };

/** An expectation ends with its line, or at the next `//` outside a string. */
const EXPECT = /\/\/\s*expect(?![^\s:])((?:"(?:\\.|[^"\\])*"|(?!\/\/)[^])*)/g;

export function expectationsIn(file: SourceFile): Expectation[] {
  const source = new Source([file]);
  if (!source.text.includes("expect")) return [];
  return lex(source.text).comments.flatMap((comment) =>
    [...source.slice(comment).matchAll(EXPECT)].map(([, text]) => ({
      ...source.line(comment.start),
      expected: text.trim(),
      claim: claimOf(text.trim()),
    }))
  );
}

function claimOf(text: string): Claim {
  const [, kind, code, anywhere] = /^(error|warning)\s+([a-z-]+)(\s+anywhere)?$/.exec(text) ?? [];
  if (kind) return { kind: kind as "error" | "warning", code, isAnywhere: anywhere !== undefined };

  const [, name, part, json] = /^(?:([\w']+)\s*=(?!=)|(heap|output)\s)\s*([^]*)$/.exec(text) ?? [];
  if (json === undefined) {
    const forms = "`FIELD = JSON`, `output JSON`, `heap JSON`, `error CODE` or `warning CODE`";
    return { kind: "unreadable", reason: `this is no expectation: write ${forms}` };
  }
  try {
    const value: unknown = JSON.parse(json);
    return name ? { kind: "field", name, value } : { kind: part as "heap" | "output", value };
  } catch {
    return { kind: "unreadable", reason: 'the value is not JSON, such as -7, null (for `nil`), [1, 2] or "text\\n"' };
  }
}

/** A verdict for each expectation, and the diagnostics that none of them accounts for. */
export function judge(expectations: Expectation[], outcome: Outcome): Findings & { verdicts: Verdict[] } {
  const left = { error: [...outcome.errors], warning: [...outcome.warnings] };
  const met = new Set<Expectation>();
  // Those that name a line choose first, so that an `anywhere` cannot take their diagnostic.
  for (const isAnywhere of [false, true]) {
    for (const expectation of expectations) {
      const { claim } = expectation;
      if (!("code" in claim) || claim.isAnywhere !== isAnywhere) continue;
      const index = left[claim.kind].findIndex((diagnostic) =>
        diagnostic.code === claim.code && (isAnywhere || isAt(diagnostic, expectation))
      );
      if (index < 0) continue;
      left[claim.kind].splice(index, 1);
      met.add(expectation);
    }
  }
  const verdicts = expectations.map((expectation): Verdict => {
    const { claim, ...written } = expectation;
    if (claim.kind === "unreadable") return { ...written, passed: false, actual: claim.reason };
    if (!("code" in claim)) return { ...written, ...compare(claim, outcome) };
    if (met.has(expectation)) return { ...written, passed: true, actual: written.expected };
    const nearest = left[claim.kind].find((diagnostic) => isAt(diagnostic, written)) ??
      left[claim.kind].find(({ code }) => code === claim.code) ?? left[claim.kind][0];
    return { ...written, passed: false, actual: nearest ? summary(nearest, written.file) : `no such ${claim.kind}` };
  });
  return { verdicts, errors: left.error, warnings: left.warning };
}

function isAt(diagnostic: Diagnostic, { file, line }: Pick<Verdict, "file" | "line">): boolean {
  return diagnostic.file === file && diagnostic.line === line;
}

function summary({ severity, code, file, line }: Diagnostic, currentFile: string): string {
  const place = file === undefined ? "" : file === currentFile ? ` on line ${line}` : ` at ${file}:${line}`;
  return `${severity} ${code}${place}`;
}

function compare(claim: Extract<Claim, { value: unknown }>, outcome: Outcome): Pick<Verdict, "passed" | "actual"> {
  const { fields, errors } = outcome;
  if (claim.kind !== "output" && errors.length > 0) return { passed: false, actual: "no result" };
  if (claim.kind === "field" && !Object.hasOwn(fields, claim.name)) {
    const hint = didYouMean(claim.name, Object.keys(fields));
    return { passed: false, actual: `the class of \`main\` has no field \`${claim.name}\`${hint ? `; ${hint}` : ""}` };
  }
  const [label, value] = claim.kind === "field"
    ? [`${claim.name} =`, fields[claim.name]]
    : [claim.kind, outcome[claim.kind]];
  return { passed: areEqual(claim.value, value), actual: `${label} ${spaced(value)}` };
}

/** Whether two values of JSON are the same, whatever the order of their keys. */
function areEqual(one: unknown, other: unknown): boolean {
  if (typeof one !== "object" || typeof other !== "object" || !one || !other) return one === other;
  const keys = Object.keys(one);
  return Array.isArray(one) === Array.isArray(other) && keys.length === Object.keys(other).length &&
    keys.every((key) => Object.hasOwn(other, key) && areEqual(Reflect.get(one, key), Reflect.get(other, key)));
}

/** JSON as people write it, ready to paste into the comment. */
function spaced(value: unknown): string {
  return typeof value === "string" ? JSON.stringify(value) : JSON.stringify(value).replace(/[,:]/g, "$& ");
}
