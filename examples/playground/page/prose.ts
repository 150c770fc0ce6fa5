// Text with a little formatting: the manual's, which the build has parsed, and messages that quote code.
import { html } from "./dom.ts";
import { colouredCode } from "./highlight.ts";

export type Prose = string | { tag: "p" | "code" | "em" | "strong" | "h3"; children: Prose[] } | { listing: string };

export function render(prose: Prose[]): (Node | string)[] {
  return prose.map((part) => {
    if (typeof part === "string") return part;
    if ("listing" in part) return html("pre", {}, ...colouredCode(part.listing));
    return html(part.tag, {}, ...render(part.children));
  });
}

/** What stands between backticks becomes code. */
export function inlineCode(text: string): (Node | string)[] {
  return text.split(/`([^`]*)`/).map((part, index) => index % 2 === 1 ? html("code", {}, part) : part);
}
