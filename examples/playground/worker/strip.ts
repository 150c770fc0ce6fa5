// Lays a heap out as a strip. The part in use is drawn to scale; beyond it, each doubling gets the same width.
import type { AllocatorState, Block } from "@rooplpp/rooplpp";
import type { Chain, HeapPicture, Segment } from "../protocol.ts";
import type { Memory } from "./memory.ts";

const FEWEST_SCALED_WORDS = 64;
const SHARE_OF_A_DOUBLING = 0.02;
/** Narrower blocks are drawn together with their neighbours. */
const NARROWEST_SHARE = 1 / 160;
const CLOSE_UP_WORDS = 128;
/** Of more heaps than this, only those that have been used are drawn. */
const FEW_PARTS = 4;
const MAX_ENTRIES = 12;

interface Marks {
  focus?: Block;
  listed: Set<number>;
  /** The offsets that trails name, in order. */
  trail: number[];
}

export class Surveyor {
  /** By a part's offset, how far it has been used. That never shrinks, so blocks stay in place while a run goes back. */
  #reaches = new Map<number, number>();

  draw(memory: Memory, focus?: Block): HeapPicture {
    const { name, lists, trails } = memory.allocator;
    const marks: Marks = {
      focus,
      listed: new Set(lists.flatMap(({ addresses }) => addresses)),
      trail: trails.flatMap((trail) => offsetsIn(trail, memory)).sort((a, b) => a - b),
    };
    // The lists of `buddy` reach to the heap's far end from the start. Any other list holds only what has been used.
    const used = memory.blocks.filter(({ type, address }) => type || (name !== "buddy" && marks.listed.has(address)));
    const all = memory.allocator.parts.map((part) => {
      const offset = memory.offsetOf(part);
      const last = used.findLast(({ address }) => address >= part.address && address < part.address + part.words);
      const end = Math.max(last ? memory.offsetOf(last) + last.words : 0, (marks.trail.at(-1) ?? -1) + 1);
      const reach = Math.max(this.#reaches.get(offset) ?? 0, end - offset);
      this.#reaches.set(offset, reach);
      return { ...part, offset, reach };
    });
    const touched = all.filter(({ reach }) => reach > 0);
    const shown = all.length <= FEW_PARTS ? all : touched.length > 0 ? touched : all.slice(0, 1);
    const parts = shown.map(({ offset, words, serves, reach }) => {
      const fewest = FEWEST_SCALED_WORDS / shown.length;
      const scaledWords = Math.min(words, 2 ** Math.ceil(Math.log2(Math.max(fewest, reach))));
      const share = 1 - SHARE_OF_A_DOUBLING * Math.log2(words / scaledWords);
      const place = (position: number): number => {
        const within = Math.min(words, Math.max(0, position - offset));
        return within <= scaledWords
          ? share * within / scaledWords
          : share + SHARE_OF_A_DOUBLING * Math.log2(within / scaledWords);
      };
      const segments = segmentsOf(memory, place, marks, NARROWEST_SHARE * shown.length);
      return { offset, serves: all.length > 1 ? serves : undefined, scaled: { words: scaledWords, share }, segments };
    });
    const isCrowded = parts.some(({ segments }) => segments.some(({ blocks, usedWords }) => blocks > 1 && usedWords));
    return {
      usedWords: memory.live.reduce((sum, { words }) => sum + words, 0),
      liveBlocks: memory.live.length,
      freeBlocks: memory.blocks.length - memory.live.length,
      parts,
      hiddenParts: all.length - shown.length,
      closeUp: isCrowded ? closeUpOf(memory, marks) : undefined,
      lists: lists.map((list) => chainOf(list, memory)),
      trails: trails.map((trail) => chainOf(trail, memory)),
    };
  }
}

function offsetsIn({ size, addresses }: AllocatorState["lists"][number], memory: Memory): number[] {
  return addresses.map((address) => memory.offsetOf({ address, words: size }));
}

function chainOf({ size, addresses }: AllocatorState["lists"][number], memory: Memory): Chain {
  return {
    size,
    length: addresses.length,
    offsets: offsetsIn({ size, addresses: addresses.slice(0, MAX_ENTRIES) }, memory),
  };
}

/** Shows the chosen object or else the furthest small one, beside which blocks are most likely to come and go. */
function closeUpOf(memory: Memory, marks: Marks): HeapPicture["closeUp"] {
  const { focus } = marks;
  const centre = focus && focus !== memory.main ? focus : memory.live.findLast(({ words }) => words < CLOSE_UP_WORDS);
  const from = centre ? Math.floor(memory.offsetOf(centre) / CLOSE_UP_WORDS) * CLOSE_UP_WORDS : 0;
  const place = (offset: number): number => Math.min(1, Math.max(0, (offset - from) / CLOSE_UP_WORDS));
  return { from, to: from + CLOSE_UP_WORDS, segments: segmentsOf(memory, place, marks, NARROWEST_SHARE) };
}

function segmentsOf(memory: Memory, place: (offset: number) => number, marks: Marks, narrowest: number): Segment[] {
  const segments: Segment[] = [];
  let entry = 0;
  for (const block of memory.blocks) {
    const { address, words, type } = block;
    const offset = memory.offsetOf(block);
    const firstEntry = entry;
    while (marks.trail[entry] < offset + words) entry++;
    const left = place(offset);
    const width = place(offset + words) - left;
    if (width === 0) continue;
    let segment = segments.at(-1);
    if (!segment || segment.width >= narrowest || width >= narrowest) {
      const isListed = marks.listed.has(address);
      segment = { left, width: 0, address, offset, words: 0, blocks: 0, usedWords: 0, trailEntries: 0, isListed };
      segments.push(segment);
    }
    segment.width += width;
    segment.words += words;
    segment.blocks++;
    segment.trailEntries += entry - firstEntry;
    segment.isFocus ||= block === marks.focus;
    if (type === undefined) continue;
    segment.usedWords += words;
    Object.assign(segment, { address, type, colour: memory.colourOf(block) });
  }
  return segments;
}
