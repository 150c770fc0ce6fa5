// Takes the tour and the summary of the syntax from the manual, so that each is written once.
//
// A lesson is a `##` section of the tutorial that has a task: some paragraphs, a program whose first line names its
// file, a paragraph that starts with **Task.**, and the solution as a `diff`. The page leaves out whatever follows.
import { Lexer, type MarkedToken, type Token } from "marked";
import type { Prose } from "../page/prose.ts";
import type { Lesson } from "../page/tour.ts";

interface Section {
  title: string;
  blocks: MarkedToken[];
}

function sectionsOf(page: string): Section[] {
  const sections: Section[] = [];
  const text = Deno.readTextFileSync(new URL(`../../../docs/${page}`, import.meta.url));
  for (const block of Lexer.lex(text.replaceAll("\r\n", "\n")) as MarkedToken[]) {
    if (block.type === "heading" && block.depth === 2) sections.push({ title: block.text, blocks: [] });
    else if (block.type !== "space") sections.at(-1)?.blocks.push(block);
  }
  return sections;
}

function proseOf(tokens: Token[]): Prose[] {
  return (tokens as MarkedToken[]).flatMap((token): Prose[] => {
    switch (token.type) {
      case "text":
      case "escape":
        // The mark is explained on the tutorial's page alone.
        return [token.text.replaceAll("‡", "")];
      case "codespan":
        return [{ tag: "code", children: [token.text] }];
      case "code":
        return [{ listing: token.text }];
      case "link":
        return proseOf(token.tokens);
      case "paragraph":
      case "em":
      case "strong":
        return [{ tag: token.type === "paragraph" ? "p" : token.type, children: proseOf(token.tokens) }];
      default:
        throw new Error(`The playground cannot show this ${token.type}: ${token.raw}`);
    }
  });
}

/** The lines that a diff keeps or removes must stand in the program just once. */
function patched(source: string, diff: string): string {
  const side = (dropped: string): string =>
    diff.split("\n").filter((line) => !line.startsWith(dropped)).map((line) => `\n${line.slice(1)}`).join("") + "\n";
  const parts = source.split(side("+"));
  if (parts.length !== 2) throw new Error(`This solution fits its program ${parts.length - 1} times:\n${diff}`);
  return parts.join(side("-"));
}

export function readLessons(): Lesson[] {
  return sectionsOf("tutorial.md").flatMap(({ title, blocks }): Lesson[] => {
    const task = blocks.find(({ raw }) => raw.startsWith("**Task.**"));
    if (!task) return [];
    const [program, diff] = ["rplpp", "diff"].map((language) =>
      blocks.filter((block) => block.type === "code").find(({ lang }) => lang === language)!
    );
    const [, name, source] = /^\/\/ (\S+)\.rplpp\n([^]*)/.exec(`${program.text}\n`)!;
    return [{
      name,
      title,
      text: proseOf(blocks.slice(0, blocks.indexOf(program))),
      task: proseOf([task]),
      source,
      solution: patched(source, diff.text),
      expected: source.match(/(?<=^\/\/ expect ).*/gm)!,
    }];
  });
}

export function readSyntax(): Prose[][] {
  return sectionsOf("syntax.md").map(({ title, blocks }) => [{ tag: "h3", children: [title] }, ...proseOf(blocks)]);
}
