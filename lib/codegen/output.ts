// `show` and `print`. They write the same in both directions, and PendVM reads words only in their forward order.
import { type Expression, expressionsOf, type StatementOf } from "../check/tree.ts";
import { INT } from "../check/types.ts";
import { Op, OutputType } from "../pisa/instructions.ts";
import { branch, Instruction, pair } from "./code.ts";
import type { Context } from "./context.ts";
import { Evaluation } from "./evaluation.ts";
import { equal, type Frame, headerWord, type Holder, isNonZero, isZero } from "./frame.ts";
import { Register } from "./layout.ts";
import { addInto, constant, hold, settle, valueOf, xorInto } from "./values.ts";

/** Text, or a value that has been evaluated. */
type Piece = string | { holder: Holder; type: Expression["type"] };

/**
 *     evaluate all values   send each piece, always forwards   (evaluate …)⁻¹
 */
export function translateOutput(context: Context, statement: StatementOf<"show" | "print">): void {
  const { frame, effects } = context;
  const read = expressionsOf(statement);
  const items = statement.kind === "print" ? statement.items : read[0].type === INT ? ["<int> ", ...read] : read;
  const printsArray = statement.kind === "print" && read.some(({ type }) => type !== INT);
  const evaluation = new Evaluation(context, { read, leavesHeapWhole: printsArray });
  frame.within(() => {
    const pieces: Piece[] = [];
    for (const item of items) {
      const piece = typeof item === "string"
        ? item
        : { holder: settle(frame, evaluation.value(item)), type: item.type };
      if (typeof piece === "string" && typeof pieces.at(-1) === "string") pieces.push(pieces.pop() + piece);
      else pieces.push(piece);
    }
    return pieces;
  }, (pieces) => {
    const sendAll = (): void => {
      for (const piece of pieces) {
        if (typeof piece === "string") sendText(frame, piece);
        else if (piece.type === INT) sendInt(frame, piece.holder);
        else if (printsArray) sendReference(frame, piece.holder, "nil", () => sendCells(frame, piece.holder));
        else sendReference(frame, piece.holder, "<nil>", () => sendText(frame, "<ref>"));
      }
    };
    // Optimisation: without an `uncall`, only our own VM runs this backwards, and it can read one item in reverse.
    if (pieces.length === 1 && !printsArray && !effects.uncallsOutput) sendAll();
    else alwaysForwards(frame, sendAll);
  });
}

/**
 *     top:    landing of leave, if reversed
 *     start:  landing of enter, if reversed
 *             body
 *     skip:   branch to bottom unless reversed
 *     leave:  turn round and branch to top
 *     enter:  turn round and branch to start
 *     bottom: landing of skip, unless reversed
 *
 * Running backwards, the machine comes in at `bottom`, turns round for the body, and turns again to leave at `top`.
 */
function alwaysForwards(frame: Frame, body: () => void): void {
  const [isReversed, isNot] = [isNonZero(Register.reversed), isZero(Register.reversed)];
  const [top, leave] = pair(branch(isReversed), new Instruction(Op.RBRA));
  const [start, enter] = pair(branch(isReversed), new Instruction(Op.RBRA));
  const [skip, bottom] = pair(branch(isNot), branch(isNot));
  const { origin } = frame;
  frame.origin = { ...origin!, mayBeTurned: true };
  for (const instruction of [top, start]) frame.push(instruction);
  body();
  for (const instruction of [skip, leave, enter, bottom]) frame.push(instruction);
  frame.origin = origin;
}

function sendReference(frame: Frame, reference: Holder, nil: string, otherwise: () => void): void {
  frame.using([reference], ([register]) => {
    frame.when(isZero(register), () => sendText(frame, nil));
    frame.when(isNonZero(register), otherwise);
  });
}

/**
 *     "["   from i = 0 loop   if i != 0 then ", " fi i != 0   a[i]   i += 1   until i = a.length   "]"
 */
function sendCells(frame: Frame, array: Holder): void {
  sendText(frame, "[");
  frame.within(() => {
    const holders = [frame.copyOf(headerWord(array, "length")), frame.fresh()];
    frame.registers(...holders);
    return holders;
  }, ([length, index]) => {
    const [top, again] = pair(branch(isNonZero(index.register!)), branch());
    const [test, out] = pair(branch(equal(index.register!, length.register!)), branch());
    frame.push(top);
    frame.push(test);
    frame.when(isNonZero(index.register!), () => sendText(frame, ", "));
    frame.updating({ base: array, index, offset: 0, contents: INT }, (_, cell) => sendInt(frame, cell));
    addInto(frame, index, constant(1));
    frame.push(again);
    frame.push(out);
    xorInto(frame, index, valueOf(length));
  });
  sendText(frame, "]");
}

function sendInt(frame: Frame, value: Holder): void {
  send(frame, OutputType.signed);
  frame.using([value], ([register]) => frame.emit(Op.SHOW, register));
}

/** Sends a string as one item: four bytes to a word, until a word whose top byte is zero. */
function sendText(frame: Frame, text: string): void {
  const bytes = new TextEncoder().encode(text);
  send(frame, OutputType.string);
  for (let at = 0; at <= bytes.length; at += 4) {
    send(frame, bytes.subarray(at, at + 4).reduceRight((word, byte) => word << 8 | byte, 0));
  }
}

function send(frame: Frame, word: number): void {
  frame.within(() => frame.register(hold(frame, constant(word))), (register) => frame.emit(Op.SHOW, register));
}
