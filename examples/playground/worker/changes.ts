// What a move did to the heap, found by comparing the moments before and after it.
import type { Block } from "@rooplpp/rooplpp";
import { isArray, type Memory } from "./memory.ts";

/** By a block's address, the indices of its slots that have changed. A new block is there even without any. */
export type Changes = Map<number, Set<number>>;

export function changesBetween(before: Memory, now: Memory): Changes {
  const goneArrays = before.live.filter((block) => isArray(block) && now.objectAt(block.address)?.type !== block.type);
  const changes: Changes = new Map();
  for (const block of [...now.live, now.main]) {
    const there = before.objectAt(block.address);
    const isNew = there?.type !== block.type;
    const old = isNew ? movedArray(goneArrays, block) : there;
    const indices = new Set<number>();
    block.slots.forEach(({ value }, index) => {
      if (value !== (old ? old.slots[index]?.value : 0)) indices.add(index);
    });
    // After a `take`, the place to look at is the array's new end.
    if (old && block.count < old.count && block.count > 0 && indices.size === 0) indices.add(block.count - 1);
    if (isNew || indices.size > 0) changes.set(block.address, indices);
  }
  return changes;
}

/** One `put` or `take` may move an array to another block. */
function movedArray(gone: Block[], { type, count }: Block): Block | undefined {
  return gone.length === 1 && gone[0].type === type && Math.abs(gone[0].count - count) === 1 ? gone[0] : undefined;
}
