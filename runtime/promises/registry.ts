import type { PromiseType } from "../evaluator/promise_type.ts";
import { classes } from "./classes.ts";
import { methods } from "./methods.ts";
import { reports } from "./reports/reports.ts";
import { defaults, meta, vars } from "./vars.ts";

/** Every built-in promise type. Their order of evaluation is in language/vocabulary.ts. */
export const PROMISE_TYPES: readonly PromiseType[] = [
  vars,
  meta,
  defaults,
  classes,
  methods,
  reports,
];
