// Watched words. The machine halts whenever one is exchanged, which reading does too, so a touch only marks a watch to
// be reviewed at the next stop: has the word changed, and is it still the cell that was asked for?
import type { Variable } from "../check/tree.ts";
import { blockOf, Word } from "../codegen/layout.ts";
import type { Stop } from "../codegen/map.ts";
import type { Span } from "../diagnostics/source.ts";
import type { Item } from "../state/heap.ts";
import type { Machine } from "../vm/machine.ts";
import type { Stops } from "./stops.ts";
import type { Owner, View } from "./view.ts";

export interface Watch {
  id: number;
  place: string;
  isInt: boolean;
  address: number;
  /** What it ends with. A field of the main object has none. */
  owner?: Owner;
  /** The word as of the last pause, and as of the last stop. */
  reported: number;
  word: number;
  /** The line that has changed or ended it since the last pause. */
  at?: Span;
  hasEnded?: boolean;
  /** Set if it has been touched since the last stop. */
  touch?: { isBackward: boolean; isHeader: boolean };
}

/** Looks at the stop that starts the piece of the run that has just been done or undone. */
type AtPiece = <Result>(look: (stop?: Stop) => Result) => Result;

export class Watches {
  #all: Watch[] = [];
  /** Whether the machine has to halt at the next stop, for a review or to report one. */
  needStop = false;

  constructor(private machine: Machine, private stops: Stops, private view: View) {}

  get all(): readonly Watch[] {
    return this.#all;
  }

  /** `find` gives the cell as of the last stop. */
  add(id: number, place: string, find: () => { address: number; isInt: boolean }): void {
    const { machine, machine: { steps } } = this;
    this.stops.atLast(() => {
      const { address, isInt } = find();
      const word = machine.words[address];
      const watch = { id, place, isInt, address, owner: this.view.ownerOf(address), reported: word, word };
      this.#keep([...this.#all, watch]);
      // In the middle of a statement, it has to learn what that has touched so far.
      while (machine.steps < steps) {
        if (machine.run(steps - machine.steps) === "watchpoint") this.notice(false, [watch]);
      }
    });
  }

  remove(id: number): boolean {
    const isKnown = this.#all.some((watch) => watch.id === id);
    if (isKnown) this.#keep(this.#all.filter((watch) => watch.id !== id));
    return isKnown;
  }

  #keep(watches: Watch[]): void {
    this.#all = watches;
    this.machine.watch(watches.flatMap((watch) => watch.hasEnded ? [] : [watch.address, headerOf(watch) ?? []].flat()));
  }

  /** The machine has halted just past an `EXCH`. */
  notice(isBackward: boolean, watches = this.#all): void {
    const { registers, image, pc, dir } = this.machine;
    const address = registers[image.b[isBackward ? pc : pc - dir]];
    for (const watch of watches) {
      const isHeader = address === headerOf(watch);
      if (watch.hasEnded || (!isHeader && address !== watch.address)) continue;
      watch.touch ??= { isBackward, isHeader };
      watch.touch.isHeader ||= isHeader;
      this.needStop = true;
    }
  }

  /** The machine is at a stop, or has finished. */
  review(isBackward: boolean): void {
    const { stops, machine: { words } } = this;
    const atPiece: AtPiece = (look) => isBackward ? look(stops.current) : stops.atPrevious(() => look(stops.current));
    this.needStop = false;
    for (const watch of this.#all) {
      const { touch, owner, address } = watch;
      watch.touch = undefined;
      // A move that has turned around in the piece is back where it came from.
      if (touch?.isBackward === isBackward) {
        if (owner?.kind === "local") watch.hasEnded = !this.#exists(owner);
        else if (owner) watch.hasEnded = !this.#follow(watch, owner, touch.isHeader, atPiece);
        if (watch.hasEnded || words[watch.address] !== watch.word) watch.at = atPiece((stop) => stop?.span);
        if (watch.hasEnded || watch.address !== address) this.#keep(this.#all);
        if (!watch.hasEnded) watch.word = words[watch.address];
      }
      this.needStop ||= hasNews(watch);
    }
  }

  /** Says whether a field or a cell still exists, and goes with it if `put` or `take` has moved its array. */
  #follow(watch: Watch, owner: { item: Item }, isHeaderTouched: boolean, atPiece: AtPiece): boolean {
    const { view, machine: { words } } = this;
    const index = watch.address - owner.item.reference;
    // A virtual call and a check of a class read the header too, but `new` and `delete` touch only their own block's.
    const statement = isHeaderTouched ? atPiece((stop) => stop?.statement) : undefined;
    if (statement?.kind === "new" || statement?.kind === "delete") return false;
    if (owner.item.type.kind === "class") return true;
    if (statement?.kind === "put" || statement?.kind === "take") {
      const reference = words[atPiece(() => view.addressOf(statement.array))];
      owner.item = { ...owner.item, reference, address: blockOf(reference) };
      watch.address = reference + index;
    }
    return index < words[owner.item.reference + Word.length];
  }

  /** Its end touches a variable's word, so a call that is deeper than its own still has it. */
  #exists({ variable, base }: { variable: Variable; base: number }): boolean {
    const { current } = this.stops;
    if (!current || this.stops.frameBase !== base) return current !== undefined && this.stops.frameBase > base;
    let { scope } = current;
    while (scope && scope.variable !== variable) scope = scope.outer;
    return scope !== undefined;
  }

  get hasNews(): boolean {
    return this.needStop && this.#all.some(hasNews);
  }

  /** The watches that have changed or ended since this was last called, as they were then. */
  takeNews(): Watch[] {
    const news = this.#all.filter(hasNews).map((watch) => ({ ...watch }));
    this.#all = this.#all.filter(({ hasEnded }) => !hasEnded);
    for (const watch of this.#all) watch.reported = watch.word;
    return news;
  }
}

function hasNews({ hasEnded, word, reported }: Watch): boolean {
  return hasEnded || word !== reported;
}

/** The word that holds the type of the cell's object or array. A block cannot be freed or moved without touching it. */
function headerOf({ owner }: Watch): number | undefined {
  return owner?.kind === "item" ? owner.item.address : undefined;
}
