// The parts of a run that are text: problems, calls, variables and output.
import type { Call, Problem, Row, Snapshot } from "../protocol.ts";
import { Changes } from "./changes.ts";
import { byId, classes, html } from "./dom.ts";
import type { Fix } from "./language/fixes.ts";
import { inlineCode } from "./prose.ts";
import { plural } from "./wording.ts";

const MAX_PROBLEMS = 50;

export function showProblems(
  problems: Problem[],
  goTo: (line: number, column: number) => void,
  fixesFor: (problem: Problem) => Fix[],
): void {
  const items = problems.slice(0, MAX_PROBLEMS).map((problem) => {
    const { severity, rendered, line, column = 1 } = problem;
    const [headline, ...details] = rendered.trimEnd().split("\n");
    const button = html("button", { title: line && `Go to line ${line}` }, headline);
    if (line) button.onclick = () => goTo(line, column);
    const fixes = fixesFor(problem).map(({ title, apply }) =>
      Object.assign(html("button", { class: "fix" }, ...inlineCode(title)), { onclick: apply })
    );
    return html("li", { class: severity }, button, ...fixes, html("pre", {}, details.join("\n")));
  });
  if (problems.length > items.length) items.push(html("li", {}, `and ${problems.length - items.length} more`));
  byId("problems").replaceChildren(...items);
}

export function showOutput({ output, omittedOutput }: Snapshot): void {
  const panel = byId("output");
  byId("output-summary").textContent = omittedOutput > 0 ? `and ${plural(omittedOutput, "more character")}` : "";
  if (panel.textContent === output) return;
  panel.textContent = output;
  panel.scrollTop = panel.scrollHeight;
}

const changes = new Changes();

export function showVariables({ calls, hasMoreCalls, fields, steps }: Snapshot): void {
  changes.turn(steps);
  byId("fields").replaceChildren(variableList("main", fields));
  const items = calls.map((call, index) => callItem(call, calls.length - index));
  if (hasMoreCalls) items.push(html("li", { class: "aside" }, `Only the innermost ${calls.length} calls are shown.`));
  byId("calls").replaceChildren(...items);
}

function callItem({ method, file, line, isInverted, variables }: Call, depth: number): HTMLElement {
  const badge = isInverted ? [html("span", { class: "badge" }, "inverted")] : [];
  const heading = html(
    "h3",
    {},
    method,
    ...badge,
    html("span", { class: "aside" }, file ? `${file}:${line}` : `line ${line}`),
  );
  return html("li", {}, heading, variableList(`${depth} ${method}`, variables));
}

function variableList(scope: string, rows: Row[]): HTMLElement {
  const entries = rows.map(({ name, text, target }) => {
    const value = target === undefined ? text : html("button", { "data-address": target, title: "Show it" }, text);
    const changed = changes.note(`${scope} ${name}`, text);
    return html("div", { class: classes({ changed }) }, html("dt", {}, name), html("dd", {}, value));
  });
  return html("dl", {}, ...entries);
}
