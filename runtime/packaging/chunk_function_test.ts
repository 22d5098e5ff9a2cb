import assert from "node:assert/strict";
import { asFunction } from "./chunk_function.ts";

Deno.test("asFunction: links imports and exports, and leaves text that looks like them", () => {
  const text = 'import{x}from"node:os";import("./no.js");import.meta.url';
  const { needs, code } = asFunction(
    `import{a as b}from"./one.js";var t='${text}';import defer*as n from"node:sqlite";` +
      'var r=[b,n.a,import("./two.js").a,import.meta.url];export{r as results,t};',
  );
  assert.deepEqual(needs, ["one"]);
  assert.deepEqual(eval(code)((name) => ({ a: name }), { url: "here" }), {
    results: ["one", "node:sqlite", "two", "here"],
    t: text,
  });
});

Deno.test("asFunction: refuses a form that it does not know", () => {
  for (const module of ["export default 1;", "export const a=1;", 'import a from"./b.js";', 'import"pg";']) {
    assert.throws(() => asFunction(module), /the linker cannot handle: ./);
  }
});
