// The stages of the compiler on a program of 10,000 lines, every one of which is reached from `main`.
import { complete } from "../lib/editor/completion.ts";
import { problemsIn } from "../lib/editor/problems.ts";
import { Workspace } from "../lib/editor/workspace.ts";
import { check, compile, type Findings, format, run } from "../mod.ts";

const LINES = 10_000;

const linkOfChain = (number: number): string[] => [
  `    method step${number}(int n)`,
  `        local int half = n / 2`,
  `        if cells[half] < ${number} && n != 3 then`,
  `            total += cells[n] * 3 + half`,
  `        else`,
  `            cells[n] <=> cells[n + 1]`,
  `        fi cells[half] < ${number} && n != 3`,
  `        delocal int half = n / 2`,
  `        call step${number + 1}(n)`,
  ``,
];

const methods = LINES / linkOfChain(0).length;
const text = [
  "class Program int total int[] cells",
  ...Array.from({ length: methods }, (_, number) => linkOfChain(number)).flat(),
  `    method step${methods}(int n) skip`,
  "    method main() new int[8] cells call step0(4)",
].join("\n");

const STAGES: Record<string, (text: string) => Findings> = { format, check, run, compile };

for (const [name, stage] of Object.entries(STAGES)) {
  Deno.bench(`${name}, 10,000 lines`, () => {
    const [error] = stage(text).errors;
    if (error) throw new Error(error.message);
  });
}

// What the language server does after a keystroke, which leaves a misspelt name in the last line.
const typed = `${text} totl += 1`;
const analyse = () => new Workspace({ read: () => typed, names: () => [] }).analyse("long.rplpp");

Deno.bench("an editor's diagnostics, 10,000 lines", () => {
  if (problemsIn(analyse(), "long.rplpp").length !== 1) throw new Error("the mistake was not found");
});

Deno.bench("an editor's completion of a call, 10,000 lines", () => {
  if (complete(analyse(), typed.lastIndexOf("step0")).items.length < methods) throw new Error("methods are missing");
});
