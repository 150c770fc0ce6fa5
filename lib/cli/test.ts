import { requireRange } from "../api/options.ts";
import { type TestResult, testSource } from "../api/test.ts";
import { diagnose, Refusal } from "../diagnostics/diagnostic.ts";
import { type Paint, printable, render } from "../diagnostics/render.ts";
import { shorten, type Source } from "../diagnostics/source.ts";
import { expectationsIn, type Verdict } from "../run/expectations.ts";
import { STATE_VERSION } from "../state/format.ts";
import { compileOptions, type Invocation, numberFlag } from "./arguments.ts";
import { cannotRead, readText, realPathOf, reasonFor } from "./files.ts";
import { withImports } from "./imports.ts";
import { painterFor, print, report, Status } from "./terminal.ts";

/** What a failure shows of a value, and of the diagnostics; `--json` has all. */
const MAX_VALUE = 200;
const MAX_DIAGNOSTICS = 5;

export async function execute(invocation: Invocation): Promise<number> {
  const { files: paths, flags } = invocation;
  const options = { ...compileOptions(invocation), maxSteps: numberFlag(invocation, "max-steps") };
  requireRange("max-steps", options.maxSteps ?? 0, 0, Number.MAX_SAFE_INTEGER);
  const paint = await painterFor(Deno.stdout) ?? ((_, text) => text);

  const files: ({ file: string } & TestResult)[] = [];
  const record = (file: string, result: TestResult, source?: Source): void => {
    files.push({ file, ...result });
    if (!flags.json) print(describe(file, result, paint, source));
  };
  for (const path of programsIn(paths)) {
    try {
      const file = readText(path, { mayBeEmpty: true });
      if (expectationsIn(file).length > 0) {
        const source = withImports([path], [file]);
        record(file.name, testSource(source, [file], options), source);
      } else if (paths.includes(path) && !flags.json) print(`skip  ${printable(path)}: it has no \`// expect\`\n`);
    } catch (error) {
      // One file that cannot be read does not keep the others from being tested.
      if (!(error instanceof Refusal) || error.problem.code === "usage") throw error;
      record(path, { passed: false, verdicts: [], errors: [diagnose(error.problem)], warnings: [] });
    }
  }

  const passed = files.filter(({ passed }) => passed).length;
  const failed = files.length - passed;
  const errors = files.length > 0 ? [] : [diagnose({
    code: "usage",
    message: `found no program with an \`// expect\` comment in ${shorten(paths.join(", "), MAX_VALUE)}`,
    hint: "end a .rplpp file with what its fields must be, as in `// expect total = 55`",
  })];
  if (flags.json) print(`${JSON.stringify({ version: STATE_VERSION, passed, failed, files, errors })}\n`);
  else {
    await report({ errors });
    print(`${passed} passed, ${failed} failed\n`);
  }
  return errors.length > 0 ? Status.usage : failed > 0 ? Status.rejected : Status.done;
}

/** The files named, and the sources in and below the folders named: in order, and each once. */
function programsIn(paths: string[]): string[] {
  const seen = new Set<string>();
  const visit = (path: string, isNamed: boolean): string[] => {
    if (path === "-") return [path];
    const isWanted = isNamed || /\.rpl(pp)?$/i.test(path);
    const real = realPathOf(path);
    if (real === undefined && !isNamed) return isWanted ? [path] : [];
    try {
      const { isDirectory, isFile } = Deno.statSync(path);
      if (seen.has(real ?? path) || !(isDirectory || isNamed || isFile && isWanted)) return [];
      seen.add(real ?? path);
      if (!isDirectory) return [path];
      const folder = path === "." ? "" : path.replace(/[\\/]*$/, "/");
      return [...Deno.readDirSync(path)].map(({ name }) => name)
        .filter((name) => !name.startsWith(".") && name !== "node_modules").sort()
        .flatMap((name) => visit(folder + name, false));
    } catch (error) {
      throw error instanceof Refusal ? error : cannotRead(path, reasonFor(error, "read"));
    }
  };
  return paths.flatMap((path) => visit(path, true));
}

function describe(
  file: string,
  { passed, verdicts, errors, warnings }: TestResult,
  paint: Paint,
  source?: Source,
): string {
  if (passed) {
    const codes = [...new Set(warnings.map(({ code }) => code))].join(", ");
    return `ok    ${printable(file)}${codes && paint("warning", ` (warns of ${codes})`)}\n`;
  }
  const diagnostics = errors.slice(0, MAX_DIAGNOSTICS).map((error) => render(error, source, paint));
  if (errors.length > MAX_DIAGNOSTICS) diagnostics.push(`… and ${errors.length - MAX_DIAGNOSTICS} more`);
  const details = [...verdicts.filter(({ passed }) => !passed).map(sideBySide), ...diagnostics].join("\n");
  return `${paint("error", "FAIL")}  ${printable(file)}\n${details.replace(/^/gm, "      ")}\n`;
}

/** Long values are cut to the part where they begin to differ. */
function sideBySide({ line, expected, actual }: Verdict): string {
  let [left, right] = [0, 0];
  while (Math.max(expected.length, actual.length) > MAX_VALUE && left < expected.length) {
    if (expected[left] === actual[right]) [left, right] = [left + 1, right + 1];
    else if (expected[left] === " ") left++;
    else if (actual[right] === " ") right++;
    else break;
  }
  const around = (text: string, at: number): string =>
    printable(shorten(at > MAX_VALUE / 2 ? `…${text.slice(at - MAX_VALUE / 4)}` : text, MAX_VALUE));
  const place = `line ${line}: `;
  return `${place}expected ${around(expected, left)}\n${" ".repeat(place.length)}actual   ${around(actual, right)}`;
}
