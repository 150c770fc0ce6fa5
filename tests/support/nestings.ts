// Programs that nest deeply, in every way. Run by itself, this puts each through the library and prints the outcome.
import { LIMITS } from "../../lib/diagnostics/limits.ts";
import { format, invert, run } from "../../mod.ts";

/** The levels that one layer counts for, the first statement's start, a layer's start, the core, and a layer's end. */
export const NESTINGS = {
  parentheses: [1, "x += ", "(", "1", ")"],
  operators: [2, "y += 1 x += ", "y * (", "y", ")"],
  conditions: [2, "y += 1 x += ", "y && (", "y", ")"],
  signs: [2, "y += 1 x += ", "- - ", "y", ""],
  indices: [1, "new int[1] a x += 1 y += ", "a[", "0", "]"],
  fields: [1, "new P p copy P p p.p x += nil != p", "", "", ".p"],
  if: [1, "", "if y = 0 then ", "x += 1", " fi y = 0"],
  else: [1, "", "if y = 1 then skip else ", "x += 1", " fi x = 0"],
  from: [1, "", "from x = 0 do ", "x += 1", " until x = 1"],
  local: [1, "", "local int t = 0 call f(t) ", "x += 1", " delocal int t = 1"],
  construct: [1, "", "construct P q ", "x += 1", " destruct q"],
  within: [1, "", "within skip apply ", "x += 1", " end"],
  switch: [2, "", "switch y case 0 ", "x += 1", " esac 0 break default break hctiws y"],
  for: [5, "", "for i in (y..y) do call f(i) uncall f(i) ", "x += 1", " end"],
};

export function nested(name, depth) {
  const [levels, start, opening, core, closing] = NESTINGS[name];
  const layers = Math.floor(depth / levels);
  const body = start + opening.repeat(layers) + core + closing.repeat(layers);
  return `class P int x int y int[] a P p method f(int u) u += 1 method main()\n${body}`;
}

for (const name of import.meta.main ? Object.keys(NESTINGS) : []) {
  const text = nested(name, LIMITS.nesting - 3);
  const results = [run, format, invert].map((action) => action(text));
  console.log(name, ...results.flatMap(({ errors }) => errors.map(({ code }) => code)), `${results[0].fields.x}`);
}
