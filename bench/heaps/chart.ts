// The allocators' comparison as an SVG: a row for each program, a column for each measure, and a bar for each allocator.

export interface Measure {
  title: string;
  isLogarithmic?: boolean;
}

interface Row {
  name: string;
  /** One for each allocator, with a number for each measure. */
  results: Record<string, number>[];
}

/** Okabe and Ito's colours, which most colour-blind readers can tell apart. */
const COLOURS = ["#0072b2", "#e69f00", "#009e73", "#cc79a7", "#56b4e9", "#d55e00", "#666666"];
const [MARGIN, HEAD, LABELS, COLUMN, LONGEST_BAR, LINE, GAP] = [14, 46, 200, 164, 104, 13, 14];

export function chart(allocators: string[], measures: Record<string, Measure>, rows: Row[]): string {
  const columns = Object.entries(measures);
  const rowHeight = allocators.length * LINE + GAP;
  const [width, height] = [LABELS + columns.length * COLUMN + MARGIN, HEAD + rows.length * rowHeight + MARGIN];
  const text = (x: number, y: number, words: string, style = ""): string =>
    `<text x="${x}" y="${y}"${style && ` ${style}`}>${words}</text>`;
  const parts = columns.flatMap(([, { title, isLogarithmic }], column) => [
    text(LABELS + column * COLUMN, 22, title, 'font-weight="bold"'),
    text(LABELS + column * COLUMN, 36, isLogarithmic ? "logarithmic" : "scaled to each row", 'fill="#666"'),
  ]);
  rows.forEach(({ name, results }, row) => {
    const top = HEAD + row * rowHeight;
    const baseline = (line: number): number => top + GAP / 2 + line * LINE + 10;
    parts.push(`<path d="M${MARGIN} ${top}H${width - MARGIN}" stroke="#ccc"/>`);
    parts.push(text(MARGIN, baseline(0), name, 'font-weight="bold"'));
    allocators.forEach((allocator, line) =>
      parts.push(text(LABELS - 8, baseline(line), allocator, 'text-anchor="end"'))
    );
    columns.forEach(([key, { isLogarithmic }], column) => {
      const scale = (value: number): number => isLogarithmic ? Math.log2(Math.max(1, value / 4)) : value;
      const peers = isLogarithmic ? rows.flatMap(({ results }) => results) : results;
      const most = Math.max(1, ...peers.map((result) => scale(result[key])));
      results.forEach(({ [key]: value }, line) => {
        const [x, y] = [LABELS + column * COLUMN, baseline(line)];
        const length = Math.ceil(LONGEST_BAR * scale(value) / most);
        parts.push(`<path d="M${x} ${y - 9}h${length}v10H${x}z" fill="${COLOURS[line % COLOURS.length]}"/>`);
        parts.push(text(x + length + (length && 4), y, value.toLocaleString("en")));
      });
    });
  });
  return `<!-- deno-fmt-ignore-file -->
<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 ${width} ${height}" width="${width}" height="${height}"
  font-family="Helvetica, Arial, sans-serif" font-size="11" fill="#222" role="img">
<title>What each allocator costs on each program. Shorter bars are better.</title>
<rect width="${width}" height="${height}" fill="#fff"/>
${parts.join("\n")}
</svg>
`;
}
