// Gives each comment to the printed line that it stood beside, wherever that line has moved.
import { lastAtMost } from "../diagnostics/collections.ts";
import type { Source, Span } from "../diagnostics/source.ts";

export interface Line {
  depth: number;
  text: string;
  /** Where the line came from. */
  span: Span;
  /** A `then` or `do` that is printed on this line, but may have stood on another. */
  keyword?: Span;
  afterBlank: boolean;
  /** Set on a line such as `else`, below which a comment may be all there is. */
  opensPart?: boolean;
}

interface Attached {
  above: Span[];
  beside?: Span;
  /** Comments that close the block which ends with this line. */
  below: Span[];
}

const INDENT = "    ";

export function withComments(lines: Line[], comments: Span[], source: Source): string {
  if (lines.length === 0) return comments.map((comment) => source.slice(comment).trimEnd() + "\n").join("");
  const attached = attach(lines, comments, source);
  const output: string[] = [];
  const blank = (): void => void (output.length > 0 && output.at(-1) !== "" && output.push(""));
  const commentText = (comment: Span): string => source.slice(comment).trimEnd();

  for (const line of lines) {
    const indent = INDENT.repeat(line.depth);
    const { above = [], beside, below = [] } = attached.get(line) ?? {};
    if (line.afterBlank) blank();
    for (const comment of above) {
      output.push(indent + commentText(comment));
      if (comment.end < line.span.start && blankFollows(comment, source)) blank();
    }
    output.push(indent + line.text + (beside ? ` ${commentText(beside)}` : ""));
    for (const comment of below) {
      if (blankPrecedes(comment, source)) blank();
      output.push((indentation(comment, source) > 0 ? INDENT.repeat(innerDepth(line)) : "") + commentText(comment));
    }
  }
  return output.join("\n") + "\n";
}

function attach(lines: Line[], comments: Span[], source: Source): Map<Line, Attached> {
  const anchors = lines
    .flatMap((line) => [line.span, line.keyword ?? []].flat().map((span) => ({ line, span })))
    .sort((a, b) => a.span.start - b.span.start);
  // A comment after `then` is about the condition before it, which an inverse prints at the block's other end.
  anchors.forEach((anchor, index) => anchor.span === anchor.line.keyword && (anchor.line = anchors[index - 1].line));
  const starts = anchors.map(({ span }) => span.start);
  const attached = new Map<Line, Attached>();
  const of = (line: Line): Attached => attached.get(line) ?? attached.set(line, { above: [], below: [] }).get(line)!;

  let leading: Line | undefined;
  for (const comment of comments) {
    const index = comment.start < starts[0] ? -1 : lastAtMost(starts, comment.start);
    const [before, after] = [anchors[index], anchors[index + 1]];
    const isInside = before && (comment.start < before.span.end || after?.line === before.line);
    if (isInside || (before && source.lineIndex(before.span.end) === source.lineIndex(comment.start))) {
      // A line has room for one comment, so earlier ones move up.
      const place = of(before.line);
      if (place.beside) place.above.push(place.beside);
      place.beside = comment;
    } else if (!after) of(lines.at(-1)!).below.push(comment);
    else if (before && leading !== after.line && closesBlock(comment, before, after, source)) {
      of(before.line).below.push(comment);
    } else of(leading = after.line).above.push(comment);
  }
  return attached;
}

/** Whether a comment is indented like the block that ends above it, rather than like the line below it. */
function closesBlock(
  comment: Span,
  before: { line: Line },
  after: { line: Line; span: Span },
  source: Source,
): boolean {
  return innerDepth(before.line) > after.line.depth && indentation(comment, source) > indentation(after.span, source);
}

function innerDepth({ depth, opensPart }: Line): number {
  return opensPart ? depth + 1 : depth;
}

function indentation({ start }: Span, source: Source): number {
  return start - source.lineSpan(source.lineIndex(start)).start;
}

function blankFollows(comment: Span, source: Source): boolean {
  const pattern = /\n[^\S\n]*\n/y;
  pattern.lastIndex = comment.end;
  return pattern.test(source.text);
}

function blankPrecedes(comment: Span, source: Source): boolean {
  return source.slice(source.lineSpan(source.lineIndex(comment.start) - 1)).trim() === "";
}
