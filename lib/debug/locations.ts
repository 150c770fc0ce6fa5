// From `12`, `file.rplpp:12`, `Class.method` or `method` to the stops that it means.
import type { Stop } from "../codegen/map.ts";
import { Refusal } from "../diagnostics/diagnostic.ts";
import { shorten, type Source, type Span } from "../diagnostics/source.ts";
import { didYouMean } from "../diagnostics/suggest.ts";
import type { Loaded } from "../run/program.ts";
import { isLine, type Located } from "./stops.ts";

export interface Candidate extends Located {
  span: Span;
  /** A `.pal` has none, and can be stopped at any instruction. */
  stop?: Stop;
  /** Set if it counts only as the first line of a call. An uncalled method can start in the body of a `for`. */
  isEntry?: boolean;
}

export function findStops(loaded: Loaded, where: string, currentFile?: string): Candidate[] {
  const line = lineNamed(loaded.source, where, currentFile);
  if (!line && (where.includes(":") || !loaded.compiled)) {
    const files = shorten(loaded.source.files.map(({ name }) => name).join(", "), 200);
    refuse(`\`${shorten(where)}\` names no single line`, `give LINE or FILE:LINE; the program's files are ${files}`);
  }
  return line ? onLine(loaded, line.file, line.line) : inMethod(loaded, where);
}

/** Reads `12` or `file.rplpp:12`. The end of a path will do, if only one file has it. */
export function lineNamed(
  { files }: Source,
  text: string,
  currentFile: string = files[0].name,
): { file: string; line: number } | undefined {
  const [, path = currentFile, line] = /^(?:(.+):)?([1-9]\d*)$/.exec(text) ?? [];
  const exact = files.filter(({ name }) => name === path);
  const matches = exact.length > 0
    ? exact
    : files.filter(({ name }) => `/${name}`.endsWith(path.replace(/^(\.\/)?/, "/")));
  return line && matches.length === 1 ? { file: matches[0].name, line: Number(line) } : undefined;
}

function candidates({ compiled, spans, image }: Loaded): Candidate[] {
  if (compiled) {
    return [...compiled.stops].flatMap(([gap, stops]) =>
      stops.filter(isLine).map((stop) => ({ gap, direction: stop.direction, span: stop.span, stop }))
    );
  }
  return spans.flatMap((span, address): Candidate[] =>
    image.isInstruction(address)
      ? [{ gap: address, direction: 1, span }, { gap: address + 1, direction: -1, span }]
      : []
  );
}

/** The line's first statement in each direction. A line without one stands for the next line that has one. */
function onLine(loaded: Loaded, file: string, wantedLine: number): Candidate[] {
  const { source } = loaded;
  const later = candidates(loaded).map((stop) => ({ ...stop, ...source.line(stop.span.start) }))
    .filter((stop) => stop.file === file && stop.line >= wantedLine)
    .sort((a, b) => a.span.start - b.span.start);
  if (later.length === 0) refuse(`nothing runs at or after line ${wantedLine} of ${file}`);
  const stops = later.filter(({ line }) => line === later[0].line);
  return stops.filter(({ span, direction }) => span.start === (direction > 0 ? stops[0] : stops.at(-1)!).span.start);
}

/** The first line that runs when the method is called, and when it is uncalled. */
function inMethod(loaded: Loaded, name: string): Candidate[] {
  const units = loaded.compiled!.units;
  const all = candidates(loaded);
  const stops = units.flatMap(({ method, name: fullName, start }, index) => {
    if (!method || (fullName !== name && method.name !== name)) return [];
    const inside = all.filter(({ gap }) => gap > start && gap < (units[index + 1]?.start ?? Infinity));
    const ends = [inside.find(({ direction }) => direction > 0), inside.findLast(({ direction }) => direction < 0)];
    return ends.flatMap((stop) => stop ? [{ ...stop, isEntry: stop.direction < 0 }] : []);
  });
  if (stops.length > 0) return stops;
  const names = units.flatMap(({ method, name }) => method ? [name, method.name] : []);
  refuse(
    `no method \`${shorten(name)}\` with a statement is ever called`,
    didYouMean(name, names) ?? "give a line number, or `Class.method`",
  );
}

function refuse(message: string, hint?: string): never {
  throw new Refusal({ code: "bad-breakpoint", message, hint });
}
