// Draws the heap: its blocks, its free lists and its trails.
import type { Chain, HeapPart, HeapPicture, Segment } from "../protocol.ts";
import { byId, classes, html, reconcile, setAttributes } from "./dom.ts";
import { grouped, plural } from "./wording.ts";

/** A label that does not fit its block is left out. */
const CHARACTER_PIXELS = 6.4;

export function showHeap(heap: HeapPicture): void {
  const { usedWords, liveBlocks, freeBlocks, parts, hiddenParts, closeUp, lists, trails } = heap;
  byId("heap-summary").textContent = [
    liveBlocks === 0 ? "empty: " : `${plural(usedWords, "word")} in ${plural(liveBlocks, "block")}, `,
    plural(freeBlocks, "free block"),
    hiddenParts > 0 ? `; ${plural(hiddenParts, "unused heap")} not drawn` : "",
  ].join("");
  const strip = byId("strip");
  // A part that comes into use must take its place among the others.
  if (strip.children.length !== parts.length) strip.replaceChildren();
  const pixels = strip.clientWidth / parts.length;
  reconcile(strip, parts, ({ offset }) => String(offset), newFigure, (figure, part) => drawPart(figure, part, pixels));

  byId("close-up").hidden = !closeUp;
  if (closeUp) {
    drawStrip(byId("close-up-strip"), closeUp.segments, byId("close-up-strip").clientWidth);
    byId("close-up-range").textContent = `close-up of words ${grouped(closeUp.from)} to ${grouped(closeUp.to - 1)}`;
  }

  const entries = (chains: Chain[]): number => chains.reduce((sum, { length }) => sum + length, 0);
  byId("lists-summary").textContent = [
    lists.length > 0 ? `${plural(entries(lists), "block")} on ${plural(lists.length, "free list")}` : "No free lists",
    ...trails.length > 0 ? [`${plural(entries(trails), "block")} named on ${plural(trails.length, "trail")}`] : [],
  ].join("; ");
  byId("chains").replaceChildren(
    ...lists.map((list) => chainItem("list", list)),
    ...trails.map((trail) => chainItem("trail", trail)),
  );
}

function chainItem(kind: string, { size, length, offsets }: Chain): HTMLElement {
  const rest = length > offsets.length ? [`${grouped(length - offsets.length)} more`] : [];
  const entries = [...offsets.map((offset) => `@${offset}`), ...rest].join(" → ");
  return html("li", { class: kind }, html("span", {}, `${kind} for ${grouped(size)}:`), ` ${entries}`);
}

function newFigure(): HTMLElement {
  const caption = html("figcaption", {}, html("span"), html("span", { class: "squeezed" }));
  return html("figure", {}, html("div", { class: "strip" }), caption);
}

function drawPart(figure: HTMLElement, { serves, scaled: { words, share }, segments }: HeapPart, pixels: number): void {
  drawStrip(figure.querySelector(".strip")!, segments, pixels);
  const [scaled, squeezed] = figure.querySelectorAll<HTMLElement>("figcaption span");
  scaled.style.width = `${100 * share}%`;
  scaled.textContent = serves ?? `${plural(words, "word")}, to scale`;
  scaled.title = `${serves ?? "the heap"}: the first ${plural(words, "word")} are to scale`;
  squeezed.textContent = (1 - share) * pixels > 9 * CHARACTER_PIXELS ? "squeezed" : "";
  squeezed.hidden = share === 1;
}

function drawStrip(strip: HTMLElement, segments: Segment[], pixels: number): void {
  // Keyed by its start, a block shrinks when it splits and grows when it merges.
  reconcile(strip, segments, ({ offset }) => String(offset), () => html("div"), (element, segment) => {
    const { left, width, words, usedWords, blocks, type, colour, address, offset, isListed, trailEntries } = segment;
    const what = blocks > 1 ? plural(blocks, "block") : type ?? (isListed ? "on a free list" : "free, on no list");
    const trail = trailEntries > 0 ? `; named ${plural(trailEntries, "time")} on a trail` : "";
    setAttributes(element, {
      class: classes({
        block: true,
        free: !type,
        listed: !type && isListed,
        crowd: blocks > 1,
        trailed: trailEntries > 0,
        focus: segment.isFocus,
      }),
      title: `@${offset}: ${what}, ${plural(words, "word")}${trail}`,
      "data-address": type && address,
    });
    element.style.setProperty("--colour", String(colour ?? ""));
    element.style.left = `${100 * left}%`;
    // Rounding would leave slits between neighbours that have no border.
    element.style.width = `calc(${100 * width}% + ${blocks > 1 ? 1 : 0}px)`;
    element.style.setProperty("--used", `${100 * usedWords / words}%`);
    const labels = blocks > 1 ? [] : type ? [type, type[0]] : [`${grouped(words)} free`, grouped(words)];
    element.textContent = labels.find(({ length }) => (length + 0.5) * CHARACTER_PIXELS <= width * pixels) ?? "";
  });
}
