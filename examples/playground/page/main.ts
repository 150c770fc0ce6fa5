// The page's entry: connects the editor, the worker and the views.
import type { Verdict } from "@rooplpp/rooplpp";
import type { Bookmark, Problem, Program, Reply, Snapshot, Translations } from "../protocol.ts";
import { Client } from "./client.ts";
import { byId } from "./dom.ts";
import { Editor } from "./editor.ts";
import { download, share } from "./export.ts";
import { installFiles } from "./files.ts";
import { GraphView } from "./graph.ts";
import { installShortcuts } from "./keys.ts";
import { Menu } from "./menu.ts";
import { notify } from "./notice.ts";
import { showOutput, showProblems, showVariables } from "./panels.ts";
import { runsAlike } from "./resume.ts";
import { SettingsForm } from "./settings.ts";
import { showHeap } from "./strip.ts";
import { Tabs } from "./tabs.ts";
import { installTheme } from "./theme.ts";
import { installSyntax, Tour } from "./tour.ts";
import { Transport } from "./transport.ts";
import { clearSummary, summarise } from "./verdicts.ts";
import { Watches } from "./watches.ts";
import { plural } from "./wording.ts";

installTheme();
installShortcuts();

const { examples, lessons, syntax } = await (await fetch("texts.json")).json();
const client: Client = new Client({
  current: () => ({
    program: currentProgram(),
    breakpoints: editor.breakpoints,
    watches: watches.expressions,
    steps: destination === "end" ? Infinity : destination?.steps,
  }),
  onReply,
  onFailure: (message) => {
    destination = undefined;
    notify(message);
    transport.reset("Not running", "error");
  },
});
const editor = new Editor(
  onChange,
  (lines) => client.send({ kind: "breakpoints", lines }),
  (expression) => client.evaluate(expression),
);
const settings = new SettingsForm(onChange);
const transport = new Transport((request) => {
  menu.settle();
  client.send(request);
});
const tabs = new Tabs(() => shown?.line && shown.steps > 0 && editor.reveal(shown.line));
const graph = new GraphView((request) => client.send(request));
const watches = new Watches((expressions) => client.send({ kind: "watches", expressions }));
const menu = new Menu(examples, lessons, onOpen);
const tour = new Tour(lessons, {
  openLesson: (index) => menu.openLesson(index),
  leave: () => menu.leaveTour(),
  rewrite: (source) => {
    tabs.select("program");
    editor.rewrite(source);
  },
});
installSyntax(syntax);
installFiles(menu, currentProgram);

let staticProblems: Problem[] = [];
let shown: Snapshot | undefined;
/** Where the run that is being loaded is to stand, if not at its start. */
let destination: Bookmark["position"] | undefined;
/** The last program that compiled, and how far it got. Errors do not replace it, since a comment starts as one `/`. */
let lastRun: { program: Program; position: Bookmark["position"] } | undefined;

function currentProgram(): Program {
  return { source: editor.text, ...settings.values };
}

function currentPosition(): Bookmark["position"] {
  if (destination || !shown) return destination ?? { steps: 0 };
  return shown.reason === "finished" || shown.reason === "fault" ? "end" : { steps: shown.steps, line: shown.line };
}

function onOpen(program: Program, lesson?: number): void {
  lastRun = undefined;
  tour.show(lesson);
  clearSummary();
  editor.open(program.source);
  editor.breakpoints = program.bookmark?.breakpoints ?? [];
  watches.expressions = program.bookmark?.watches ?? [];
  destination = program.bookmark?.position;
  settings.values = program;
  graph.reset();
  transport.reset("Compiling", "loading");
  client.invalidate(0);
}

function onChange(): void {
  const program = currentProgram();
  const kept = lastRun && runsAlike(lastRun.program, program) ? lastRun.position : undefined;
  // A new comment can move the line, but not the step.
  destination = kept === "end" ? kept : { steps: kept?.steps ?? 0 };
  menu.save(program);
  tour.clearResult();
  clearSummary();
  if (!kept) transport.reset("Compiling", "loading");
  client.invalidate();
}

function onReply(reply: Reply): void {
  switch (reply.kind) {
    case "loaded":
      return onLoaded(reply.problems, reply.intFields, reply.translations);
    case "snapshot":
      return onSnapshot(reply.snapshot);
    case "extent":
      return transport.extend(reply.extent);
    case "breakpoints":
      editor.breakpoints = reply.lines;
      return;
    case "verdicts":
      return onVerdicts(reply.verdicts, reply.passed);
    case "formatted":
      return reply.text === undefined
        ? notify("Fix the syntax errors first, then format.")
        : editor.rewrite(reply.text);
    case "compiled":
      if (reply.text === undefined) return notify("Fix the errors first, then download.");
      return download(`${menu.name}.pal`, reply.text);
  }
}

function onLoaded(problems: Problem[], intFields?: string[], translations?: Translations): void {
  staticProblems = problems;
  editor.markVerdicts([]);
  shown = undefined;
  report(problems);
  // The list takes its room from the editor, perhaps from the line that is being typed.
  if (problems.length > 0) editor.keepCursorInSight();
  tabs.load(translations);
  if (intFields) settings.showFields(intFields);
  if (translations) return void (lastRun = { program: currentProgram(), position: currentPosition() });
  editor.markLine(undefined, false);
  transport.reset(plural(problems.filter(({ severity }) => severity === "error").length, "error"), "error");
}

function onSnapshot(snapshot: Snapshot): void {
  const { line, fault, steps } = snapshot;
  if (fault || shown?.fault) report(fault ? [fault, ...staticProblems] : staticProblems);
  editor.markLine(line, fault !== undefined);
  // Only a move scrolls the editor. Loading must not, since it happens while someone types.
  if (line && (shown ? steps !== shown.steps || fault : steps > 0 && !byId("program").matches(":focus-within"))) {
    editor.reveal(line);
  }
  if (snapshot.reason !== "running") arrive(snapshot);
  shown = snapshot;
  if (lastRun) lastRun.position = currentPosition();
  if (snapshot.reason === "finished") explainMissingVerdicts();
  tabs.show(snapshot);
  showVariables(snapshot);
  watches.show(snapshot);
  showOutput(snapshot);
  showHeap(snapshot.heap);
  graph.show(snapshot);
  transport.show(snapshot);
}

function arrive({ line, reason }: Snapshot): void {
  const expected = destination === "end" ? undefined : destination?.line;
  destination = undefined;
  if (expected === undefined || expected === line || reason === "stopped") return;
  notify(
    `This link was made at line ${expected}, by a playground that counts steps differently. The run stands elsewhere.`,
  );
}

function onVerdicts(verdicts: Verdict[], passed: boolean): void {
  // A program that is being typed has errors enough, unless those are what it expects.
  const isUnfinished = staticProblems.some(({ severity }) => severity === "error") &&
    !verdicts.some(({ expected }) => /^error\s/.test(expected));
  if (verdicts.length === 0 || isUnfinished) return;
  editor.markVerdicts(verdicts);
  summarise(verdicts, passed, goTo);
  tour.judge(verdicts, passed);
}

function explainMissingVerdicts(): void {
  const { source, set, reverse } = currentProgram();
  const isFromZeros = !reverse && Object.keys(set).length === 0;
  if (isFromZeros || byId("verdicts").hasChildNodes() || !/\/\/\s*expect\s/.test(source)) return;
  clearSummary("`// expect` is checked only when main runs forwards from zeros.");
}

function goTo(line: number, column = 1): void {
  tabs.select("program");
  editor.goTo(line, column);
}

function report(problems: Problem[]): void {
  editor.underline(problems);
  showProblems(problems, goTo, (problem) => editor.fixesFor(problem));
}

byId("breakpoint").onclick = () => editor.toggleBreakpoint();
byId("format").onclick = () => client.send({ kind: "format" });
byId("download").onclick = () => client.send({ kind: "compile" });
byId("share").onclick = () => {
  const bookmark = { breakpoints: editor.breakpoints, watches: watches.expressions, position: currentPosition() };
  return share({ ...currentProgram(), bookmark });
};
byId("show-help").onclick = () => byId<HTMLDialogElement>("help").showModal();

await menu.start();
