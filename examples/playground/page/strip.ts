// Draws the buddy heap.
import type { HeapPicture, Segment } from "../protocol.ts";
import { byId, classes, html, reconcile, setAttributes } from "./dom.ts";
import { grouped, plural } from "./wording.ts";

/** A label that does not fit its block is left out. */
const CHARACTER_PIXELS = 6.4;

export function showHeap({ words, usedWords, liveBlocks, freeBlocks, scaled, whole, closeUp }: HeapPicture): void {
  byId("heap-summary").textContent = liveBlocks === 0
    ? `empty: ${plural(freeBlocks, "free block")}`
    : `${plural(usedWords, "word")} in ${plural(liveBlocks, "block")}, ${plural(freeBlocks, "free block")}`;
  drawStrip(byId("strip"), whole);
  byId("scaled").style.width = `${100 * scaled.share}%`;
  byId("scaled").textContent = `${plural(scaled.words, "word")}, to scale`;
  byId("squeezed").hidden = scaled.words === words;
  byId("close-up").hidden = !closeUp;
  if (!closeUp) return;
  drawStrip(byId("close-up-strip"), closeUp.segments);
  byId("close-up-range").textContent = `close-up of words ${grouped(closeUp.from)} to ${grouped(closeUp.to - 1)}`;
}

function drawStrip(strip: HTMLElement, segments: Segment[]): void {
  const characters = strip.clientWidth / CHARACTER_PIXELS;
  // Keyed by its start, a block shrinks when it splits and grows when it merges.
  reconcile(strip, segments, ({ offset }) => String(offset), () => html("div"), (element, segment) => {
    const { left, width, words, usedWords, blocks, type, colour, address, offset, isFocus } = segment;
    setAttributes(element, {
      class: classes({ block: true, free: !type, crowd: blocks > 1, focus: isFocus }),
      title: `@${offset}: ${blocks > 1 ? plural(blocks, "block") : type ?? "free"}, ${plural(words, "word")}`,
      "data-address": type && address,
    });
    element.style.setProperty("--colour", String(colour ?? ""));
    element.style.left = `${100 * left}%`;
    element.style.width = `${100 * width}%`;
    element.style.setProperty("--used", `${100 * usedWords / words}%`);
    const labels = blocks > 1 ? [] : type ? [type, type[0]] : [`${grouped(words)} free`, grouped(words)];
    element.textContent = labels.find(({ length }) => length + 0.5 <= width * characters) ?? "";
  });
}
