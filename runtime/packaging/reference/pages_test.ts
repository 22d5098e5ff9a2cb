import assert from "node:assert/strict";
import { filesBelow, ifPresent } from "../tree.ts";
import { libraryFiles } from "./library_page.ts";
import { table } from "./markdown.ts";
import { REFERENCE, referencePages } from "./pages.ts";

Deno.test("reference: docs/reference is up to date", async () => {
  const pages = await referencePages();
  const saved = [...filesBelow(REFERENCE)].map((path) => path.slice(REFERENCE.length + 1));
  const stale = [...new Set([...pages.keys(), ...saved])].filter((name) =>
    ifPresent(() => Deno.readTextFileSync(`${REFERENCE}/${name}`)) !== pages.get(name)
  );
  assert.ok(stale.length === 0, `Stale in docs/reference: ${stale.join(", ")}. Run: deno task reference`);
});

Deno.test("reference: each item of the library has a comment to describe it", () => {
  const items = libraryFiles().flatMap(({ items }) => items);
  assert.deepEqual(items.find(({ name }) => name === "og"), {
    kind: "body perms",
    name: "og",
    parameters: ["u", "g"],
    doc: "The owner `u` and the group `g`.",
  });
  assert.deepEqual(items.filter(({ doc }) => !doc.endsWith(".")), []);
});

Deno.test("reference: bars and angle brackets survive in a table", () => {
  assert.deepEqual(table(["A"], [["`a|<b>` or <c>"]]), ["| A |\n| --- |\n| `a\\|<b>` or &lt;c> |"]);
});
