// Lays the buddy heap out as a strip. The part in use is drawn to scale; beyond it, each doubling gets the same width.
import type { Block } from "@rooplpp/rooplpp";
import type { HeapPicture, Segment } from "../protocol.ts";
import type { Memory } from "./memory.ts";

const FEWEST_SCALED_WORDS = 64;
const SHARE_OF_A_DOUBLING = 0.02;
/** Narrower blocks are drawn together with their neighbours. */
const NARROWEST_SHARE = 1 / 160;
const CLOSE_UP_WORDS = 128;

/** The smallest power of two that reaches past every object. */
export function wordsToScale(memory: Memory): number {
  const last = memory.live.at(-1);
  const reach = Math.max(FEWEST_SCALED_WORDS, last ? memory.offsetOf(last) + last.words : 0);
  return Math.min(memory.words, 2 ** Math.ceil(Math.log2(reach)));
}

export function heapPicture(memory: Memory, scaledWords: number, focus?: Block): HeapPicture {
  const share = 1 - SHARE_OF_A_DOUBLING * Math.log2(memory.words / scaledWords);
  const place = (offset: number): number =>
    offset <= scaledWords
      ? share * offset / scaledWords
      : share + SHARE_OF_A_DOUBLING * Math.log2(offset / scaledWords);
  return {
    words: memory.words,
    usedWords: memory.live.reduce((sum, { words }) => sum + words, 0),
    liveBlocks: memory.live.length,
    freeBlocks: memory.blocks.length - memory.live.length,
    scaled: { words: scaledWords, share },
    whole: segmentsOf(memory, place, focus),
    closeUp: scaledWords > 2 * CLOSE_UP_WORDS ? closeUpOf(memory, focus) : undefined,
  };
}

/** Shows the chosen object or else the furthest small one, beside which blocks are most likely to split and merge. */
function closeUpOf(memory: Memory, focus?: Block): HeapPicture["closeUp"] {
  const centre = focus && focus !== memory.main ? focus : memory.live.findLast(({ words }) => words < CLOSE_UP_WORDS);
  const from = centre ? Math.floor(memory.offsetOf(centre) / CLOSE_UP_WORDS) * CLOSE_UP_WORDS : 0;
  const place = (offset: number): number => Math.min(1, Math.max(0, (offset - from) / CLOSE_UP_WORDS));
  return { from, to: from + CLOSE_UP_WORDS, segments: segmentsOf(memory, place, focus) };
}

function segmentsOf(memory: Memory, place: (offset: number) => number, focus?: Block): Segment[] {
  const segments: Segment[] = [];
  for (const block of memory.blocks) {
    const { address, words, type } = block;
    const offset = memory.offsetOf(block);
    const left = place(offset);
    const width = place(offset + words) - left;
    if (width === 0) continue;
    let segment = segments.at(-1);
    if (!segment || segment.width >= NARROWEST_SHARE || width >= NARROWEST_SHARE) {
      segments.push(segment = { left, width: 0, address, offset, words: 0, blocks: 0, usedWords: 0, isFocus: false });
    }
    segment.width += width;
    segment.words += words;
    segment.blocks++;
    segment.isFocus ||= block === focus;
    if (type === undefined) continue;
    segment.usedWords += words;
    Object.assign(segment, { address, type, colour: memory.colourOf(block) });
  }
  return segments;
}
