import { programs } from "./generated/programs.ts";
import * as holds from "./generated/properties.ts";
import { tangles } from "./generated/tangles.ts";
import { property } from "./support/property.ts";

property(
  "every build and tier agrees with the evaluator, in both directions",
  30,
  programs,
  holds.agreesWithEvaluator,
);
property("so do programs full of aliases, from any state", 50, tangles, holds.agreesFromEveryState);
property("a machine that is run backwards returns to its first state", 20, programs, holds.rewindsExactly);
property("a compiled file runs as its source does", 15, programs, holds.runsAsPal);
property("a program and then its inverse change nothing", 20, programs, holds.isUndoneByItsInverse);
property("formatting keeps the tree", 30, programs, holds.keepsItsTreeWhenFormatted);
property("the debugger steps back the way it came", 20, programs, holds.stepsBackTheWayItCame);
