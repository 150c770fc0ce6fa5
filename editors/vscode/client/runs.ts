// The commands that run a file. A run can start from where the one before it ended, so the two directions meet.
import * as vscode from "vscode";
import { launching, savedProgram } from "./debugging.ts";

/** Keys of a `launch` request. */
interface Start {
  input?: string | object;
  set?: Record<string, number>;
}

/** What is remembered of each program, by its path. */
const lastStates = new Map<string, object | undefined>();
const lastValues = new Map<string, string>();

export function offerRuns(): vscode.Disposable[] {
  const command = (name: string, settings: object, ask?: typeof askForStart): vscode.Disposable =>
    vscode.commands.registerCommand(`rooplpp.${name}`, async (given?: vscode.Uri) => {
      const file = await savedProgram(given);
      const start = file && (ask ? await ask(file) : {});
      if (!start) return;
      const configuration = { ...launching(file), ...start, ...settings };
      await vscode.debug.startDebugging(vscode.workspace.getWorkspaceFolder(file), configuration);
    });
  const run = { noDebug: true, reportState: true };
  return [
    command("run", run),
    command("runFrom", run, askForStart),
    command("runBackwards", { ...run, reverse: true }, askForStart),
    command("debug", { stopOnEntry: true, stopOnExit: true }),
    vscode.debug.onDidReceiveDebugSessionCustomEvent(({ session, event, body }) => {
      if (session.type === "rooplpp" && event === "state") lastStates.set(session.configuration.program, body.state);
    }),
  ];
}

async function askForStart(file: vscode.Uri): Promise<Start | undefined> {
  const input = lastStates.get(file.fsPath);
  const choices = [
    ...input ? [{ label: "Where the last run ended", ask: () => ({ input }) }] : [],
    { label: "Values…", description: "for int fields; the others are 0 or nil", ask: askForValues },
    { label: "A state file…", description: "as `rooplpp run --json` prints it", ask: askForFile },
  ];
  return (await vscode.window.showQuickPick(choices, { placeHolder: "Start from" }))?.ask(file);
}

async function askForValues({ fsPath }: vscode.Uri): Promise<Start | undefined> {
  const text = await vscode.window.showInputBox({
    prompt: "The fields' values, as in a=55 b=89",
    value: lastValues.get(fsPath),
    validateInput: (text) => valuesIn(text) ? undefined : "Write fields and whole numbers, as in a=55 b=89",
  });
  if (text === undefined) return undefined;
  lastValues.set(fsPath, text);
  return { set: valuesIn(text) };
}

/** It also reads the lines that a run ends with, as in `a = 55`. */
function valuesIn(text: string): Start["set"] {
  const setting = /([\w']+)\s*=\s*([-+]?)(0x[\da-f]+|0b[01]+|\d+)\b/gi;
  if (/[^\s,]/.test(text.replace(setting, ""))) return undefined;
  return Object.fromEntries(
    Array.from(text.matchAll(setting), ([, name, sign, digits]) => [name, Number(digits) * (sign === "-" ? -1 : 1)]),
  );
}

async function askForFile(file: vscode.Uri): Promise<Start | undefined> {
  const defaultUri = vscode.Uri.joinPath(file, "..");
  const [state] = await vscode.window.showOpenDialog({ defaultUri, filters: { State: ["json"] } }) ?? [];
  return state && { input: state.fsPath };
}
