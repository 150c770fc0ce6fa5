// What is translated at once: a procedure in one direction, or a piece of a long one.
import { Flag, pcOf, type Point, pointAt } from "../core.ts";
import type { Procedure } from "../procedures.ts";
import { Mark, markPoints } from "./cuts.ts";
import { type Flow, isLanding, Kind, NOWHERE, pointOf, type Position, positionAt } from "./flow.ts";
import { type Layout, layOut } from "./layout.ts";
import { Terms } from "./terms.ts";
import { type Forest, Tree } from "./tree.ts";

/** Optimising a function takes more than linear time, and a long procedure is seldom hot all over. */
const PIECE_WORDS = { least: 1500, most: 4000 };
/** So many points are translated for each word, at most, before paths are cut right at their joins. */
const ALLOWANCE = { perWord: 4, forLeaves: 1000 };

export interface Piece {
  procedure: Procedure;
  start: number;
  end: number;
}

/** Cuts a procedure where the fewest jumps pass. */
export function piecesOf(procedure: Procedure, { kinds, image: { k } }: Flow): Piece[] {
  const pieces: Piece[] = [];
  let { start } = procedure;
  while (procedure.end - start > PIECE_WORDS.most) {
    let [best, fewest] = [0, Infinity];
    for (let pc = start, passing = 0; pc < start + PIECE_WORDS.most; pc++) {
      if (pc >= start + PIECE_WORDS.least && passing < fewest) [best, fewest] = [pc, passing];
      if (kinds[pc] === Kind.fork || kinds[pc] === Kind.jump) passing += Math.sign(k[pc]);
    }
    pieces.push({ procedure, start, end: start = best });
  }
  return [...pieces, { procedure, start, end: procedure.end }];
}

export class Region {
  /** The interpreted steps that have been spent here since it was last translated or looked at. */
  heat = 0;
  /** How often it has been translated. */
  rounds = 0;
  link?: number;
  layout?: Layout;
  /** Where other functions may go on: the entry, the ways in from other pieces, and what the machine has found. */
  readonly gates = new Set<Position>();
  #entry?: Position;
  #marks?: Uint8Array;
  /** The roots whose trees are bold, and those that have failed and so no longer do. */
  #betting = new Set<Position>();
  #cautious = new Set<Position>();
  #hasNewGate = false;
  #hasLostBet = false;

  constructor(readonly piece: Piece, readonly dir: number, flow: Flow) {
    const { procedure: { entry }, procedure, start, end } = piece;
    const add = (point: Point): void => {
      if (point !== NOWHERE && pcOf(point) >= start && pcOf(point) < end) this.gates.add(positionAt(point, false));
    };
    if (entry !== undefined && entry >= start && entry < end) {
      this.gates.add(this.#entry = positionAt(pointAt(entry, dir), true));
    }
    if (entry === undefined && dir > 0) add(flow.onwards(pointAt(flow.image.start, dir)));
    if (start === procedure.start && end === procedure.end) return;
    if (dir > 0 ? start > procedure.start : end < procedure.end) {
      add(flow.onwards(pointAt(dir > 0 ? start - 1 : end, dir)));
    }
    for (let pc = start; pc < end; pc++) {
      const partner = pc + flow.image.k[pc];
      const isBranch = flow.kinds[pc] === Kind.fork || flow.kinds[pc] === Kind.jump;
      if (isBranch && (partner < start || partner >= end)) add(flow.jumpsTo(pointAt(partner, dir)));
    }
  }

  get words(): number {
    return this.piece.end - this.piece.start;
  }

  covers(point: Point): boolean {
    return Boolean(this.#marks?.[point - 2 * this.piece.start]);
  }

  /** Notes that the interpreter is at a point, which the gates may not lead to. */
  visit(point: Point): void {
    if (this.#marks ? this.covers(point) : this.gates.size > 0) return;
    this.gates.add(positionAt(point, false));
    this.#hasNewGate = true;
  }

  /** Notes that a tree has left for the interpreter. */
  fail(root: Position): void {
    if (!this.#betting.delete(root)) return;
    this.#cautious.add(root);
    this.#hasLostBet = true;
  }

  get hasNews(): boolean {
    return this.#hasNewGate || this.#hasLostBet;
  }

  translate(
    shared: Omit<Forest, "terms" | "start" | "end" | "marks" | "gates" | "roots" | "opaque" | "allowance">,
  ): Layout {
    const { core: { flags }, flow, touched, zerosAt, slotsAt: slots } = shared;
    const { dir } = this;
    const gates = new Set(this.gates);
    const range = { start: 2 * this.piece.start, end: 2 * this.piece.end };
    const seeds = [...gates].map((gate) => flow.pastLanding(gate));
    const marks = this.#marks = markPoints(flow, range, seeds, {
      registers: (point) => touched & ~zerosAt(point),
      slots,
    });
    // The interpreter takes the one step from a breakpoint, and hands back.
    for (let point = range.start; point < range.end; point++) {
      if (!(flags[point] & Flag.breakpoint) || !this.covers(point)) continue;
      if (flow.kinds[pcOf(point)] === Kind.call) gates.add(flow.returnOf(point));
      else {for (const next of [flow.onwards(point), flow.jumpsTo(point)]) {
          if (this.covers(next)) gates.add(positionAt(next, false));
        }}
    }
    const roots = new Set([...gates].filter((gate) => !isLanding(gate)).map(pointOf));
    for (const root of roots) marks[root - range.start] |= Mark.join;
    const forest = {
      ...shared,
      ...range,
      terms: new Terms(),
      entry: this.#entry,
      marks,
      gates,
      roots,
      opaque: new Set<Point>(),
      allowance: ALLOWANCE.perWord * this.words + ALLOWANCE.forLeaves,
    };

    const trees = new Map<Position, Tree>();
    const pending = [...gates];
    for (const root of pending) {
      if (trees.has(root)) continue;
      let tree: Tree;
      do tree = new Tree(forest, root, this.#cautious.has(root)); while (tree.isSpoilt);
      trees.set(root, tree);
      for (const { target } of tree.emitter.edges) pending.push(target);
    }
    this.#betting = new Set([...trees.values()].filter((tree) => tree.isBold).map(({ root }) => root));
    this.#hasNewGate = this.#hasLostBet = false;

    // Compilers write code in the order of its flow. The entry comes first, since it is reached most cheaply there.
    const place = ({ root }: Tree): number =>
      root === this.#entry ? -Infinity : dir * pcOf(pointOf(root)) + (isLanding(root) ? 0.5 : 0);
    return layOut([...trees.values()].sort((a, b) => place(a) - place(b)), gates);
  }
}
