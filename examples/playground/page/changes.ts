/** Remembers the values that were last drawn, so that those which a step has changed can be marked. */
export class Changes {
  #before = new Map<string, string>();
  #now = new Map<string, string>();
  #steps?: number;

  /** Starts a new drawing. A second one of the same step keeps its marks. */
  turn(steps: number): void {
    if (steps !== this.#steps) this.#before = this.#now;
    this.#now = new Map();
    this.#steps = steps;
  }

  /** Notes a place's value, and says whether the drawing before had another. */
  note(place: string, value: string): boolean {
    this.#now.set(place, value);
    return (this.#before.get(place) ?? value) !== value;
  }
}
