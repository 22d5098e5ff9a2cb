import assert from "node:assert/strict";
import { rememberedByText } from "./remembered.ts";

Deno.test("rememberedByText: gives each text's own answer, and works it out again only after making room", () => {
  const seen = [];
  const doubled = rememberedByText(2, (text) => (seen.push(text), text + text));
  assert.deepEqual([..."abacca"].map(doubled), ["aa", "bb", "aa", "cc", "cc", "aa"]);
  assert.deepEqual(seen, [..."abca"]);
});
