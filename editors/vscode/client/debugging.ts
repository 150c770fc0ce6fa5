// Starts the debug adapter, and lets F5 work without a `launch.json`.
import * as vscode from "vscode";

export function offerDebugging(server: string): vscode.Disposable[] {
  return [
    vscode.debug.registerDebugAdapterDescriptorFactory("rooplpp", {
      createDebugAdapterDescriptor({ workspaceFolder }) {
        // For the command `node`, VS Code takes its own.
        return new vscode.DebugAdapterExecutable("node", [server, "dap"], { cwd: workspaceFolder?.uri.fsPath });
      },
    }),
    vscode.debug.registerDebugAdapterTrackerFactory("rooplpp", {
      createDebugAdapterTracker: () => ({ onDidSendMessage: showVariablesAtStop }),
    }),
    vscode.debug.registerDebugConfigurationProvider("rooplpp", {
      async resolveDebugConfiguration(_, configuration) {
        if (configuration.program) return configuration;
        const file = await savedProgram();
        return file && { ...launching(file), ...configuration };
      },
    }),
  ];
}

/** VS Code opens the variables by itself at a breakpoint, but not at the start or at a fault. */
function showVariablesAtStop({ event, body }: { event?: string; body: { reason: string } }): void {
  if (event !== "stopped" || !["entry", "exception"].includes(body.reason)) return;
  if (vscode.workspace.getConfiguration("debug").get("openDebug") !== "openOnDebugBreak") return;
  vscode.commands.executeCommand("workbench.debug.action.focusVariablesView");
}

export function launching(file: vscode.Uri): vscode.DebugConfiguration {
  const name = vscode.workspace.asRelativePath(file);
  return {
    type: "rooplpp",
    request: "launch",
    name,
    program: file.fsPath,
    internalConsoleOptions: "openOnSessionStart",
  };
}

/** The file that a command is meant for. The adapter reads from the disk, so the program's files are saved first. */
export async function savedProgram(given?: vscode.Uri): Promise<vscode.Uri | undefined> {
  const isProgram = ({ languageId, uri }: vscode.TextDocument): boolean =>
    ["rooplpp", "pisa"].includes(languageId) && ["file", "untitled"].includes(uri.scheme);
  // The focus may be in the inverse, or in the standard library.
  const editors = [vscode.window.activeTextEditor ?? [], vscode.window.visibleTextEditors].flat();
  const uri = given ?? editors.map(({ document }) => document).find(isProgram)?.uri;
  if (!uri) return void vscode.window.showErrorMessage("Open the ROOPL++ program that you want to run.");
  for (const document of vscode.workspace.textDocuments.filter(isProgram)) {
    if (document.isDirty && !document.isUntitled && !await document.save()) return undefined;
  }
  return uri.scheme === "untitled" ? await vscode.workspace.save(uri) : uri;
}
