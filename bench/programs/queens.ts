class Random {
  state = 0;

  advance(): void {
    this.state = (Math.imul(this.state, 1664525) + 1013904223) | 0;
  }

  rewind(): void {
    this.state = Math.imul(this.state - 1013904223, 4276115653);
  }

  peek(bound: number): number {
    return ((this.state & 0x7fffffff) >> 7) % bound;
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

const SIZE = 11;

/** Every square has a price. A price of 0 is a hole, where no queen may stand. */
class Board {
  prices: number[][];

  constructor(random: Random) {
    this.prices = Array.from({ length: SIZE }, () => Array.from({ length: SIZE }, () => random.draw(10)));
  }

  unrandomise(random: Random): void {
    for (const row of this.prices.toReversed()) {
      for (let column = SIZE - 1; column >= 0; column--) row[column] -= random.undraw(10);
    }
  }
}

/** Which columns and diagonals have a queen. */
class Threats {
  columns = new Int32Array(SIZE);
  rising = new Int32Array(2 * SIZE - 1);
  falling = new Int32Array(2 * SIZE - 1);

  mark(row: number, column: number, sign: number): void {
    this.columns[column] += sign;
    this.rising[row + column] += sign;
    this.falling[row - column + SIZE - 1] += sign;
  }

  isSafe(row: number, column: number): boolean {
    return this.columns[column] === 0 && this.rising[row + column] === 0 && this.falling[row - column + SIZE - 1] === 0;
  }
}

class Tally {
  visited = 0;
  solutions = 0;
  prices = 0;
}

class Solver {
  threats = new Threats();
  price = 0;

  constructor(private board: Board) {}

  place(row: number, column: number, sign: number): void {
    this.threats.mark(row, column, sign);
    this.price += sign * this.board.prices[row][column];
  }

  solve(row: number, tally: Tally): void {
    tally.visited++;
    if (row === SIZE) {
      tally.solutions++;
      tally.prices += this.price;
      return;
    }
    for (let column = 0; column < SIZE; column++) {
      if (this.board.prices[row][column] === 0 || !this.threats.isSafe(row, column)) continue;
      this.place(row, column, 1);
      this.solve(row + 1, tally);
      this.place(row, column, -1);
    }
  }
}

const n = 20; // size
const tally = new Tally();
for (let i = 1; i <= n; i++) {
  const random = new Random();
  random.state = i * 7919;
  const board = new Board(random);
  new Solver(board).solve(0, tally);
  board.unrandomise(random);
}
console.log(`n = ${n}\nvisited = ${tally.visited}\nsolutions = ${tally.solutions}\nprices = ${tally.prices}`);
