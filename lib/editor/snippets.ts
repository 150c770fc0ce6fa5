// Statements to fill in, and the lines that end an open block.
//
// In a snippet, `${1:text}` is the first blank with its suggestion, and blanks with one number are filled in together.
// `$0` is where the cursor ends, and a tab is one level of indentation. This is the form that LSP reads.
import type { Block } from "../syntax/outline.ts";
import type { Analysis } from "./analysis.ts";
import { bindingAfter } from "./context.ts";

export const STATEMENTS: Record<string, string> = {
  if: "if ${1:condition} then\n\t$0\nfi ${1:condition}",
  from: "from ${1:i} = ${2:0} loop\n\t$0\n\t${1:i} += 1\nuntil ${1:i} = ${3:n}",
  local: "local ${1:int} ${2:x} = ${3:0}\n$0\ndelocal ${1:int} ${2:x} = ${3:0}",
  construct: "construct ${1:Class} ${2:object}\n\t$0\ndestruct ${2:object}",
  for: "for ${1:i} in (${2:1}..${3:n}) do\n\t$0\nend",
  within: "within\n\t${1:skip}\napply\n\t$0\nend",
  switch: "switch ${1:x}\n\tcase ${2:0}\n\t\t$0\n\tesac ${2:0}\n\tbreak\n\tdefault\n\tbreak\nhctiws ${1:x}",
  show: "show($0)",
  print: "print($0)",
};

/** A snippet as it reads with every suggestion taken. */
export function filledIn(snippet: string): string {
  return snippet.replace(
    /\$\{\d+:((?:\\.|[^\\}])*)\}|\$\d+/g,
    (_, text = "") => text.replace(/\\(.)/g, "$1"),
  );
}

function blank(text: string): string {
  return `\${1:${text.replace(/[\\$}]/g, "\\$&")}}`;
}

/** The words that start the parts which a block may still get at an offset. */
export function nextParts({ words }: Block, offset: number): string[] {
  const last = words.findLast(({ start }) => start < offset)!.text;
  const absent = (...parts: string[]): string[] =>
    parts.filter((part) => !words.some(({ text, start }) => text === part && start !== offset));
  if (words[0].text === "switch") {
    const isDefault = words.some(({ text, start }) => text === "default" && start < offset);
    return isDefault ? last === "default" ? ["break"] : [] : ["case", "esac", "break", ...absent("default")];
  }
  const parts = { if: ["then", "else"], then: ["else"], from: ["do", "loop"], do: ["loop"], within: ["apply"] }[last];
  return absent(...parts ?? []);
}

/** A block's last line, with what its first line says as the suggestion. */
export function lastLine(analysis: Analysis, { words, bodyStart }: Block): string {
  const { tokens, source } = analysis;
  const [opener, second] = words;
  const index = analysis.indexBefore(opener.end);
  const last = analysis.indexBefore(Math.min(bodyStart, second?.start ?? Infinity));
  const textFrom = (first: number, upTo = last): string =>
    first > upTo
      ? ""
      : source.slice({ start: tokens[first].start, end: tokens[upTo].end }).replace(/\s*(\/\/.*)?\n\s*/g, " ");
  const name = bindingAfter(tokens, index)?.name;
  switch (opener.text) {
    case "if":
      return `fi ${blank(textFrom(index + 1))}`;
    case "from": {
      // A loop that is entered with `i = 0` is likely to be left with another value of `i`.
      const equals = tokens.slice(index, last).findIndex(({ text }) => text === "=");
      return equals > 0 ? `until ${textFrom(index + 1, index + equals)} $1` : "until $1";
    }
    case "local":
      return name ? `delocal ${textFrom(index + 1, name)} = ${blank(textFrom(name + 2))}` : "delocal $1";
    case "construct":
      return `destruct ${name ? tokens[name].text : "$1"}`;
    case "switch":
      return `hctiws ${blank(textFrom(index + 1))}`;
    default:
      return "end";
  }
}
