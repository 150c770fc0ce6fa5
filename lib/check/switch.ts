// The shapes and labels of a `switch`. Its paths are numbered from 1; path 0 is `default`.
import type { Span } from "../diagnostics/source.ts";
import type { Arm, ArmGroup, Labels } from "../syntax/tree.ts";
import { constantValue } from "./builder.ts";
import type { Declarations } from "./declarations.ts";
import type { ExpressionChecker } from "./expressions.ts";
import type { Expression } from "./tree.ts";

export interface Paths {
  /** The label with which each path is entered, and the one with which it is left. */
  cases: Expression[];
  esacs: Expression[];
  /** Each arm, with the range of paths that run it. */
  arms: { arm: Arm; firstPath: number; lastPath: number }[];
}

export function checkArms(groups: ArmGroup[], check: ExpressionChecker, declarations: Declarations): Paths {
  const paths: Paths = { cases: [], esacs: [], arms: [] };
  const seen = { case: new Map<number, Span>(), esac: new Map<number, Span>() };

  const values = (word: "case" | "esac", labels?: Labels): Expression[] =>
    (labels?.values ?? []).map((written) => {
      const label = check.int(written, "a label");
      const value = constantValue(label);
      if (value === undefined) {
        declarations.additions.push({ kind: "dialect", feature: "a label that is no constant", span: written.span });
        return label;
      }
      if (seen[word].has(value)) {
        declarations.report({
          code: "switch-label",
          message: `${value} is used twice after \`${word}\``,
          span: written.span,
          related: [[seen[word].get(value)!, "first used here"]],
          hint: "each path needs its own labels, so that it is found in both directions",
        });
      } else seen[word].set(value, written.span);
      return declarations.build.constant(value, written.span);
    });

  for (const { arms, break: span } of groups) {
    const [first, last] = [paths.cases.length + 1, paths.cases.length + arms.length];
    const cases = arms.flatMap((arm) => values("case", arm.cases));
    const esacs = arms.flatMap((arm) => values("esac", arm.esacs));
    const fallsThrough = hasShape(arms, "cases", "esacs");
    if (!fallsThrough && !hasShape(arms.toReversed(), "esacs", "cases")) {
      declarations.report({
        code: "switch-shape",
        message: "the arms up to this `break` do not give each `case` one `esac`",
        span,
        hint: "write `case 1 A case 2 B esac 20:10 break`, or its inverse `case 20:10 B esac 2 A esac 1 break`",
      });
    }
    for (const label of cases) paths.cases.push(label);
    for (const label of fallsThrough ? esacs.reverse() : esacs) paths.esacs.push(label);
    // Falling through, a path starts at its own arm and runs to the last. In the inverse shape it runs up to its own.
    arms.forEach((arm, index) => {
      paths.arms.push({
        arm,
        firstPath: fallsThrough ? first : first + index,
        lastPath: fallsThrough ? first + index : last,
      });
    });
  }
  return paths;
}

/** Whether every arm has one label of the `single` kind, and only the last has the `shared` kind: one for each arm. */
function hasShape(arms: Arm[], single: "cases" | "esacs", shared: "cases" | "esacs"): boolean {
  return arms.length > 0 &&
    arms.every((arm, index) =>
      arm[single]?.values.length === 1 &&
      (arm[shared]?.values.length ?? 0) === (index === arms.length - 1 ? arms.length : 0)
    );
}
