// The page's entry: connects the editor, the worker and the views.
import type { Problem, Program, Reply, Snapshot, Translations } from "../protocol.ts";
import { Client } from "./client.ts";
import { byId } from "./dom.ts";
import { Editor } from "./editor.ts";
import { download, share } from "./export.ts";
import { GraphView } from "./graph.ts";
import { installShortcuts } from "./keys.ts";
import { Menu } from "./menu.ts";
import { notify } from "./notice.ts";
import { showOutput, showProblems, showVariables } from "./panels.ts";
import { SettingsForm } from "./settings.ts";
import { showHeap } from "./strip.ts";
import { Tabs } from "./tabs.ts";
import { installTheme } from "./theme.ts";
import { Transport } from "./transport.ts";
import { plural } from "./wording.ts";

installTheme();
installShortcuts();

const examples = await (await fetch("examples.json")).json();
const client = new Client({
  current: () => ({ program: currentProgram(), breakpoints: editor.breakpoints }),
  onReply,
  onFailure: (message) => {
    notify(message);
    transport.reset("Not running", "error");
  },
});
const editor = new Editor(onChange, (lines) => client.send({ kind: "breakpoints", lines }));
const settings = new SettingsForm(onChange);
const transport = new Transport((request) => client.send(request));
const tabs = new Tabs(() => shown?.line && shown.steps > 0 && editor.reveal(shown.line));
const graph = new GraphView();
const menu = new Menu(examples, onOpen);

let staticProblems: Problem[] = [];
let shown: Snapshot | undefined;

function currentProgram(): Program {
  return { source: editor.text, ...settings.values };
}

function onOpen(program: Program): void {
  editor.open(program.source);
  settings.values = program;
  transport.reset("Compiling", "loading");
  client.invalidate(0);
}

function onChange(): void {
  menu.save(currentProgram());
  transport.reset("Compiling", "loading");
  client.invalidate();
}

function onReply(reply: Reply): void {
  switch (reply.kind) {
    case "loaded":
      return onLoaded(reply.problems, reply.translations);
    case "snapshot":
      return onSnapshot(reply.snapshot);
    case "extent":
      return transport.extend(reply.extent);
    case "breakpoints":
      editor.breakpoints = reply.lines;
      return;
    case "formatted":
      return reply.text === undefined
        ? notify("Fix the syntax errors first, then format.")
        : editor.rewrite(reply.text);
    case "compiled":
      if (reply.text === undefined) return notify("Fix the errors first, then download.");
      return download(`${menu.name}.pal`, reply.text);
  }
}

function onLoaded(problems: Problem[], translations?: Translations): void {
  staticProblems = problems;
  shown = undefined;
  report(problems);
  tabs.load(translations);
  if (translations) return settings.showFields(translations.intFields);
  editor.markLine(undefined, false);
  transport.reset(plural(problems.filter(({ severity }) => severity === "error").length, "error"), "error");
}

function onSnapshot(snapshot: Snapshot): void {
  const { line, fault, steps } = snapshot;
  if (fault || shown?.fault) report(fault ? [fault, ...staticProblems] : staticProblems);
  editor.markLine(line, fault !== undefined);
  // Only a move scrolls the editor. Loading must not, since it happens while someone types.
  if (line && shown && (steps !== shown.steps || fault)) editor.reveal(line);
  shown = snapshot;
  tabs.show(snapshot);
  showVariables(snapshot);
  showOutput(snapshot);
  showHeap(snapshot.heap);
  graph.show(snapshot);
  transport.show(snapshot);
}

function report(problems: Problem[]): void {
  editor.underline(problems);
  showProblems(problems, (line, column) => {
    tabs.select("program");
    editor.goTo(line, column);
  });
}

/** Anything that stands for an object, in any view, brings that object into the pictures. */
function focusOn({ target }: Event): void {
  const address = (target as Element).closest("[data-address]")?.getAttribute("data-address");
  if (address) client.send({ kind: "focus", address: Number(address) });
}

byId("state").onclick = focusOn;
byId("graph").onkeydown = (event) => {
  if (event.key === "Enter" || event.key === " ") focusOn(event);
};
byId("unfocus").onclick = () => client.send({ kind: "focus" });
byId("breakpoint").onclick = () => editor.toggleBreakpoint();
byId("format").onclick = () => client.send({ kind: "format" });
byId("download").onclick = () => client.send({ kind: "compile" });
byId("share").onclick = () => share(currentProgram());
byId("show-help").onclick = () => byId<HTMLDialogElement>("help").showModal();

await menu.start();
