// Recursion that does not use JavaScript's stack, of which a browser's worker has too little for 1,000 blocks.
// A pass over blocks is written as generators that call one another with `yield*`, and enter a body through `inner`.

/** A computation that is run by {@link descend}. */
export type Descent<Result> = Generator<Descent<unknown>, Result, unknown>;

/** Like `yield* part`, but what the caller has on the stack is put aside meanwhile. */
export function* inner<Result>(part: Descent<Result>): Descent<Result> {
  return (yield part) as Result;
}

export function* mapInner<Item, Result>(items: Item[], map: (item: Item) => Descent<Result>): Descent<Result[]> {
  const results: Result[] = [];
  for (const item of items) results.push(yield* inner(map(item)));
  return results;
}

/** An exception ends the whole descent: the parts that were put aside cannot catch it. */
export function descend<Result>(whole: Descent<Result>): Result {
  const parts: Descent<unknown>[] = [whole];
  let result: unknown;
  while (parts.length > 0) {
    const step = parts.at(-1)!.next(result);
    if (step.done) parts.pop();
    else parts.push(step.value);
    result = step.value;
  }
  return result as Result;
}
