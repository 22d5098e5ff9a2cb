import assert from "node:assert/strict";
import fc from "fast-check";
import { filesBelow } from "../packaging/tree.ts";
import { fromBytes } from "../base/bytes.ts";
import { parsePolicy, skimPolicy } from "./parser.ts";
import { SkimmedBody, SkimmedPromise } from "./skimmed_nodes.ts";

const sourceOf = (text) => ({ path: "p.cf", absolutePath: "/p.cf", text });

/** Reads the last part first, since a skimmed part must not depend on those before it. */
function contentOf({ bundles, bodies }) {
  const head = ({ kind, namespace, type, name, parameters, start, end }) => (
    { kind, namespace, type, name, parameters, start, end }
  );
  return {
    bodies: bodies.toReversed().map((body) => [head(body), body.assignments]),
    bundles: bundles.toReversed().map((bundle) => [
      head(bundle),
      bundle.sections.map(({ type, promises }) => [
        type,
        promises.toReversed().map((node) => [node.assignments, node.promisee, node.promiser, node.guard]),
      ]),
    ]),
  };
}

function assertSkimsAlike(text) {
  const diagnostics = [];
  const parsed = parsePolicy(sourceOf(text), diagnostics);
  assert.deepEqual(diagnostics, []);
  assert.deepEqual(contentOf(skimPolicy(sourceOf(text))), contentOf(parsed));
}

Deno.test("skimPolicy: puts off promises and bodies, but not control bodies nor what holds a macro", () => {
  const { bundles: [{ sections: [{ promises }] }], bodies } = skimPolicy(sourceOf(`
    body file control { namespace => "n"; }
    body action plain { any:: ifelapsed => "1"; }
    body action versioned {\n@if minimum_version(3.1)\n ifelapsed => "1";\n@endif\n}
    bundle agent a { reports: "$(x)":: "one" if => "n:c"; "two"\n@if feature(none)\n if => "c"\n@endif\n; }`));
  assert.deepEqual(bodies.map((body) => body instanceof SkimmedBody), [false, true, false]);
  assert.deepEqual(promises.map((promise) => promise instanceof SkimmedPromise), [true, false]);
});

Deno.test("skimPolicy: gives the tree that parsePolicy does, of all shipped policy", () => {
  const paths = [...filesBelow(`${import.meta.dirname}/../../policies`)].filter((path) =>
    path.endsWith(".cf")
  );
  assert.ok(paths.length > 20);
  for (const path of paths) assertSkimsAlike(fromBytes(Deno.readFileSync(path)));
});

const joined = (...parts) => fc.tuple(...parts).map((texts) => texts.join(""));
const many = (part, separator = "") => fc.array(part, { maxLength: 4 }).map((texts) => texts.join(separator));
const just = fc.constant;
const gap = fc.constantFrom(
  " ",
  "\n",
  " # it's \"; } :: =>\n",
  '\n@if minimum_version(99)\n; } "\n@endif\n',
  "\n@if minimum_version(1)\n@else\n' ;\n@endif\n",
);
const string = fc.constantFrom(
  '"a"',
  '";}"',
  '"\\";"',
  '"\\\\"',
  "'#\\';'",
  "`\\`",
  '"::"',
  '"\n@if feature(none)\n"',
  `"${"\\\\".repeat(120)};"`,
);
const scalar = fc.oneof(string, fc.constantFrom("n:word", "$(a})", "@{list}", "\n@(list)", "${a[$(b)]}"));
const value = fc.oneof(
  scalar,
  joined(just("{"), many(joined(scalar, gap), ","), just("}")),
  joined(just("n:call("), many(scalar, ","), just(")")),
  just(`{ ${'"item",'.repeat(120)} }`),
);
const assignment = joined(just("name"), gap, just("=>"), gap, value, gap);
const guard = fc.oneof(fc.constantFrom("a.!n:b::", "(a|b)::"), joined(string, gap, just("::")));
const promise = joined(string, gap, fc.constantFrom("", '-> { ";" } '), many(assignment, ","), just(";"));
const section = joined(just("vars: "), many(joined(fc.oneof(guard, promise), gap)));
const block = fc.oneof(
  joined(just("bundle agent b {"), gap, many(section), just("}"), gap),
  joined(
    just("body action a(p) {"),
    gap,
    many(joined(fc.oneof(guard, joined(assignment, just(";"))), gap)),
    just("}"),
    gap,
  ),
);

Deno.test("skimPolicy: is not misled by punctuation in strings, comments, references or hidden text", () => {
  fc.assert(fc.property(many(block), assertSkimsAlike), { seed: 1, numRuns: 1000 });
});
