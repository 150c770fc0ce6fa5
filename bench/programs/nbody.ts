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

// Positions and speeds are fixed-point numbers, with ONE standing for 1.
const ONE = 1024;
const WIDTH = 4096;
const SOFTENING = 2500;
const GRAVITY = 20;
const BODIES = 60;

class Vector {
  x = 0;
  y = 0;
  z = 0;

  randomise(random: Random, range: number): void {
    this.x = random.draw(2 * range) - range;
    this.y = random.draw(2 * range) - range;
    this.z = random.draw(2 * range) - range;
  }

  unrandomise(random: Random, range: number): void {
    for (const value of [this.z, this.y, this.x]) {
      if (value !== random.undraw(2 * range) - range) throw new Error("not restored");
    }
  }

  addScaled(other: Vector, times: number, over: number): void {
    this.x += (other.x * times / over) | 0;
    this.y += (other.y * times / over) | 0;
    this.z += (other.z * times / over) | 0;
  }

  setDifference(a: Vector, b: Vector): void {
    this.x = ((a.x - b.x) / ONE) | 0;
    this.y = ((a.y - b.y) / ONE) | 0;
    this.z = ((a.z - b.z) / ONE) | 0;
  }

  square(): number {
    return (this.x * this.x + this.y * this.y + this.z * this.z) | 0;
  }
}

class Body {
  mass: number;
  position = new Vector();
  velocity = new Vector();

  constructor(random: Random) {
    this.mass = random.draw(90) + 10;
    this.position.randomise(random, WIDTH * ONE / 2);
    this.velocity.randomise(random, ONE);
  }

  unrandomise(random: Random): void {
    this.velocity.unrandomise(random, ONE);
    this.position.unrandomise(random, WIDTH * ONE / 2);
    this.mass -= random.undraw(90) + 10;
  }

  drift(sign: number): void {
    this.position.addScaled(this.velocity, sign, 4);
  }
}

/** Newton's method, from a guess that is too large. */
function root(square: number, guess: number): number {
  while (true) {
    const better = (guess + ((square / guess) | 0)) >> 1;
    if (better >= guess) return guess;
    guess = better;
  }
}

class Galaxy {
  bodies: Body[];
  gap = new Vector();

  constructor(random: Random) {
    this.bodies = Array.from({ length: BODIES }, () => new Body(random));
  }

  attract(a: Body, b: Body, sign: number): void {
    this.gap.setDifference(b.position, a.position);
    const square = SOFTENING + this.gap.square();
    const cube = ((square / ONE) | 0) * root(square, WIDTH + ((square / WIDTH) | 0));
    a.velocity.addScaled(this.gap, sign * GRAVITY * b.mass, cube);
    b.velocity.addScaled(this.gap, -sign * GRAVITY * a.mass, cube);
  }

  kick(sign: number): void {
    for (let i = 1; i < BODIES; i++) {
      for (let j = 0; j < i; j++) this.attract(this.bodies[i], this.bodies[j], sign);
    }
  }

  simulate(steps: number): void {
    for (let step = 0; step < steps; step++) {
      this.kick(1);
      for (const body of this.bodies) body.drift(1);
    }
  }

  rewind(steps: number): void {
    for (let step = 0; step < steps; step++) {
      for (const body of this.bodies) body.drift(-1);
      this.kick(-1);
    }
  }
}

const n = 800; // size
const random = new Random();
const galaxy = new Galaxy(random);
galaxy.simulate(n);
let energy = 0;
let checksum = 0;
galaxy.bodies.forEach(({ mass, position, velocity }, i) => {
  energy += Math.trunc(Math.trunc(velocity.square() / ONE) * mass / 2);
  checksum = (checksum + Math.imul(i + 1, position.x ^ position.y ^ position.z)) | 0;
});
galaxy.rewind(n);
for (const body of galaxy.bodies.toReversed()) body.unrandomise(random);
console.log(`n = ${n}\nenergy = ${energy}\nchecksum = ${checksum}`);
