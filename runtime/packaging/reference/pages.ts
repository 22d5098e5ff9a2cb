/** docs/reference, from the declarations that the programs themselves run on. */
import { type Limit, LIMITS, limitWords } from "../../base/limits.ts";
import { CONFLICTS } from "../../language/releases.ts";
import { BUNDLE_TYPES } from "../../language/vocabulary.ts";
import { LANGUAGE } from "../../session/language.ts";
import { describePrograms } from "../programs.ts";
import { functionPage } from "./function_page.ts";
import { libraryPage } from "./library_page.ts";
import { type Blocks, code, pageText, table } from "./markdown.ts";
import { programPage } from "./program_page.ts";
import { controlPage, pageOfPromiseType, promisePages } from "./promise_pages.ts";

export const REFERENCE = `${import.meta.dirname}/../../../docs/reference`;

function indexPage(): Blocks {
  const link = (type: string) => `[${code(type)}](${pageOfPromiseType(type)}#${type})`;
  return [
    "# Reference",
    "These pages are written by `deno task reference` from the declarations that validate policy. " +
    "[The language](../language.md) explains how the parts fit together.",
    ...table(["Page", "Content"], [
      ["[In every bundle](common.md)", "The attributes of every promise; variables, classes and reports"],
      ["[Control bodies](control.md)", "The settings of each program"],
      ["[Functions](functions.md)", "Arguments, results and examples"],
      ["[The standard library](library.md)", "Its bodies and bundles"],
      ["[Programs](programs.md)", "Their flags"],
      ["[3.0 or 3.21](compat-3.0.md)", "What `--compat 3.0` changes"],
    ]),
    "## Promise types",
    ...table(
      ["Bundle", "Promise types, in the order of evaluation"],
      [...BUNDLE_TYPES].map(([bundle, types]) => [code(bundle), types.map(link).join(", ")]),
    ),
    "A boolean is `true`, `yes` or `on`, or else `false`, `no` or `off`. " +
    "`cf-promises --syntax-description=json` prints the exact range of each value.",
    "## Limits",
    "Runaway input ends in an error that names one of these.",
    ...table(
      ["Limit on", "Value"],
      (Object.keys(LIMITS) as Limit[]).map((
        limit,
      ) => [limitWords(limit), LIMITS[limit].toLocaleString("en-US")]),
    ),
  ];
}

function conflictPage(): Blocks {
  return [
    "# 3.0 or 3.21",
    "Where the CFEngine 3.0 manual and CFEngine 3.21 give the same words different meanings, Troth follows 3.21. " +
    `\`--compat 3.0\`, or \`compatibility => "3.0"\` in common control, selects the manual's. This is all that it changes.`,
    ...table(
      ["By default", "With 3.0"],
      Object.values(CONFLICTS).map(({ modern, manual }) => [modern, manual]),
    ),
  ];
}

/** The text of each page, by its file name. */
export async function referencePages(): Promise<Map<string, string>> {
  const pages: [string, Blocks][] = [
    ["README.md", indexPage()],
    ...promisePages(LANGUAGE),
    ["compat-3.0.md", conflictPage()],
    ["control.md", controlPage(LANGUAGE)],
    ["functions.md", functionPage(LANGUAGE.functions)],
    ["library.md", libraryPage()],
    ["programs.md", programPage(await describePrograms())],
  ];
  return new Map(pages.map(([name, blocks]) => [name, pageText(blocks)]));
}
