// The extension's `package.json`.
import project from "../../../deno.json" with { type: "json" };
import { LAYOUTS } from "../../../lib/heap/layouts.ts";
import { PISA, ROOPLPP } from "./grammars.ts";

const IS_SOURCE = "resourceLangId == rooplpp && resourceScheme =~ /^(file|untitled|vscode-remote)$/";
const IS_PROGRAM = "resourceLangId =~ /^(rooplpp|pisa)$/ && resourceScheme =~ /^(file|untitled|vscode-remote)$/";

const COMMANDS = [
  { name: "run", title: "Run", icon: "play", when: IS_PROGRAM },
  { name: "runFrom", title: "Run From…", icon: "play", when: IS_SOURCE },
  { name: "runBackwards", title: "Run Backwards", icon: "debug-reverse-continue", when: IS_SOURCE },
  { name: "debug", title: "Step Through", icon: "debug-alt", when: IS_PROGRAM },
  { name: "showInverse", title: "Show Inverse", icon: "arrow-swap", when: IS_SOURCE },
];

function menu(...names: string[]): object[] {
  return COMMANDS.filter(({ name }) => names.length === 0 || names.includes(name))
    .map(({ name, when }, index) => ({ command: `rooplpp.${name}`, when, group: `navigation@${index}` }));
}

const flag = (description: string): object => ({ type: "boolean", default: true, description });

const LAUNCH = {
  program: {
    type: ["string", "array"],
    items: { type: "string" },
    default: "${file}",
    description: "The program's file or files, or a .pal. Without it, the file in the editor.",
  },
  stopOnEntry: flag("Stop before the first line."),
  stopOnExit: flag("Stop after the last line, from where the run can still go back."),
  set: { type: "object", additionalProperties: { type: "integer" }, description: "Starting values for int fields." },
  input: { type: ["string", "object"], description: "A state to start from, or the path of one." },
  reverse: flag("Run main backwards."),
  allocator: { enum: Object.keys(LAYOUTS), description: "How the heap is managed." },
  heap: { type: "integer", description: "The heap's size in words." },
  stack: { type: "integer", description: "The stack's size in words." },
  unchecked: flag("Leave out all run-time checks but out-of-memory."),
};

const CONFIGURATION = { type: "rooplpp", request: "launch", name: "ROOPL++", program: "${file}" };

export const MANIFEST = {
  name: "rooplpp",
  publisher: "rooplpp",
  displayName: "ROOPL++",
  description: "Write, run and debug ROOPL++ programs, forwards and backwards.",
  version: project.version,
  license: project.license,
  categories: ["Programming Languages", "Debuggers", "Formatters", "Snippets"],
  engines: { vscode: "^1.101.0" },
  main: "client.js",
  files: ["*"],
  activationEvents: ["onDebugResolve:rooplpp", "onLanguage:rooplpp"],
  // A program can only compute and print, and no setting names anything to execute.
  capabilities: { untrustedWorkspaces: { supported: true } },
  contributes: {
    languages: [
      { id: "rooplpp", aliases: ["ROOPL++"], extensions: [".rplpp", ".rpl"], configuration: "rooplpp.editing.json" },
      { id: "pisa", aliases: ["PISA"], extensions: [".pal"], configuration: "pisa.editing.json" },
    ],
    grammars: [
      { language: "rooplpp", scopeName: ROOPLPP.scopeName, path: "rooplpp.grammar.json" },
      { language: "pisa", scopeName: PISA.scopeName, path: "pisa.grammar.json" },
    ],
    snippets: [{ language: "rooplpp", path: "snippets.json" }],
    configurationDefaults: {
      "[rooplpp]": {
        "editor.formatOnType": true,
        // Many lines end in a keyword, after which Enter must start a new line.
        "editor.acceptSuggestionOnEnter": "off",
        "editor.wordBasedSuggestions": "off",
        "editor.tabSize": 4,
      },
    },
    commands: COMMANDS.map(({ name, title, icon }) => {
      return { command: `rooplpp.${name}`, category: "ROOPL++", title, icon: `$(${icon})` };
    }),
    menus: { "commandPalette": menu(), "editor/title": menu("run", "runBackwards", "debug", "showInverse") },
    breakpoints: [{ language: "rooplpp" }, { language: "pisa" }],
    debuggers: [{
      type: "rooplpp",
      label: "ROOPL++",
      languages: ["rooplpp", "pisa"],
      configurationAttributes: { launch: { properties: LAUNCH } },
      initialConfigurations: [CONFIGURATION],
    }],
  },
};
