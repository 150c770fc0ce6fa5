// The library's hints name the command line's flags. The page has controls instead, or nothing.
import type { Diagnostic } from "@rooplpp/rooplpp";

const REWORDINGS: [flag: RegExp, words: string][] = [
  [/, or raise `--stack`/, ""],
  [/raise `--heap`/, "choose a larger heap, if the menu above the strip has one"],
  [/give it more with `--heap`/, "choose a larger heap"],
  [/lower `--heap` and `--stack`/, "choose a smaller heap, or close other tabs"],
  [/`--allocator ([\w-]+)`/, "the allocator `$1`"],
  [/an `--allocator`/, "an allocator"],
  [/with `--set`/, "under “Start with”"],
  [/raise `--max-steps`, or /, ""],
  [/^without `--json`.*/, ""],
];

export function inPageWords<Kind extends Pick<Diagnostic, "hint">>(diagnostic: Kind): Kind {
  const hint = REWORDINGS.reduce((hint, [flag, words]) => hint.replace(flag, words), diagnostic.hint ?? "");
  return { ...diagnostic, hint: hint || undefined };
}
