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
import { type Frame, type Holder, isZero, sign } from "./frame.ts";
import { HEADER_WORDS, Word } from "./layout.ts";
import { requireFits } from "./references.ts";
import { addInto, constant, plus, settle, valueOf, witness } from "./values.ts";

/**
 *     find x and a   check that a is the only reference   n = a.length
 *     if the block is full, move a   a.length += 1   x <=> a[n]   n += 1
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
    return [frame.borrow(locations[0]), reference, frame.copyOf({ base: reference, offset: Word.length })];
  }, ([item, reference, length]) => {
    const { code } = frame.capture(() => {
      const cell: Site = { ...array.span, cellDepth: 1 };
      requireFits(frame, item, value.type, { type: type.element, span: cell });
      requireFits(frame, item, type.element, value);
      moveIfFull(context, type, reference, length, span);
      lengthen(frame, reference);
      frame.exchange(item, { base: reference, index: length, offset: 0 });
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

function requireOnlyReference(frame: Frame, reference: Holder, subject: Span): void {
  if (!frame.checked) return;
  frame.within(() => {
    const others = frame.borrow({ base: reference, offset: Word.count });
    frame.immediate(Op.ADDI, frame.register(others), -1);
    frame.register(reference);
    return others;
  }, (others) => {
    const count = witness(plus(valueOf(others), 1));
    frame.require(isZero(others.register!), { kind: "still-referenced", subject, count, isResized: true }, 1);
  });
}

function lengthen(frame: Frame, reference: Holder): void {
  frame.updating({ base: reference, offset: Word.length }, (register) => frame.immediate(Op.ADDI, register, 1));
}

/** A block is full if its words are a power of two, which shares no bit with the number before it. */
function moveIfFull(context: Context, type: ArrayType, reference: Holder, length: Holder, subject: Span): void {
  const { frame, operators, runtime } = context;
  const words = plus(valueOf(length), HEADER_WORDS.array);
  const cells = frame.fixed(HEAP.length);
  const withCells = (added: number, act: () => void): void =>
    frame.within(() => addInto(frame, cells, plus(valueOf(length), added)), act);

  frame.within(
    () => frame.register(settle(frame, operators.apply("&", words, plus(words, -1)))),
    (shared) =>
      frame.when(isZero(shared), () => {
        withCells(1, () => {
          runtime.allocate(frame, type, valueOf(cells), subject);
          frame.using([reference], ([register]) => {
            frame.transfer(HEAP.head, register);
            runtime.call(frame, "move");
            frame.transfer(register, HEAP.head);
          });
        });
        // For `take` this allocates, and whoever then walks the heap must find a length that matches the larger block.
        frame.within(
          () => lengthen(frame, reference),
          () => withCells(0, () => runtime.free(frame, type, valueOf(cells), subject)),
        );
      }),
  );
}
