// Programs whose hot loop changes its behaviour long after it has been translated, and programs of awkward shapes.
import fc from "fast-check";
import { Random } from "./builder/random.ts";

export const marathons = fc.noShrink(fc.noBias(fc.integer())).map(marathonFromSeed);

export function marathonFromSeed(seed) {
  const random = new Random(seed);
  const passes = random.between(40, 120);
  const classes = random.pick([2, 3, 3, 6, 6, 12, 12, 200]);
  const late = () => random.between(passes / 2 | 0, passes);
  const int = () => random.pick(["x", "y", "z"]);
  const two = () => random.pick([["x", "y"], ["y", "z"], ["z", "x"], ["y", "x"]]);
  /** Both are the same from some late pass on. */
  const meeting = (pass) => `(i < ${pass}) * (1 + i % 3)`;
  const lines = (least, most, line) => random.several(least, most, line).join("\n");

  const SURPRISES = [
    (pass) => `if i >= ${pass} then\n${lines(1, 3, plain)}\nfi i >= ${pass}`,
    (pass) => `if i < ${pass} && i % 3 != 1 || i = ${late()} then\n${plain()}\nskip\nelse\n${plain()}\nfi_same`,
    (pass) => `call shapes[(i >= ${pass}) * (i % ${classes})]::bump(${int()}, i)`,
    (pass) => `uncall shapes[(i >= ${pass}) * (i % ${classes})]::bump(${int()}, i)`,
    (pass) => `a[0] += x\na[${meeting(pass)}] += i\ny += a[0]`,
    (pass) => `a[0] <=> a[${meeting(pass)}]\nz ^= a[0]`,
    (pass) => `shapes[0].v += 1\nshapes[i < ${pass}].v ^= y\nx -= shapes[0].v`,
    (pass) => `call both(a[0], a[${meeting(pass)}])`,
    (pass) => `${random.pick(["call", "uncall"])} least(a[1] + x, a[2] + i, a[(i >= ${pass}) * 3])`,
    (pass) => `call spread(a[0], a[(i < ${pass}) * 2], a[3] + 1)`,
    (pass) =>
      `local int t = i\nwithin\ncall spread(t, a[i < ${pass}], a[3] + (${
        random.pick(["i", "i > 2 && a[2] > 0"])
      }))\napply\nx += t\nend\ndelocal int t = i`,
    (pass) => `call down((i >= ${pass}) * ${random.pick([3, 3, 260])}, ${int()})`,
    (pass) =>
      `local int t = 0\nt += a[0]\na[${meeting(pass)}] += 1\nt -= a[0]\nx += t\ndelocal int t = -(i >= ${pass})`,
    (pass) => `local int t = 1\nif i < ${pass} then t -= 1 fi i < ${pass}\ny += t\ndelocal int t = i >= ${pass}`,
    (pass) => `x += (${pass} - i) * y / (2 * i - ${2 * pass + 1})`,
    (pass) => `if i = ${pass} then\nshow(x)\nprint("é\\n")\nfi i = ${pass}`,
    (pass) => `for k in (0..(i >= ${pass}) * 3 - 1) do\n${plain()}\nend`,
    (pass) => `construct S0 s\ncall s::bump(x, i / ${pass})\nuncall s::bump(y, i / ${pass})\ndestruct s`,
    (pass) => `if i = ${pass} && inner = 0 then\ninner += 1\ncall main()\ninner -= 1\nfi i = ${pass} && inner = 0`,
  ];
  const FAULTS = [
    (pass) => `x += a[i / ${pass} * 9]`,
    (pass) => `y += 100 / (i - ${pass})`,
    (pass) => `a[0] += a[${meeting(pass)}]`,
    (pass) => `if i > ${pass} then skip fi 0`,
    (pass) => `call least(a[${meeting(pass)}] | 1, 1, a[0])`,
    (pass) => `call shapes[(i >= ${pass}) * ${classes}]::bump(x, i)`,
  ];
  function plain() {
    const [target, source] = two();
    return `${target} ${random.pick(["+=", "-=", "^="])} ${source} ${random.pick(["+", "*", "&", "^"])} ${
      random.pick(["3", "i", "77777", "a[i & 3]"])
    }`;
  }
  const longThenWide = () =>
    lines(30, 80, plain) + "\n" + lines(10, 30, () => {
      const condition = `(i >> ${random.between(0, 5)} & 1) = 0`;
      return `if ${condition} then\n${plain()}\nelse\n${plain()}\nfi ${condition}`;
    });

  const parts = random.several(2, 6, () => random.chance(0.25) ? plain() : random.pick(SURPRISES)(late()));
  if (random.chance(0.08)) parts.push(longThenWide());
  if (random.chance(0.3)) parts.splice(random.between(0, parts.length), 0, random.pick(FAULTS)(late()));
  const body = parts.map((part) => part.replace("fi_same", () => `fi ${/if (.*) then/.exec(part)[1]}`)).join("\n");
  const shapes = Array.from({ length: classes }, (_, index) => `S${index}`);

  return `${
    shapes.map((name, index) =>
      `class ${name} ${index > 0 ? `inherits S${random.between(0, index - 1)}` : "int v"}
method bump(int target, int amount)
target += amount * ${index + 2} + v`
    ).join("\n")
  }
class Program
int x int y int z int inner int[] a S0[] shapes
method both(int p, int q)
p += 1
q ^= 5
method least(int p, int q, int r)
if p < q then r += p else r += q >>> 3 fi p < q
method spread(int p, int q, int by)
p += by
call least(by, 9, q)
method down(int depth, int sum)
if depth > 0 then
sum += depth
call down(depth - 1, sum)
fi depth > 0
method main()
if inner = 0 then
new int[4] a
new S0[${classes + 1}] shapes
${shapes.map((name, index) => `new ${name} shapes[${index}]`).join("\n")}
x += ${random.between(1, 99)}
fi inner = 0
for i in (0..${passes}) do
${body}
end
// seed ${seed}
`;
}
