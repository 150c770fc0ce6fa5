/** Remembers the values that were last drawn, so that those which a step has changed can be marked. */
export class Changes {
  #before = new Map<string, string>();
  #now = new Map<string, string>();

  /** Starts a new drawing. */
  turn(): void {
    [this.#before, this.#now] = [this.#now, new Map()];
  }

  /** Notes a place's value, and says whether the drawing before had another. */
  note(place: string, value: string): boolean {
    this.#now.set(place, value);
    return (this.#before.get(place) ?? value) !== value;
  }
}
