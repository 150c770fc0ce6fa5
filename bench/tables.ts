// What the scripts that print the manual's tables share.

/** Words of code and executed instructions, from the thesis's table and its compiler's output. */
export const THESIS = {
  "LinkedList": { words: 1279, steps: 18015 },
  "DoublyLinkedList": { words: 1338, steps: 21825 },
  "BinaryTree": { words: 2055, steps: 6065 },
  "RTM-corrected": { words: 6715, steps: 64166 },
};

export function printTable(title: string, head: string[], rows: (string | number)[][]): void {
  const line = (cells: (string | number)[]): string =>
    `| ${cells.map((cell) => cell.toLocaleString("en")).join(" | ")} |`;
  console.log(
    [`### ${title}\n`, line(head), line(head.map((_, at) => at ? "--:" : "--")), ...rows.map(line), ""].join("\n"),
  );
}
