// Draws one object's box.
import { BOX, type Box, type Cell, type Pager, pagerText, type Rectangle } from "../protocol.ts";
import { classes, svg } from "./dom.ts";

const MIDDLE = BOX.row / 2;
const ARROW_WIDTH = 22;

export function partsOf(box: Box, hasText: boolean): SVGElement[] {
  const { width, height, title, subtitle, tag, rows, table, pagers } = box;
  const [body, outline] = ["body", "outline"].map((name) => svg("rect", { class: name, width, height, rx: 6 }));
  if (!hasText) return [body, outline];
  const lines = [
    ...rows.map((row) => rowOf(row, width)),
    ...table ? tableOf(table) : [],
    ...pagers.map((pager) => pagerOf(pager, width)),
  ];
  lines.forEach((line, index) => line.setAttribute("transform", `translate(0 ${topOf(index)})`));
  return [
    body,
    svg("path", { class: "header", d: `M0 ${BOX.header}V6q0-6 6-6H${width - 6}q6 0 6 6V${BOX.header}z` }),
    svg("text", { class: "title", x: BOX.padding, y: BOX.header / 2 }, title),
    svg("text", { class: "subtitle", x: width - BOX.padding, y: BOX.header / 2 }, subtitle),
    ...tag ? [svg("text", { class: classes({ tag: true, index: tag.startsWith("[") }), x: 2, y: -8 }, tag)] : [],
    ...lines,
    outline,
  ];
}

/** Where the box's rows and cells with this mark are in the picture. */
export function placesOf({ x, y, width, rows, table }: Box, mark: "isChanged" | "isPicked"): Rectangle[] {
  const height = BOX.row;
  if (!table) return rows.flatMap((row, index) => row[mark] ? [{ x, y: y + topOf(index), width, height }] : []);
  return table.lines.flatMap(({ cells }, line) =>
    cells.flatMap((cell, column) =>
      cell[mark]
        ? [{ x: x + table.left + column * table.cellWidth, y: y + topOf(line + 1), width: table.cellWidth, height }]
        : []
    )
  );
}

/** Whether it refers to an object that did not fit into the picture. */
export function isCut({ target, text }: Box["rows"][number]): boolean {
  return target !== undefined && text !== "";
}

function topOf(line: number): number {
  return BOX.header + 2 + line * BOX.row;
}

function marksOf({ isChanged, isPicked }: Cell): string {
  return classes({ changed: isChanged, picked: isPicked });
}

function asButton(label: string): Record<string, string | number> {
  return { role: "button", tabindex: 0, "aria-label": label };
}

function rowOf(row: Box["rows"][number], width: number): SVGElement {
  const { name, text, target } = row;
  return svg(
    "g",
    { class: `row ${marksOf(row)}`, "data-address": target, ...(isCut(row) && asButton(`Follow ${name}`)) },
    svg("rect", { width, height: BOX.row }),
    svg("text", { class: "name", x: BOX.padding, y: MIDDLE }, name),
    svg("text", { class: classes({ value: true, nil: text === "nil" }), x: width - BOX.padding, y: MIDDLE }, text),
  );
}

function tableOf({ heads, lines, left, cellWidth }: NonNullable<Box["table"]>): SVGElement[] {
  const textAt = (column: number, kind: string, text: string): SVGElement =>
    svg("text", { class: kind, x: left + (column + 1) * cellWidth - 4, y: MIDDLE }, text);
  const cellOf = (cell: Cell, column: number): SVGElement =>
    svg(
      "g",
      { class: `cell ${marksOf(cell)}` },
      svg("rect", { x: left + column * cellWidth, width: cellWidth, height: BOX.row }),
      textAt(column, classes({ value: true, nil: cell.text === "0" || cell.text === "nil" }), cell.text),
    );
  return [
    svg("g", {}, ...heads.map((head, column) => textAt(column, "head", head))),
    ...lines.map(({ name, cells }) => svg("g", { class: "line" }, textAt(-1, "head", name), ...cells.map(cellOf))),
  ];
}

function pagerOf(pager: Pager, width: number): SVGElement {
  const { axis, noun, first, size, count } = pager;
  const button = (x: number, width: number, text: string, label: string, index?: number): SVGElement =>
    svg(
      "g",
      { ...asButton(label), "data-axis": axis, "data-index": index },
      svg("rect", { x, width, height: BOX.row }),
      svg("text", { x: x + width / 2, y: MIDDLE }, text),
    );
  // Both ways lead round, so that the last page is as near as the second.
  const [earlier, later] = [first === 0 ? count - 1 : first - size, first + size < count ? first + size : 0];
  return svg(
    "g",
    { class: "pager" },
    button(0, ARROW_WIDTH, "‹", `Earlier ${noun.trim() || "cells"}`, earlier),
    button(ARROW_WIDTH, width - 2 * ARROW_WIDTH, pagerText(pager), `Go to a cell; now ${pagerText(pager)}`),
    button(width - ARROW_WIDTH, ARROW_WIDTH, "›", `Later ${noun.trim() || "cells"}`, later),
  );
}
