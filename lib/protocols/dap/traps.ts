// The client's breakpoints of every kind. It may name them before there is a program to put them in.
import type { Debugger } from "../../api/debugger.ts";
import type { Answer, Datum } from "../../debug/types.ts";
import type { Diagnostic } from "../../diagnostics/diagnostic.ts";
import type { Dap } from "./library.ts";
import type { Sources } from "./sources.ts";

interface Target {
  session: Debugger;
  sources: Sources;
}

/** What came of putting a breakpoint into a program, with the debugger's own number for it. */
type Placed = Dap.Breakpoint & { number?: number };

interface Trap {
  id: number;
  /** The protocol replaces a whole group at once: a file's lines, the methods, or the data. */
  group: string;
  /** What was asked for. If that is asked for again, the trap stays, so that a watch keeps its cell. */
  wish: string;
  place(target: Target): Placed;
  placed?: Placed;
}

export class Traps {
  #traps: Trap[] = [];
  #lastId = 0;
  #target?: Target;
  /** The values that data breakpoints were offered for, each with the step count of that moment. */
  #offers: { datum: Datum; steps?: number }[] = [];

  /** Puts those that have been waiting into a program, and says what came of each. */
  attach(target: Target): Dap.Breakpoint[] {
    this.#target = target;
    return this.#traps.map((trap) => this.#describe(trap));
  }

  setLines({ source, breakpoints, lines = [] }: Dap.SetBreakpointsArguments): Dap.Breakpoint[] {
    const wishes: Dap.SourceBreakpoint[] = breakpoints ?? lines.map((line) => ({ line }));
    return this.#replace(`file ${source.sourceReference || source.path}`, wishes, (target, { line, condition }) => {
      const file = target.sources.nameOf(source);
      if (file === undefined) return { verified: false, message: "this file is not part of the program" };
      return breakAt(target, `${file}:${line + 1 - target.sources.origin.line}`, condition);
    });
  }

  setMethods({ breakpoints }: Dap.SetFunctionBreakpointsArguments): Dap.Breakpoint[] {
    return this.#replace("methods", breakpoints, (target, { name, condition }) => breakAt(target, name, condition));
  }

  /** Gives the `dataId` for a value. */
  offer(datum: Datum): string {
    return String(this.#offers.push({ datum, steps: this.#target?.session.steps }) - 1);
  }

  setData({ breakpoints }: Dap.SetDataBreakpointsArguments): Dap.Breakpoint[] {
    return this.#replace("data", breakpoints, ({ session }, { dataId, condition, accessType = "write" }) => {
      if (condition || accessType !== "write") {
        return { verified: false, message: "a data breakpoint stops at every change, and at nothing else" };
      }
      const { datum, steps } = this.#offers[Number(dataId)] ?? {};
      // Since the offer, the word may have gone to another variable.
      if (!datum || (steps !== session.steps && session.inspect(datum.expression).value?.address !== datum.address)) {
        return { verified: false, message: "that place is no longer in reach" };
      }
      return outcome(session.watch(datum), (number) => ({ number }));
    });
  }

  #replace<Wish>(group: string, wishes: Wish[], place: (target: Target, wish: Wish) => Placed): Dap.Breakpoint[] {
    const old = this.#traps.filter((trap) => trap.group === group);
    const traps = wishes.map((asked): Trap => {
      const wish = JSON.stringify(asked);
      const index = old.findIndex((trap) => trap.wish === wish && trap.placed?.verified);
      return index >= 0
        ? old.splice(index, 1)[0]
        : { id: ++this.#lastId, group, wish, place: (to) => place(to, asked) };
    });
    for (const { placed } of old) if (placed?.number) this.#target!.session.remove(placed.number);
    this.#traps = [...this.#traps.filter((trap) => trap.group !== group), ...traps];
    return traps.map((trap) => this.#describe(trap));
  }

  #describe(trap: Trap): Dap.Breakpoint {
    if (!this.#target) return { id: trap.id, verified: false, reason: "pending" };
    const { number: _, ...described } = trap.placed ??= trap.place(this.#target);
    return { id: trap.id, ...described };
  }

  /** The client's ids for the debugger's numbers. */
  idsOf(numbers: number[]): number[] {
    return this.#traps.filter(({ placed }) => numbers.includes(placed?.number ?? 0)).map(({ id }) => id);
  }

  /** Forgets the watches that have ended with their cells, and gives their ids. */
  dropEnded(): number[] {
    const alive = new Set(this.#target?.session.traps().map(({ id }) => id));
    const ended = this.#traps.filter(({ placed }) => placed?.number && !alive.has(placed.number));
    this.#traps = this.#traps.filter((trap) => !ended.includes(trap));
    return ended.map(({ id }) => id);
  }
}

function breakAt({ session, sources }: Target, where: string, condition?: string): Placed {
  return outcome(session.setBreakpoint(where, { condition }), (breakpoint) => {
    // With a column, the client would show it as one of several within the line.
    const { source, line } = sources.place(breakpoint);
    return { number: breakpoint.id, source, line };
  });
}

function outcome<Result>({ value, error }: Answer<Result>, describe: (value: Result) => Partial<Placed>): Placed {
  return error ? { verified: false, message: oneLine(error) } : { verified: true, ...describe(value) };
}

export function oneLine({ message, hint }: Pick<Diagnostic, "message" | "hint">): string {
  return hint ? `${message}; ${hint}` : message;
}
