class Random {
  state = 0;

  advance(): void {
    this.state = (Math.imul(this.state, 1664525) + 1013904223) | 0;
  }

  rewind(): void {
    this.state = Math.imul(this.state - 1013904223, 4276115653);
  }

  peek(bound: number): number {
    return (this.state >>> 16) % bound;
  }

  draw(bound: number): number {
    this.advance();
    return this.peek(bound);
  }

  /** Takes back the last draw, and returns it. */
  undraw(bound: number): number {
    const value = this.peek(bound);
    this.rewind();
    return value;
  }
}

/** A strand of DNA, with its letters as 0 to 3. */
class Strand {
  letters: Int32Array;

  constructor(random: Random, length: number) {
    this.letters = Int32Array.from({ length }, () => random.draw(4));
  }

  unrandomise(random: Random): void {
    for (let i = this.letters.length - 1; i >= 0; i--) this.letters[i] -= random.undraw(4);
  }
}

class Row {
  cells: Int32Array;

  constructor(length: number) {
    this.cells = new Int32Array(length);
  }

  best(above: Row, j: number, cost: number): number {
    return Math.min(above.cells[j - 1] + cost, above.cells[j] + 1, this.cells[j - 1] + 1);
  }

  fill(above: Row, letter: number, other: Strand): void {
    this.cells[0] = above.cells[0] + 1;
    for (let j = 1; j < this.cells.length; j++) {
      this.cells[j] = this.best(above, j, letter === other.letters[j - 1] ? 0 : 1);
    }
  }

  unfill(above: Row, letter: number, other: Strand): void {
    for (let j = this.cells.length - 1; j >= 1; j--) {
      this.cells[j] -= this.best(above, j, letter === other.letters[j - 1] ? 0 : 1);
    }
    this.cells[0] -= above.cells[0] + 1;
  }

  isZero(): boolean {
    for (let j = 0; j < this.cells.length; j++) if (this.cells[j] !== 0) return false;
    return true;
  }
}

class Table {
  rows: Row[] = [];

  fill(a: Strand, b: Strand): void {
    for (let i = 0; i <= a.letters.length; i++) {
      const row = new Row(b.letters.length + 1);
      if (i === 0) row.cells.forEach((_, j) => row.cells[j] = j);
      else row.fill(this.rows[i - 1], a.letters[i - 1], b);
      this.rows.push(row);
    }
  }

  unfill(a: Strand, b: Strand): void {
    for (let i = a.letters.length; i >= 1; i--) {
      const row = this.rows.pop()!;
      row.unfill(this.rows[i - 1], a.letters[i - 1], b);
      if (!row.isZero()) throw new Error("not restored");
    }
    this.rows.pop();
  }

  /** Follows one best alignment back from a cell, and counts its gaps. */
  trace(i: number, j: number): number {
    if (i === 0 || j === 0) return i + j;
    const here = this.rows[i].cells[j];
    if (here === this.rows[i - 1].cells[j] + 1) return 1 + this.trace(i - 1, j);
    if (here === this.rows[i].cells[j - 1] + 1) return 1 + this.trace(i, j - 1);
    return this.trace(i - 1, j - 1);
  }
}

const STRANDS = 5;

const n = 1000; // size
const random = new Random();
const strands = Array.from({ length: STRANDS }, (_, i) => new Strand(random, n + 10 * i));
let distances = 0;
let gaps = 0;
for (let i = 1; i < STRANDS; i++) {
  for (let j = 0; j < i; j++) {
    const [a, b] = [strands[i], strands[j]];
    const table = new Table();
    table.fill(a, b);
    distances += table.rows[a.letters.length].cells[b.letters.length];
    gaps += table.trace(a.letters.length, b.letters.length);
    table.unfill(a, b);
  }
}
for (const strand of strands.toReversed()) strand.unrandomise(random);
console.log(`n = ${n}\ndistances = ${distances}\ngaps = ${gaps}`);
