// From `12`, `file.rplpp:12`, `Class.method` or `method` to the stops that it means.
import { Refusal } from "../diagnostics/diagnostic.ts";
import { shorten, type Span } from "../diagnostics/source.ts";
import { didYouMean } from "../diagnostics/suggest.ts";
import type { Located } from "./navigator.ts";
import type { Loaded } from "./program.ts";

type Candidate = Located & { span: Span };

export function findBreakpoint(loaded: Loaded, where: string): { stops: Located[]; span: Span } {
  const [, file, line] = /^(?:(.+):)?(\d+)$/.exec(where) ?? [];
  const stops = line ? onLine(loaded, file, Number(line)) : inMethod(loaded, where);
  return { stops, span: stops[0].span };
}

function candidates({ compiled, spans, image }: Loaded): Candidate[] {
  if (compiled) {
    return [...compiled.stops].flatMap(([gap, stops]) =>
      stops.filter(({ isReturn }) => !isReturn).map((stop) => ({ ...stop, gap }))
    );
  }
  return spans.flatMap((span, address): Candidate[] =>
    image.isInstruction(address)
      ? [{ gap: address, direction: 1, span }, { gap: address + 1, direction: -1, span }]
      : []
  );
}

/** The line's first statement in each direction. A line without one stands for the next line that has one. */
function onLine(loaded: Loaded, wantedFile: string | undefined, wantedLine: number): Candidate[] {
  const { source } = loaded;
  const file =
    source.files.find(({ name }) => !wantedFile || name === wantedFile || name.endsWith(`/${wantedFile}`))?.name ??
      refuse(`the program has no file \`${shorten(wantedFile!)}\``);
  const later = candidates(loaded).map((stop) => ({ ...stop, ...source.line(stop.span.start) }))
    .filter((stop) => stop.file === file && stop.line >= wantedLine)
    .sort((a, b) => a.span.start - b.span.start);
  if (later.length === 0) refuse(`nothing runs at or after line ${wantedLine} of ${file}`);
  const stops = later.filter(({ line }) => line === later[0].line);
  return stops.filter(({ span, direction }) => span.start === (direction > 0 ? stops[0] : stops.at(-1)!).span.start);
}

/** The first line that runs when the method is called, and when it is uncalled. */
function inMethod(loaded: Loaded, name: string): Candidate[] {
  const units = loaded.compiled?.units ?? [];
  const all = candidates(loaded);
  const stops = units.flatMap(({ method, name: fullName, start }, index) => {
    if (!method || (fullName !== name && method.name !== name)) return [];
    const inside = all.filter(({ gap }) => gap > start && gap < (units[index + 1]?.start ?? Infinity));
    const ends = [inside.find(({ direction }) => direction > 0), inside.findLast(({ direction }) => direction < 0)];
    return ends.filter((stop) => stop !== undefined);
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
