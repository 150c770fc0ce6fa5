// A whole program: the set-up code, the methods, the runtime's routines, and the data.
import { type Family, fullName, type Method, type Program, type Scope } from "../check/tree.ts";
import { allFields } from "../check/types.ts";
import type { Demand } from "../heap/allocator.ts";
import { buddy } from "../heap/buddy.ts";
import { Op } from "../pisa/instructions.ts";
import { RESULT_PREFIX } from "../pisa/reader.ts";
import { assemble, type Section } from "./assemble.ts";
import { arrange, chooseParameterRegisters, jump, parameterRegisters } from "./calls.ts";
import { branch, data, duplicate, Instruction, inverse, pair } from "./code.ts";
import type { Context, Shared } from "./context.ts";
import { demandOf } from "./demand.ts";
import { optimise, type Optimised } from "../optimise/optimise.ts";
import { Extents } from "../optimise/size.ts";
import { Frame, sign } from "./frame.ts";
import { HEADER_WORDS, heapAddress, LINK_SLOT, LOCAL_REGISTERS, Register } from "./layout.ts";
import type { Compiled, Options } from "./map.ts";
import { Operators } from "./operators.ts";
import { cancelInverses } from "./peephole.ts";
import { Runtime } from "./runtime.ts";
import { Settled } from "./settled.ts";
import { StatementTranslator } from "./statements.ts";

/** A method's translated body. */
interface Body {
  method: Method;
  code: Instruction[];
  frameSize: number;
  savesLink: boolean;
  isRecursive: boolean;
}

export function generate(program: Program, options: Options): Compiled {
  const { shared, bodies } = translate(program, options);
  const { runtime } = shared;

  // Optimisation: a method that is not recursive has at most one frame. If all of those fit, they need no check.
  const allFrames = bodies.reduce((sum, { frameSize }) => sum + frameSize, SET_UP_FRAME);
  const countsStack = (body: Body): boolean => options.checked && (body.isRecursive || allFrames > options.stackWords);

  const mainObject = [
    data(program.main.owner.id, "main_object"),
    data(1),
    ...allFields(program.main.owner).map(({ name }) => data(0, RESULT_PREFIX + name)),
  ];
  const stack = data(0, "stack");
  const setUp = setUpCode(shared, program.main, {
    mainObject: mainObject[0],
    stack,
    countsStack: bodies.some(countsStack),
  });
  const { allocator } = runtime;
  const variables = [...runtime.variables.values()];
  const { image, map } = assemble([
    { name: "set-up", savesLink: false, code: setUp },
    ...bodies.map((body) => methodSection(shared, body, countsStack(body))),
    ...[...runtime.routines].map(([name, code]) => ({ name, savesLink: false, code })),
  ], [mainObject, ...shared.tables.values(), variables, stack].flat());

  const stackEnd = stack.address + options.stackWords + allFrames;
  const heap = heapAddress(stackEnd + (allocator.reserved ?? 0), options.heapWords);
  image.k.set(Object.values(allocator.variables(heap)), stack.address - variables.length);
  const memory = {
    mainObject: mainObject[0].address,
    variables: stack.address - variables.length,
    stack: stack.address,
    heap,
    heapWords: options.heapWords,
  };
  return { ...map, program, image, memory, allocator, homes: shared.homes, options };
}

function translate(program: Program, options: Options): { shared: Shared; bodies: Body[] } {
  const optimised = optimise(program, options.debuggable);
  const shared = share(program, optimised, options);
  if (optimised.isHuge) {
    // Instructions up to the limit would fill a gigabyte before the program is refused.
    const counting = { ...share(program, optimised, options), onlyCounts: true };
    for (const component of optimised.graph.components) translateComponent(counting, optimised, component);
  }
  const bodies = optimised.graph.components.flatMap((component) => translateComponent(shared, optimised, component));
  return { shared, bodies: bodies.sort((a, b) => a.method.span.start - b.method.span.start) };
}

function share(program: Program, { graph, effects }: Optimised, options: Options): Shared {
  // What the code allocates is found by translating it for an allocator that need not know.
  const demand = (): Demand =>
    demandOf(program, translate(program, { ...options, layout: buddy }).shared.runtime.requests);
  const entries = new Map<Method, Instruction>();
  for (const method of [...graph.calls.keys()].flat()) entries.set(method, new Instruction(Op.SWAPBR, Register.link));
  return {
    options,
    types: program.types,
    effects,
    extents: new Extents(),
    entries,
    runtime: new Runtime(options, demand),
    registers: chooseParameterRegisters(graph),
    tables: new Map(),
    touched: new Map(),
    homes: new Map(),
    words: 0,
    onlyCounts: false,
  };
}

function newContext(shared: Shared, reservedSlots: number, isRecursive = false, spared: number[] = []): Context {
  const frame = new Frame(shared.options.checked, reservedSlots, shared.words);
  return {
    ...shared,
    frame,
    operators: new Operators(frame, shared.runtime),
    holders: new Map(),
    kept: new Map(),
    settled: new Settled(frame, shared.effects, !shared.options.debuggable),
    isRecursive,
    localRegisters: [...spared, ...LOCAL_REGISTERS],
  };
}

/** Callees come first, so that a caller knows which registers it need not save. */
function translateComponent(shared: Shared, { graph, bodyOf }: Optimised, component: Family[]): Body[] {
  const isRecursive = graph.isRecursive(component);
  let touched = 0;
  const bodies = component.flatMap((family) => {
    const calls = graph.calls.get(family)!;
    const usedByCallees = calls.reduce((used, { method }) => used | (shared.touched.get(method.family) ?? 0), 0);
    const spared = LOCAL_REGISTERS.filter((register) => !((usedByCallees >> register) & 1));
    const savesLink = calls.length > 0 || shared.options.debuggable;
    return family.map((method) => {
      const context = newContext(shared, savesLink ? LINK_SLOT + 1 : 0, isRecursive, spared);
      const scope = receiveParameters(context, method);
      shared.entries.get(method)!.note = { name: `m_${method.name}`, occupied: context.frame.occupied() };
      new StatementTranslator(context, scope).statements(bodyOf(method, isRecursive));
      const { code, size } = context.frame;
      shared.words = context.frame.wordsElsewhere + code.length;
      touched |= context.frame.touched | (size > 0 ? 1 << Register.stack : 0);
      return {
        method,
        code: shared.options.debuggable ? code : cancelInverses(context.settled.withoutSettledChecks()),
        frameSize: size,
        savesLink,
        isRecursive,
      };
    });
  });
  for (const family of component) shared.touched.set(family, touched);
  return bodies;
}

function receiveParameters(context: Context, method: Method): Scope {
  const { frame, holders, homes, effects } = context;
  const registers = parameterRegisters(context, method);
  const variables = [method.self, ...method.parameters];
  let scope: Scope | undefined;
  variables.forEach((variable, index) => {
    const slot = index - variables.length;
    holders.set(variable, index < registers.length ? frame.given(registers[index]) : frame.freshInSlot(slot));
    if (context.options.debuggable) homes.set(variable, { slot, byAddress: effects.isByAddress(variable) });
    scope = { variable, outer: scope };
  });
  return scope!;
}

/**
 *     top:    branch to bottom
 *     entry:  SWAPBR link   NEG link
 *             open the frame   body   close the frame
 *     bottom: branch to top
 *
 * Forwards, the method leaves through `bottom`, `top` and `entry`. Backwards, it enters that way.
 */
function methodSection(shared: Shared, { method, code, frameSize, savesLink }: Body, countsStack: boolean): Section {
  const frame = new Frame(true, 0);
  if (savesLink) frame.exchangeAt(Register.link, Register.stack, LINK_SLOT, "slot").clears = 1;
  if (countsStack) {
    frame.origin = { span: method.span };
    frame.immediate(Op.ADDI, Register.room, -frameSize);
    frame.require(sign(Op.BGEZ, Register.room), { kind: "stack-overflow", subject: method.span });
  }
  const [top, bottom] = pair(branch(), branch());
  const entry = [top, shared.entries.get(method)!, new Instruction(Op.NEG, Register.link)];
  return {
    name: fullName(method),
    method,
    savesLink,
    code: entry.concat(duplicate(frame.code), code, inverse(frame.code), bottom),
  };
}

/** The most that the set-up code puts on the stack: `main`'s receiver, and the slot that it passes through. */
const SET_UP_FRAME = 2;

function setUpCode(
  shared: Shared,
  main: Method,
  { mainObject, stack, countsStack }: { mainObject: Instruction; stack: Instruction; countsStack: boolean },
): Instruction[] {
  const context = newContext(shared, 0);
  const { frame } = context;
  frame.emit(Op.START, 0);
  frame.within(() => {
    frame.addAddress(Register.stack, stack);
    if (countsStack) frame.immediate(Op.XORI, Register.room, shared.options.stackWords);
    const self = frame.fresh(parameterRegisters(shared, main));
    frame.addAddress(self.register!, mainObject);
    frame.immediate(Op.ADDI, self.register!, HEADER_WORDS.class);
    arrange(context, main, [self]);
  }, () => jump(context, main, 1));
  frame.emit(Op.FINISH, 0);
  return frame.code;
}
