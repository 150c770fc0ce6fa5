// How long the debugger takes to find one pass of a loop, when each pass halts the machine.
import { Debugger } from "../mod.ts";

const PROGRAM = `class Program
    int sum
    int rare
    method main()
        for i in (1..1000000) do
            sum += i + rare
            rare += i = 77777
        end`;

const HUNTS: Record<string, (session: Debugger) => void> = {
  "break 6 if i = 777777": (session) => session.setBreakpoint("6", { condition: "i = 777777" }),
  "a watch that each pass reads, and pass 77,777 changes": (session) => session.watch("rare"),
};

for (const [name, prepare] of Object.entries(HUNTS)) {
  Deno.bench(name, { n: 1, warmup: 0 }, () => {
    const session = Debugger.start(PROGRAM).session!;
    prepare(session);
    session.move("continue");
    const { value } = session.evaluate("i");
    if (!/^i = (777777|77778)$/.test(value ?? "")) throw new Error(`stopped with ${value}`);
  });
}
