// Helpers that every layer needs.

/** The index of the last element of a sorted list that does not exceed `limit`, or 0. */
export function lastAtMost(sorted: ArrayLike<number>, limit: number): number {
  let low = 0;
  for (let high = sorted.length - 1; low < high;) {
    const middle = (low + high + 1) >> 1;
    if (sorted[middle] <= limit) low = middle;
    else high = middle - 1;
  }
  return low;
}

export function addTo<Key, Item>(groups: Map<Key, Item[]>, key: Key, item: Item): void {
  const group = groups.get(key);
  if (group) group.push(item);
  else groups.set(key, [item]);
}

export function addCount<Key>(counts: Map<Key, number>, key: Key, amount: number): void {
  counts.set(key, (counts.get(key) ?? 0) + amount);
}

/** A list that was pushed to has room for sixteen more, which would double the memory of a tree of short lists. */
export function trimmed<Item>(list: Item[]): Item[] {
  return list.slice();
}
