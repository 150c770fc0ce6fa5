const PRODUCTS = 500;
const PACKERS = 50;
const DELIVERIES = 10;

/** The generator of std/random: a hash of the seed and a count. */
class Random {
  drawn = 0;

  constructor(private seed: number) {}

  last(bound: number): number {
    const a = (this.seed + Math.imul(this.drawn, 0x9e3779b9)) | 0;
    const b = Math.imul(a ^ a >>> 16, 0x85ebca6b);
    const c = Math.imul(b ^ b >>> 13, 0xc2b2ae35);
    return ((c ^ c >>> 16) >>> 1) % bound;
  }

  next(bound: number): number {
    this.drawn++;
    return this.last(bound);
  }

  /** Takes back the last draw, and returns it. */
  undraw(bound: number): number {
    const value = this.last(bound);
    this.drawn--;
    return value;
  }
}

class Day {
  arrived = 0;
  shipped = 0;
  refused = 0;
  revenue = 0;
  waiting = 0;

  report(number: number): string {
    return `day ${number}: ${this.arrived} arrived, ${this.shipped} shipped, ${this.refused} refused, ` +
      `${this.waiting} waiting, revenue ${this.revenue}`;
  }
}

// An order is one int: ten times the product, plus the quantity less one.
const productOf = (order: number) => Math.trunc(order / 10);
const quantityOf = (order: number) => order % 10 + 1;
const priceOf = (order: number) => quantityOf(order) * (5 + productOf(order) % 37);

class Warehouse {
  stock = new Map<number, number>();
  orders: number[] = [];
  refusals: number[] = [];
  ledger: number[] = [];
  days: Day[] = [];

  constructor(private random: Random) {}

  held(product: number): number {
    return this.stock.get(product) ?? 0;
  }

  tally(product: number, amount: number): void {
    const count = this.held(product) + amount;
    if (count === 0) this.stock.delete(product);
    else this.stock.set(product, count);
  }

  serve(day: Day): void {
    const order = this.orders.shift()!;
    if (this.held(productOf(order)) >= quantityOf(order)) {
      this.tally(productOf(order), -quantityOf(order));
      day.shipped++;
      day.revenue += priceOf(order);
      this.ledger.push(order, 1);
    } else {
      day.refused++;
      this.refusals.push(order);
      this.ledger.push(0);
    }
  }

  unserve(day: Day): void {
    if (this.ledger.pop() === 1) {
      const order = this.ledger.pop()!;
      day.revenue -= priceOf(order);
      day.shipped--;
      this.tally(productOf(order), quantityOf(order));
      this.orders.unshift(order);
    } else {
      day.refused--;
      this.orders.unshift(this.refusals.pop()!);
    }
  }

  work(): void {
    const day = new Day();
    for (let i = 0; i < DELIVERIES; i++) this.tally(this.random.next(PRODUCTS), 25);
    day.arrived = this.random.next(2 * PACKERS - 4) + 1;
    for (let i = 0; i < day.arrived; i++) this.orders.push(this.random.next(10 * PRODUCTS));
    while (this.orders.length > 0 && day.shipped + day.refused < PACKERS) this.serve(day);
    day.waiting = this.orders.length;
    this.days.push(day);
  }

  unwork(): void {
    const day = this.days.pop()!;
    while (day.shipped + day.refused > 0) this.unserve(day);
    for (let i = 0; i < day.arrived; i++) {
      if (this.orders.pop() !== this.random.undraw(10 * PRODUCTS)) throw new Error("not restored");
    }
    day.arrived -= this.random.undraw(2 * PACKERS - 4) + 1;
    for (let i = 0; i < DELIVERIES; i++) this.tally(this.random.undraw(PRODUCTS), -25);
  }
}

const n = 8000; // size
const warehouse = new Warehouse(new Random(2024));
for (let i = 0; i < n; i++) warehouse.work();
console.log(warehouse.days.map((day, i) => day.report(i + 1)).join("\n"));
const revenue = warehouse.days.reduce((total, day) => total + day.revenue, 0);
const refused = warehouse.refusals.length;
let inStock = 0;
for (let product = 0; product < PRODUCTS; product++) inStock += warehouse.held(product);
for (let i = 0; i < n; i++) warehouse.unwork();
if (warehouse.stock.size > 0) throw new Error("not restored");
console.log(`n = ${n}\nrevenue = ${revenue}\nrefused = ${refused}\ninStock = ${inStock}`);
