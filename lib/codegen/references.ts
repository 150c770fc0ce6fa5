// Statements on references: `new` and `delete`, `copy` and `uncopy`, with their counts and checks.
import type { Place, StatementOf } from "../check/tree.ts";
import { type Class, fits, type HeapType, type Type } from "../check/types.ts";
import type { Span } from "../diagnostics/source.ts";
import { HEAP } from "../heap/allocator.ts";
import { Op } from "../pisa/instructions.ts";
import { inverse } from "./code.ts";
import type { Context } from "./context.ts";
import { Evaluation } from "./evaluation.ts";
import { equal, type Frame, headerWord, type Holder, isNonZero, isZero, type Location, sign } from "./frame.ts";
import { HEADER_WORDS, Word } from "./layout.ts";
import type { Check, Witness } from "./map.ts";
import { addInto, constant, hold, negated, plus, type Value, valueOf, witness, xorInto } from "./values.ts";

/** Up to so many fields or cells are checked in line, and more by a loop. */
const MAX_UNROLLED = 8;

/** `new` is `delete` inverted, so each has the other's checks, for running backwards. */
export function translateAllocation(
  context: Context,
  { kind, type, length, target }: StatementOf<"new" | "delete">,
): void {
  const { frame } = context;
  const evaluation = new Evaluation(context, {
    read: length ? [length] : [],
    targets: [target],
    leavesHeapWhole: true,
  });
  frame.within(() => {
    const location = evaluation.locate(target);
    const cells = length && evaluation.value(length);
    evaluation.requireTargetsUnread();
    return new Deletion(context, type, target, location, cells && { value: cells, span: length.span });
  }, (deletion) => {
    const { code } = frame.capture(() => deletion.emit());
    frame.append(kind === "delete" ? code : inverse(code));
  });
}

class Deletion {
  #frame: Frame;
  #subject: Span;
  #block: Holder;
  #word: Holder;

  constructor(
    private context: Context,
    private type: HeapType,
    target: Place,
    private location: Location,
    private length?: { value: Value; span: Span },
  ) {
    this.#frame = context.frame;
    this.#subject = target.span;
    this.#block = this.#frame.fixed(HEAP.block);
    this.#word = this.#frame.fixed(HEAP.t);
  }

  emit(): void {
    const frame = this.#frame;
    if (!this.length) return this.#emit(constant((this.type as Class).fieldCount));
    const { value, span } = this.length;
    if (!value.holder && value.constant >= 0) return this.#emit(value);

    const length = frame.fixed(HEAP.length);
    frame.within(() => addInto(frame, length, value), () => {
      this.#emit(valueOf(length));
      frame.require(sign(Op.BGEZ, HEAP.length), {
        kind: "negative-length",
        subject: span,
        length: witness(valueOf(length)),
      });
    });
  }

  #emit(count: Value): void {
    const { type } = this;
    const [frame, subject] = [this.#frame, this.#subject];
    frame.require(isZero(HEAP.block), { kind: "not-nil", subject });
    frame.exchange(this.#block, this.location);
    frame.require(isNonZero(HEAP.block), { kind: "nil-access", subject, use: "delete" });
    const id = constant(type.id);
    this.#take(
      -HEADER_WORDS[type.kind],
      id,
      type.kind === "class" ? (actual) => ({ kind: "deleted-class", subject, expected: type, actual }) : undefined,
    );
    if (this.length) {
      this.#take(
        Word.length,
        count,
        (actual) => ({ kind: "deleted-length", subject: this.length!.span, expected: witness(count), actual }),
      );
    }
    if (frame.checked) {
      this.#take(Word.count, constant(1), (references) => ({ kind: "still-referenced", subject, count: references }));
      this.#requireCleared(count);
    }
    frame.immediate(Op.ADDI, HEAP.block, -HEADER_WORDS[type.kind]);
    this.context.runtime.free(frame, type, count, subject);
  }

  /** Takes a word out of the header, and erases it by subtracting what it must be. */
  #take(offset: number, expected: Value, check?: (actual: Witness) => Check): void {
    const frame = this.#frame;
    frame.exchangeAt(HEAP.t, HEAP.block, offset);
    addInto(frame, this.#word, expected, -1);
    if (check) frame.require(isZero(HEAP.t), check(witness(valueOf(this.#word), expected)));
  }

  #requireCleared(count: Value): void {
    const frame = this.#frame;
    const check = (...index: Value[]): Check => (
      {
        kind: "not-cleared",
        subject: this.#subject,
        type: this.type,
        index: witness(...index),
        value: witness(valueOf(this.#word)),
      }
    );
    if (!count.holder && count.constant <= MAX_UNROLLED) {
      for (let index = 0; index < count.constant; index++) {
        this.#take(index, constant(0), () => check(constant(index)));
      }
      return;
    }
    // The loop starts at an even address, which in an array is that of the count: by now a zero.
    const first = this.type.kind === "array" ? -1 : 0;
    const [at, start] = [HEAP.block, HEAP.head].map((register) => valueOf(frame.fixed(register)));
    frame.within(() => {
      frame.immediate(Op.ADDI, HEAP.block, first);
      if (!count.holder) frame.immediate(Op.XORI, HEAP.length, count.constant - 1 - first);
    }, () => this.context.runtime.call(frame, "cleared", 1, check(plus(at, first), negated(start))));
  }
}

/** `uncopy` is `copy` inverted. */
export function translateCopy(context: Context, { kind, source, target }: StatementOf<"copy" | "uncopy">): void {
  const { frame } = context;
  const evaluation = new Evaluation(context, { read: [source], targets: [target] });
  frame.within(() => {
    const [original, location] = [hold(frame, evaluation.value(source)), evaluation.locate(target)];
    evaluation.requireTargetsUnread();
    const copy = frame.borrow(location);
    return { original, copy, registers: frame.registers(original, copy) };
  }, ({ original, copy, registers: [from, to] }) => {
    const { code } = frame.capture(() => {
      frame.require(isZero(to), { kind: "not-nil", subject: target.span });
      xorInto(frame, copy, valueOf(original));
      requireFits(frame, original, source.type, target);
      countReference(frame, original, 1);
      frame.require(equal(to, from), { kind: "uncopy-mismatch", subject: target.span, other: source.span });
    });
    frame.append(kind === "copy" ? code : inverse(code));
  });
}

/** Changes the reference count of what a holder refers to, if anything. Only the checks need counts. */
export function countReference(frame: Frame, reference: Holder, change: number, mayBeNil = true): void {
  if (!frame.checked) return;
  const count = (): void =>
    frame.updating(headerWord(reference, "count"), (register) => frame.immediate(Op.ADDI, register, change));
  if (mayBeNil) unlessNil(frame, reference, count);
  else count();
}

/** Checks that a reference of a declared type is nil, or has a class that the place can hold. */
export function requireFits(
  frame: Frame,
  reference: Holder,
  declared: Type,
  place: Pick<Place, "type" | "span">,
): void {
  const expected = place.type;
  if (!frame.checked || fits(declared, expected) || expected.kind !== "class") return;
  unlessNil(frame, reference, () =>
    frame.updating(headerWord(reference, "class"), (register, id) => {
      for (const [bound, op] of [[expected.id, Op.BGEZ], [expected.lastId, Op.BLEZ]]) {
        const check: Check = {
          kind: "stored-class",
          subject: place.span,
          expected,
          actual: witness(plus(valueOf(id), bound)),
        };
        frame.within(() => frame.immediate(Op.ADDI, register, -bound), () => frame.require(sign(op, register), check));
      }
    }));
}

function unlessNil(frame: Frame, reference: Holder, body: () => void): void {
  frame.using([reference], ([register]) => frame.when(isNonZero(register), body));
}
