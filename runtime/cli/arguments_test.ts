import assert from "node:assert/strict";
import { Arguments } from "./arguments.ts";

const FLAGS = {
  file: { short: "f", value: "FILE", doc: "" },
  define: { short: "D", value: "CLASSES", doc: "" },
  "dry-run": { short: "n", doc: "" },
  "no-lock": { short: "K", doc: "" },
  show: { value: "REGEX", optionalValue: true, doc: "" },
};

Deno.test("Arguments: reads clusters, attached values, abbreviations and operands", () => {
  const args = new Arguments(FLAGS, ["-Knf", "a.cf", "-Da,b", "--def=c", "--show", "operand", "--", "-n"]);
  assert.deepEqual([args.has("no-lock"), args.has("dry-run"), args.value("file")], [true, true, "a.cf"]);
  assert.deepEqual([args.list("define"), args.value("show"), args.operands], [["a", "b", "c"], "", [
    "operand",
    "-n",
  ]]);
});

Deno.test("Arguments: a wrong flag is named, with the nearest right one", () => {
  assert.throws(
    () => new Arguments(FLAGS, ["--dryrun"]),
    /unknown option '--dryrun'; did you mean '--dry-run'\?/,
  );
  assert.throws(() => new Arguments(FLAGS, ["--d"]), /could be --define or --dry-run/);
  assert.throws(() => new Arguments(FLAGS, ["-f"]), /--file needs a value/);
  assert.throws(() => new Arguments(FLAGS, ["--no-lock=1"]), /takes no value/);
});
