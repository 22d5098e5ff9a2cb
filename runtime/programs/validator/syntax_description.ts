/** The whole language as JSON, in the shape of 3.21's `--syntax-description`. */
import { type Json, toJson } from "../../base/json.ts";
import { hasWord, type Release, releaseOf } from "../../language/releases.ts";
import type { Attributes, BodyType, Kind } from "../../language/schema.ts";
import {
  bodyTypesOf,
  BUNDLE_TYPES,
  type FunctionSchema,
  type Vocabulary,
} from "../../language/vocabulary.ts";

const NORMAL = "normal";
const OF_EVERY_EDIT = new Set(["select_region", "select_xpath", "build_xpath"]);
const OF_EVERY_BODY = {
  inherit_from: { type: "body", range: "" },
  meta: { type: "slist", range: "" },
} as const;

function described(
  attributes: Readonly<Record<string, Pick<Kind, "type" | "range" | "aliases" | "deprecated" | "since">>>,
  visibility: string,
  release: Release,
): [string, unknown][] {
  return Object.entries(attributes).filter(([, kind]) => hasWord(release, kind)).flatMap((
    [name, { type, range, aliases = [], deprecated }],
  ) =>
    [name, ...aliases].map((attribute): [string, unknown] => [
      attribute,
      {
        attribute,
        type,
        range: type === "body" || type === "bundle" ? undefined : range,
        status: deprecated ? "deprecated" : NORMAL,
        visibility: OF_EVERY_EDIT.has(name) ? "bundle" : visibility,
      },
    ])
  );
}

function describeBody(
  { name, attributes }: BodyType,
  further: typeof OF_EVERY_BODY | Attributes,
  release: Release,
): [string, unknown] {
  return [name, {
    attributes: new Map(described({ ...attributes, ...further }, "body", release)),
    status: NORMAL,
  }];
}

function describeFunction(
  { params, rest, returns, cached = false, category, deprecated }: FunctionSchema,
  release: Release,
): unknown {
  return {
    parameters: params.filter((param) => hasWord(release, param)).map(({ doc, range, type }) => ({
      description: doc,
      range,
      type,
    })),
    returnType: returns,
    variadic: rest !== undefined || params.some((param) => param.optional),
    collecting: [...params, rest].some((param) => param?.collects),
    cached,
    category,
    status: deprecated ? "deprecated" : NORMAL,
  };
}

export function syntaxDescription(vocabulary: Vocabulary, release = releaseOf(undefined)): Json {
  const { promiseTypes, controlBodies, functions, commonAttributes } = vocabulary;
  const common = described(commonAttributes, "global", release);
  return toJson({
    bundleTypes: new Map(
      [...BUNDLE_TYPES].map(([name, promiseTypes]) => [name, { promiseTypes, status: NORMAL }]),
    ),
    promiseTypes: new Map([...promiseTypes].map(([name, { attributes }]) => [
      name,
      { attributes: new Map([...common, ...described(attributes, "promiseType", release)]), status: NORMAL },
    ])),
    bodyTypes: new Map([
      ...[...bodyTypesOf(vocabulary).values()].filter((type) => hasWord(release, type)).map((type) =>
        describeBody(type, OF_EVERY_BODY, release)
      ),
      ...[...controlBodies.values()].filter(({ name }) => name !== "promise").map((type) =>
        describeBody(type, {}, release)
      ),
    ]),
    functions: new Map(
      [...functions].filter(([, schema]) => hasWord(release, schema)).map((
        [name, schema],
      ) => [name, describeFunction(schema, release)]),
    ),
  });
}
