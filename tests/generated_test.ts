import { programs } from "./generated/programs.ts";
import * as holds from "./generated/properties.ts";
import { tangles } from "./generated/tangles.ts";
import { property } from "./support/property.ts";

property(
  "every build and tier agrees with the evaluator, in both directions",
  100,
  programs,
  holds.agreesWithEvaluator,
);
property("so do programs full of aliases, from any state", 80, tangles, holds.agreesFromEveryState);
property("a machine that is run backwards returns to its first state", 60, programs, holds.rewindsExactly);
property("a compiled file runs as its source does", 30, programs, holds.runsAsPal);
property("a program and then its inverse change nothing", 50, programs, holds.isUndoneByItsInverse);
property("formatting keeps the tree", 50, programs, holds.keepsItsTreeWhenFormatted);
property("the debugger steps back the way it came", 40, programs, holds.stepsBackTheWayItCame);
