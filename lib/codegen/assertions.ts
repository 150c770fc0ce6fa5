// `assert`.
import type { Assertion } from "../check/tree.ts";
import type { Context } from "./context.ts";
import { Evaluation } from "./evaluation.ts";

/**
 *     e   fault unless e   e⁻¹
 */
export function translateAssertion(context: Context, { condition, standsFor, unread }: Assertion): void {
  const { frame } = context;
  if (!frame.checked) return;
  const evaluation = new Evaluation(context, { read: [condition], targets: unread && [unread] });
  frame.within(() => {
    if (unread) evaluation.locate(unread);
    return evaluation.test(condition);
  }, (test) => {
    frame.require(test, { kind: "assert", subject: condition.span, standsFor, shown: evaluation.shown(condition) });
    frame.within(() => evaluation.requireTargetsUnread(), () => {});
  });
}
