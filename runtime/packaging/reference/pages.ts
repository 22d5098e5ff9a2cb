/** docs/reference, from the declarations that the programs themselves run on. */
import { type Limit, LIMITS, limitWords } from "../../base/limits.ts";
import { allAttributes } from "../../language/attribute_list.ts";
import { type Difference, DIFFERENCES, meaningUnder, RELEASE_NAMES } from "../../language/releases.ts";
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
      ["[Ignored attributes](ignored.md)", "Those that are valid but have no effect, and why"],
      ["[Releases](releases.md)", "What `--compat` changes"],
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

function releasePage(): Blocks {
  const rows = Object.values<Difference>(DIFFERENCES).flatMap((difference) =>
    [...Map.groupBy([undefined, ...RELEASE_NAMES], (name) => meaningUnder(difference, name)[1])]
      .map(([doc, names]) => [doc, names.map((name) => name ?? "none named").join(", ")])
  );
  return [
    "# Releases",
    "CFEngine's releases give some words different meanings. Besides the functions and attributes that are marked " +
    "as since a release, this is all that [naming one](../compatibility.md#choosing-a-release) changes.",
    ...table(["Behaviour", "Under"], rows),
  ];
}

function ignoredPage(): Blocks {
  const rows = allAttributes(LANGUAGE).flatMap(({ owner, name, kind: { ignored } }) =>
    ignored === undefined ? [] : [[code(name), code(owner), ignored]]
  );
  return [
    "# Ignored attributes",
    "These attributes are validated and have no effect. `cf-promises` prints a note where one is used, unless it " +
    'asks for what happens in any case, as `encrypt => "true"` does. The note fails no validation, and the agent ' +
    "never prints it. Every other attribute is acted on.",
    ...table(["Attribute", "In", "Reason"], rows),
  ];
}

/** The text of each page, by its file name. */
export async function referencePages(): Promise<Map<string, string>> {
  const pages: [string, Blocks][] = [
    ["README.md", indexPage()],
    ...promisePages(LANGUAGE),
    ["releases.md", releasePage()],
    ["ignored.md", ignoredPage()],
    ["control.md", controlPage(LANGUAGE)],
    ["functions.md", functionPage(LANGUAGE.functions)],
    ["library.md", libraryPage()],
    ["programs.md", programPage(await describePrograms())],
  ];
  return new Map(pages.map(([name, blocks]) => [name, pageText(blocks)]));
}
