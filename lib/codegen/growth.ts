// `put` and `take`. A block's size follows from its array's length alone, so a full array moves to one of twice the
// size, and moves back at the same length.
import type { Site, StatementOf } from "../check/tree.ts";
import type { ArrayType } from "../check/types.ts";
import type { Span } from "../diagnostics/source.ts";
import { HEAP } from "../heap/allocator.ts";
import { Op } from "../pisa/instructions.ts";
import { inverse } from "./code.ts";
import type { Context } from "./context.ts";
import { Evaluation } from "./evaluation.ts";
import { type Frame, headerWord, type Holder, isZero, sign } from "./frame.ts";
import { HEADER_WORDS } from "./layout.ts";
import { requireFits } from "./references.ts";
import { addInto, constant, plus, settle, valueOf, witness } from "./values.ts";

/**
 *     find x and a   check that a is the only reference   take its length n out of the header
 *     if the block is full, move a   x <=> a[n]   n += 1
 *     check that x is 0 and n is not, for running backwards
 *     (find …)⁻¹
 *
 * `take` has the middle inverted.
 */
export function translatePut(context: Context, { kind, value, array, span }: StatementOf<"put" | "take">): void {
  const { frame } = context;
  const type = array.type as ArrayType;
  const evaluation = new Evaluation(context, { read: [], targets: [value, array], leavesHeapWhole: true });
  frame.within(() => {
    const locations = [evaluation.locate(value), evaluation.locate(array)];
    evaluation.requireTargetsUnread();
    const reference = frame.borrow(locations[1]);
    evaluation.requireNotNil(array, reference, "resize");
    requireOnlyReference(frame, reference, array.span);
    return [frame.borrow(locations[0]), reference, frame.borrow(headerWord(reference, "length"))];
  }, ([item, reference, length]) => {
    const { code } = frame.capture(() => {
      const cell: Site = { ...array.span, cellDepth: 1 };
      requireFits(frame, item, value.type, { type: type.element, span: cell });
      requireFits(frame, item, type.element, value);
      moveIfFull(context, type, reference, length, span);
      frame.exchange(item, { base: reference, index: length, offset: 0, contents: type.element });
      addInto(frame, length, constant(1));
      frame.using([item, length], ([held, cells]) => {
        const subject = value.span;
        frame.require(isZero(held), { kind: "occupied", subject, type: value.type, value: witness(valueOf(item)) });
        frame.require(sign(Op.BGTZ, cells), { kind: "nothing-to-take", subject: array.span });
      });
    });
    frame.append(kind === "put" ? code : inverse(code));
  });
}

/** The count stays out of the header, until uncomputing puts it into whichever block the array has by then. */
function requireOnlyReference(frame: Frame, reference: Holder, subject: Span): void {
  if (!frame.checked) return;
  const others = frame.borrow(headerWord(reference, "count"));
  frame.immediate(Op.ADDI, frame.register(others), -1);
  const count = witness(plus(valueOf(others), 1));
  frame.require(isZero(others.register!), { kind: "still-referenced", subject, count, isResized: true }, 1);
}

/** A block is full if its words are a power of two, which shares no bit with the number before it. */
function moveIfFull(context: Context, type: ArrayType, reference: Holder, length: Holder, subject: Span): void {
  const { frame, operators, runtime } = context;
  const words = plus(valueOf(length), HEADER_WORDS.array);
  const cells = frame.fixed(HEAP.length);
  // Either call of the allocator allocates in one direction. Whoever then walks the heap, for a message or for the
  // statistics, must find a length in the header that matches the array's block.
  const withLengths = (requested: number, inHeader: number, act: () => void): void =>
    frame.within(() => {
      addInto(frame, cells, plus(valueOf(length), requested));
      const header = headerWord(reference, "length");
      frame.updating(header, (_, word) => addInto(frame, word, plus(valueOf(length), inHeader)));
    }, act);
  const move = (): void => {
    withLengths(1, 0, () => {
      runtime.allocate(frame, type, valueOf(cells), subject);
      frame.using([reference], ([register]) => {
        frame.transfer(HEAP.head, register);
        runtime.call(frame, "move");
        frame.transfer(register, HEAP.head);
      });
    });
    withLengths(0, 1, () => runtime.free(frame, type, valueOf(cells), subject));
  };
  frame.within(
    () => frame.register(settle(frame, operators.apply("&", words, plus(words, -1)))),
    (shared) => frame.when(isZero(shared), move),
  );
}
