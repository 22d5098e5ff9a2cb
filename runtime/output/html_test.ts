import assert from "node:assert/strict";
import { markup } from "./html.ts";

Deno.test("markup: escapes values, but not the markup among them", () => {
  assert.equal(markup`<p>${["<&", markup`<br>`, false, 0]}</p>`.source, "<p>&lt;&amp;<br>0</p>");
});
