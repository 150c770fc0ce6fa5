// `call` and `uncall`: finding the method, and matching the arguments to it.
import { plural } from "../diagnostics/diagnostic.ts";
import type { Span } from "../diagnostics/source.ts";
import type * as syntax from "../syntax/tree.ts";
import type { Declarations } from "./declarations.ts";
import { expandThisArguments } from "./expand.ts";
import type { ExpressionChecker } from "./expressions.ts";
import { type Call, type Expression, isPlace, isSelf, type Method, type Place, type Statement } from "./tree.ts";
import { article, type Class, fits, type Type } from "./types.ts";

/** Each `this` among the arguments is written out as a block around the call, and later passes recurse that deep. */
const MAX_THIS_ARGUMENTS = 100;

type Written = syntax.StatementOf<"call" | "uncall">;

/** `values` are the arguments, checked already. */
export function checkCall(
  written: Written,
  values: Expression[],
  check: ExpressionChecker,
  declarations: Declarations,
): Statement | undefined {
  const { kind, span } = written;
  const receiver = written.receiver ? check.expression(written.receiver) : check.self(written.method.span);
  const owner = check.classOf(receiver, "methods");
  const method = owner && findMethod(written, owner, declarations);
  if (!method) return undefined;
  const call: Call = { kind, receiver: receiver as Place, method, arguments: values, span };
  values.forEach((value, index) => {
    const parameter = method.parameters[index];
    if (fits(value.type, parameter.type)) return;
    const message = `the parameter \`${parameter.name}\` of \`${method.name}\` takes ${article(parameter.type)}`;
    check.mismatch(message, value, `pass ${acceptable(parameter.type)}`, parameter);
  });
  warnOfAliases(call, check, declarations);
  if (values.filter(isSelf).length <= MAX_THIS_ARGUMENTS) return expandThisArguments(declarations.build, call);
  const message = `\`this\` is passed more than ${MAX_THIS_ARGUMENTS} times in one call`;
  declarations.report({ code: "too-deep", message, span, hint: "pass it once, and let the method copy it" });
}

function findMethod(written: Written, owner: Class, declarations: Declarations): Method | undefined {
  const { text: name, span } = written.method;
  const count = written.arguments.length;
  const overloads = declarations.overloads(owner, name).sort((a, b) => a.parameters.length - b.parameters.length);
  const method = overloads.find(({ parameters }) => parameters.length === count);
  if (method) return method;
  if (overloads.length > 0) {
    const counts = overloads.map(({ parameters }) => parameters.length);
    const most = plural(counts.pop()!, "argument");
    declarations.report({
      code: "argument-count",
      message: `\`${name}\` takes ${counts.length > 0 ? `${counts.join(", ")} or ` : ""}${most}, but gets ${count}`,
      span: written.span,
      related: overloads.map(({ span }) => [span, "declared here"]),
      hint: "pass one argument for each parameter",
    });
  } else if (!declarations.incomplete.has(owner)) {
    const remedy = declarations.suggest(
      written.method,
      () => declarations.methodsOf(owner).map(({ name }) => name),
      written.receiver
        ? "only the methods of the declared class can be called"
        : `a method of another object is called as \`${written.kind} object::${name}(…)\``,
    );
    declarations.report({
      code: "unknown-method",
      message: `\`${owner.name}\` has no method \`${name}\``,
      span,
      ...remedy,
    });
  }
}

function warnOfAliases(
  { receiver, arguments: values }: Call,
  check: ExpressionChecker,
  declarations: Declarations,
): void {
  const seen = new Map<number, Span>();
  for (const value of values.filter(isPlace).filter((value) => !isSelf(value))) {
    const name = check.quote(value);
    const warn = (code: string, message: string, hint: string, twin?: Span): void =>
      declarations.report({
        severity: "warning",
        code,
        message,
        span: value.span,
        related: twin && [[twin, "the same place"]],
        hint,
      });
    if (seen.has(value.key)) {
      warn(
        "repeated-argument",
        `\`${name}\` is passed twice`,
        "the run faults if one parameter is updated from the other; pass a local copy as one of them",
        seen.get(value.key),
      );
    } else if (value.key === receiver.key) {
      warn(
        "receiver-argument",
        `\`${name}\` is both the receiver and an argument`,
        "the run faults if the method leaves it changed; pass a reference made with `copy`",
        receiver.span,
      );
    } else if (isSelf(receiver) && value.kind === "field" && value.object.key === receiver.key) {
      warn(
        "field-argument",
        `the field \`${name}\` is passed to a method that also sees it directly`,
        "the run faults if one name is updated from the other; use the field directly, or pass a local",
      );
    }
    seen.set(value.key, value.span);
  }
}

function acceptable(type: Type): string {
  return type.kind === "class" ? `${article(type)}, or an object of a subclass` : article(type);
}
