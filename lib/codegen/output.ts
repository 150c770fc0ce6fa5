// `show` and `print`.
import type { StatementOf } from "../check/tree.ts";
import { INT } from "../check/types.ts";
import { Op, OutputType } from "../pisa/instructions.ts";
import type { Context } from "./context.ts";
import { Evaluation } from "./evaluation.ts";
import { type Frame, isNonZero, isZero } from "./frame.ts";
import { Register } from "./layout.ts";
import { constant, hold, settle } from "./values.ts";

export function translateShow(context: Context, { value }: StatementOf<"show">): void {
  const { frame } = context;
  frame.within(() => settle(frame, new Evaluation(context, { read: [value] }).value(value)), (holder) => {
    if (value.type !== INT) {
      return frame.using([holder], ([register]) => {
        frame.when(isZero(register), () => printText(frame, "<nil>"));
        frame.when(isNonZero(register), () => printText(frame, "<ref>"));
      });
    }
    // Two items would come out in the other order backwards, so the prefix stands on both sides of the number.
    frame.when(isZero(Register.reversed), () => printText(frame, "<int> "));
    send(frame, OutputType.signed);
    frame.using([holder], ([register]) => frame.emit(Op.SHOW, register));
    frame.when(isNonZero(Register.reversed), () => printText(frame, "<int> "));
  });
}

/** Sends a string as one item: four bytes to a word, until a word whose top byte is zero. */
export function printText(frame: Frame, text: string): void {
  const bytes = new TextEncoder().encode(text);
  send(frame, OutputType.string);
  for (let at = 0; at <= bytes.length; at += 4) {
    send(frame, bytes.subarray(at, at + 4).reduceRight((word, byte) => word << 8 | byte, 0));
  }
}

function send(frame: Frame, word: number): void {
  frame.within(() => frame.register(hold(frame, constant(word))), (register) => frame.emit(Op.SHOW, register));
}
