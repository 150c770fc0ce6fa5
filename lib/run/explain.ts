// The message of each run-time check.
import type { Site } from "../check/tree.ts";
import { allFields, article, type Type } from "../check/types.ts";
import { wordsOf } from "../codegen/layout.ts";
import {
  type Check,
  type Compiled,
  type Direction,
  type Origin,
  type Shown,
  valueAt,
  type Witness,
} from "../codegen/map.ts";
import { plural, type Problem } from "../diagnostics/diagnostic.ts";
import type { Source } from "../diagnostics/source.ts";

/** The machine at the check that failed. */
export interface Scene {
  compiled: Compiled;
  source: Source;
  registers: Int32Array;
  origin: Origin;
  direction: Direction;
}

export function explain(check: Check, scene: Scene): Problem {
  const problem = new Explanation(scene, quote(check.subject, scene.source)).of(check);
  if (isUndone(scene)) problem.notes = [...problem.notes ?? [], "this ran as `within` undid its first part"];
  return { span: check.subject, ...problem };
}

function quote(site: Site, source: Source): string {
  return source.quote(site) + "[…]".repeat(site.cellDepth ?? 0);
}

function isUndone({ origin }: Scene): boolean {
  return (origin.span as Site).isUndone === true;
}

type CheckOf<Kind> = Check & { kind: Kind };

class Explanation {
  #isForward: boolean;

  /** `subject` is the text that the check blames. */
  constructor(private scene: Scene, private subject: string) {
    this.#isForward = scene.direction > 0 !== isUndone(scene);
  }

  of(check: Check): Problem {
    const { subject, scene: { source, compiled } } = this;
    switch (check.kind) {
      case "if":
        return this.#if(check);
      case "from":
        return this.#from(check);
      case "local":
        return this.#local(check);
      case "assert":
        return this.#assert(check);
      case "nothing-to-take":
        return {
          code: "out-of-bounds",
          message: `cannot take a cell from \`${subject}\`, which is empty`,
          label: "its length is 0",
          notes: this.#inverted("`put` takes"),
          hint: `take only while \`${subject}.length > 0\``,
        };
      case "occupied": {
        const state = check.type.kind === "int" ? `is ${this.#read(check.value)}` : "holds a reference";
        return {
          code: "not-cleared",
          message: `cannot take a cell into \`${subject}\`, which ${state}`,
          label: "its value would be lost",
          notes: this.#inverted("`put` takes"),
          hint: "`take` needs a place that is 0 or nil, as `put` leaves it; take into a fresh `local`",
        };
      }
      case "not-nil":
        return {
          code: "not-nil",
          message: `\`${subject}\` already holds a reference, which would be lost`,
          label: "not nil",
          notes: this.#inverted("`delete` allocates and `uncopy` copies"),
          hint:
            "`new` and `copy` need a place that is nil; first swap the old reference away, or `delete` or `uncopy` it",
        };
      case "nil-access": {
        const [attempt, hint] = NIL_USES[check.use];
        const notes = check.use === "delete" ? this.#inverted("`new` deletes") : [];
        return {
          code: "nil-access",
          message: `cannot ${attempt} \`${subject}\`, which is nil`,
          label: "nil",
          notes,
          hint,
        };
      }
      case "out-of-bounds": {
        if (check.reference && this.#read(check.reference) === 0) {
          const ofArray = new Explanation(this.scene, quote(check.array, source));
          return { ...ofArray.of({ kind: "nil-access", subject: check.array, use: "index" }), span: check.array };
        }
        const [index, length] = [this.#read(check.index), this.#read(check.length)];
        return {
          code: "out-of-bounds",
          message: `index ${index} is outside \`${source.quote(check.array)}\`, whose length is ${length}`,
          label: `this is ${index}`,
          hint: length === 0
            ? this.#emptyArrayHint(source.quote(check.array))
            : `its indices run from 0 to ${length - 1}`,
        };
      }
      case "deleted-class": {
        const actual = this.#classOf(check.actual);
        return {
          code: "wrong-class",
          message: `\`${subject}\` is deleted as ${article(check.expected)}, but holds ${article(actual)}`,
          label: `this is ${article(actual)}`,
          notes: this.#inverted("`new` deletes"),
          hint:
            `name the object's own class, \`${actual.name}\`: the opposite direction makes an object of the class named`,
        };
      }
      case "stored-class": {
        const actual = this.#classOf(check.actual);
        return {
          code: "wrong-class",
          message: `\`${subject}\` is declared as ${article(check.expected)}, so it cannot hold ${article(actual)}`,
          label: `would get ${article(actual)}`,
          hint: "a place holds objects of its declared class and of subclasses; declare it with a more general class",
        };
      }
      case "deleted-length": {
        const [expected, actual] = [this.#read(check.expected), this.#read(check.actual)];
        return {
          code: "wrong-length",
          message: `the array is deleted with length ${expected}, but its length is ${actual}`,
          label: `this is ${expected}`,
          notes: this.#inverted("`new` deletes"),
          hint: "name the array's exact length: the opposite direction makes an array of the length named",
        };
      }
      case "negative-length": {
        const length = this.#read(check.length);
        return {
          code: "wrong-length",
          message: `an array cannot have length ${length}`,
          label: `this is ${length}`,
          hint: "a length is 0 or more",
        };
      }
      case "still-referenced": {
        const others = plural(
          this.#read(check.count) - 1,
          "other reference to it exists",
          "other references to it exist",
        );
        return {
          code: "still-referenced",
          message: `\`${subject}\` ${check.isResized ? "changes its length" : "is deleted"} while ${others}`,
          label: "still in use",
          notes: check.isResized
            ? ["`put` and `take` may move an array, so they need its only reference"]
            : this.#inverted("`new` deletes"),
          hint:
            "`uncopy` each copy first; a call in progress also counts as a reference to its receiver, and to whatever holds its arguments",
        };
      }
      case "not-cleared":
        return this.#notCleared(check);
      case "uncopy-mismatch": {
        const other = source.quote(check.other);
        return {
          code: "uncopy-mismatch",
          message: `\`${subject}\` is not a copy of \`${other}\`, so clearing it would lose a reference`,
          label: "refers to something else",
          related: [[check.other, "the reference that stays"]],
          notes: this.#inverted("`copy` uncopies"),
          hint: "`uncopy` needs two references to the same object, or two that are nil",
        };
      }
      case "aliasing":
        return this.#aliasing(check);
      case "argument-changed":
        return {
          code: "argument-changed",
          message: check.isPlace
            ? `after the call, \`${subject}\` names something else than before`
            : `after the call, the parameter that got \`${subject}\` no longer equals it`,
          label: "changed by the call",
          notes: ["a run in the other direction evaluates it after the call, so it must stay the same"],
          hint: check.isPlace
            ? "do not let the method change an index or a reference that leads to it; swap it into a local for the call"
            : "pass a variable if the method is meant to change its parameter",
        };
      case "not-widened-nil":
        return {
          code: "argument-changed",
          message: `\`${subject}\` was filled during the call that it was passed to`,
          label: "not nil on return",
          hint: "a place of a subclass is moved out for the call, and must stay nil until its object comes back",
        };
      case "division-by-zero":
        return {
          code: "division-by-zero",
          message: "division by zero",
          label: "this is 0",
          hint: `guard it, as in \`if ${subject} != 0 then … fi ${subject} != 0\``,
        };
      case "out-of-memory": {
        const words = wordsOf(check.type, this.#read(check.length));
        const wanted = `${article(check.type)} of ${plural(words, "word")}`;
        return {
          code: "out-of-memory",
          message: `the heap of ${plural(compiled.memory.heapWords, "word")} has no room for ${wanted}`,
          hint: "raise `--heap`",
        };
      }
      case "stack-overflow":
        return {
          code: "stack-overflow",
          message: `the stack of ${plural(compiled.options.stackWords, "word")} is used up`,
          label: "no room for this method's frame",
          hint: "look for a recursion that never ends, or raise `--stack`",
        };
    }
  }

  #if({ expected, otherEnd, shown }: CheckOf<"if" | "from">): Problem {
    const branch = expected ? "then" : "else";
    const [word, way] = this.#isForward ? ["fi", "backwards"] : ["if", "forwards"];
    return {
      code: "if-assertion",
      message: this.#isForward
        ? `the ${branch}-branch ran, but the exit condition is ${!expected}`
        : `the ${branch}-branch was undone, but the entry condition is ${!expected}`,
      label: this.#verdict(!expected, shown),
      related: [[
        otherEnd.expression.span,
        `${expected} ${this.#isForward ? "on entry" : "when the backward run came in"}`,
      ]],
      hint: `the ${word} condition must hold exactly when the then-branch ran; it picks the branch when running ${way}`,
    };
  }

  #from({ expected, shown }: CheckOf<"if" | "from">): Problem {
    const [word, start] = this.#isForward ? ["from", "entry"] : ["until", "entry from below"];
    return {
      code: "loop-assertion",
      message: expected
        ? `the \`${word}\` condition is false on ${start}`
        : `the \`${word}\` condition is true again after a pass through the loop`,
      label: this.#verdict(!expected, shown),
      hint: `it must hold on ${start} and never again; that is how a run in the other direction knows when to stop`,
    };
  }

  #aliasing({ subject: span, other }: CheckOf<"uncopy-mismatch" | "aliasing">): Problem {
    const { subject, scene: { source } } = this;
    const changed = source.quote(other);
    const readsLength = /^[\s)]*(\[[^\n]*\])?\.length\b/.test(source.slice({ start: span.end, end: span.end + 80 }));
    return {
      code: "aliasing",
      message: subject === changed
        ? `this statement reads \`${subject}\`, which it also changes`
        : `this statement reads the cell that it changes: \`${subject}\` is \`${changed}\``,
      label: "read here",
      related: [[other, "changed here"]],
      hint: readsLength
        ? "the opposite direction could not know that length; name it by a constant, or by an int that outlasts the statement"
        : "undoing it would need the old value; copy that into a local first, and compute the local's last value from the new one",
    };
  }

  #assert({ standsFor, shown }: CheckOf<"assert">): Problem {
    const values = shown.map((place) => this.#valueOf(place)).join(", ");
    switch (standsFor) {
      case "lengths":
        return {
          code: "wrong-length",
          message: "an array cannot have a negative length",
          label: values,
          hint: "each length is 0 or more, even if there are no rows",
        };
      case "labels":
        return {
          code: "if-assertion",
          message: `more than one label of the switch equals \`${this.subject}\``,
          label: values,
          hint: "the labels pick the path in both directions, so at each end at most one may match",
        };
      default:
        return {
          code: "assertion",
          message: `the assertion \`${this.subject}\` is false`,
          label: this.#verdict(false, shown),
        };
    }
  }

  #emptyArrayHint(array: string): string {
    let { scope } = this.scene.origin;
    while (scope && !(scope.variable.hidden && scope.variable.name === "for")) scope = scope.outer;
    return scope
      ? `a \`for\` loop runs at least once: \`(0..${array}.length - 1)\` counts down from 0 to -1 if the array is empty;\n` +
        `put the loop inside \`if ${array}.length > 0 then … fi ${array}.length > 0\``
      : "the array has no cells at all";
  }

  #verdict(result: boolean, shown: Shown[]): string {
    const values = shown.map((place) => this.#valueOf(place));
    return `${result} here${values.length > 0 ? `: ${values.join(", ")}` : ""}`;
  }

  #valueOf({ span, type, value }: Shown): string {
    return `${this.scene.source.quote(span)} is ${this.#text(value, type)}`;
  }

  #local({ variable: { name, type, span }, end, held, expected, shown }: CheckOf<"local">): Problem {
    const [has, should] = [this.#read(held), this.#read(expected)];
    if (end.labels) {
      const word = this.#isForward ? "esac" : "case";
      const path = (number: number): string =>
        number === 0
          ? "the default path"
          : `the path of \`${word} ${this.scene.source.quote(end.labels![number - 1].span)}\``;
      return {
        code: "if-assertion",
        message: `the switch took ${path(has)}, but now picks ${path(should)}`,
        related: shown.map((place) => [place.span, this.#valueOf(place)]),
        span: end.span,
        hint:
          "after an arm, the place must equal that path's own label, and after `default` none; the labels pick the path in the other direction",
      };
    }
    if (end.standsFor === "argument") return this.of({ kind: "argument-changed", subject: span, isPlace: false });
    if (end.standsFor === "for-bound" || end.standsFor === "for-variable") {
      const isBound = end.standsFor === "for-bound";
      return {
        code: "loop-assertion",
        message: isBound
          ? `the loop's body changed the bound \`${this.subject}\` from ${has} to ${should}`
          : `a pass through the loop changed \`${name}\` from ${should} to ${has}`,
        hint:
          "a `for` loop counts by itself, and runs backwards between the same bounds; use `from … until` for anything else",
      };
    }
    const word = end.standsFor === "construct"
      ? this.#isForward ? "destruct" : "construct"
      : this.#isForward
      ? "delocal"
      : "local";
    const values = type.kind === "int"
      ? `is ${has}, but \`${word}\` expects ${should}`
      : should === 0
      ? `still holds a reference, but \`${word}\` expects nil`
      : `${has === 0 ? "is nil" : "refers to something else"}, but \`${word}\` expects the same as \`${this.subject}\``;
    return {
      code: "local-mismatch",
      message: `\`${name}\` ${values}`,
      label: `this is ${this.#text(expected, type)}`,
      related: this.#isForward ? [[span, "declared here"]] : [],
      hint: type.kind === "int"
        ? `give the value that \`${name}\` really has, or undo the updates to it first; the other direction starts from this value`
        : `delete the object, \`uncopy\` the reference, or swap it into a place that lasts`,
    };
  }

  #notCleared({ type, index, value }: CheckOf<"not-cleared">): Problem {
    const position = this.#read(index);
    const field = type.kind === "class" ? allFields(type)[position] : undefined;
    const part = field ? `its field \`${field.name}\`` : `its cell ${position}`;
    const isInt = (type.kind === "array" ? type.element : field!.type).kind === "int";
    const state = isInt ? `is ${this.#read(value)}` : "is not nil";
    return {
      code: "not-cleared",
      message: `\`${this.subject}\` is deleted, but ${part} ${state}`,
      label: `${part} ${state}`,
      notes: this.#inverted("`new` deletes"),
      hint: "everything in it must be 0 or nil again, as `new` made it; `uncall` whatever filled it",
    };
  }

  #inverted(fact: string): string[] {
    return this.#isForward ? [] : [`when running backwards, ${fact}`];
  }

  #read(witness: Witness): number {
    return valueAt(witness, this.scene.registers);
  }

  #text(witness: Witness, type: Type): string {
    const word = this.#read(witness);
    return type.kind === "int" ? String(word) : word === 0 ? "nil" : "not nil";
  }

  #classOf(id: Witness): Type {
    return this.scene.compiled.program.types[this.#read(id)];
  }
}

const NIL_USES = {
  call: ["call a method on", "make the object with `new` first, or guard the call with `if … != nil`"],
  index: ["index", "make the array first, as in `new int[10] a`"],
  field: ["reach a field of", "make the object with `new` first, or guard the access with `… != nil && …`"],
  length: ["read the length of", "make the array first, or guard the access with `… != nil && …`"],
  resize: ["change the length of", "make the array first; an empty one is `new int[0] a`"],
  delete: ["delete", "it was never made, or has been deleted or swapped away already"],
};
