import assert from "node:assert/strict";
import { editedOnce, repaired } from "../../../tests/support/editing.ts";

const PROMISE = `field_edits: "a.*" edit_field => field;`;
const LIST = `value_separator => ",";`;

function field(number, operation, value, more = "", separator = ":") {
  return {
    bodies: `body edit_field field { field_separator => "${separator}"; select_field => "${number}";
      field_operation => "${operation}"; field_value => "${value}"; ${more} }`,
  };
}

Deno.test("field_edits: sets or clears a field of the matching lines", () => {
  assert.equal(repaired("a:b:c\nz:b\n", PROMISE, field(2, "set", "x")), "a:x:c\nz:b\n");
  assert.equal(
    repaired("a:b:c\n", PROMISE, field(2, "set", "x", `start_fields_from_zero => "true";`)),
    "a:b:x\n",
  );
  assert.equal(
    repaired("a:b:c\n", PROMISE, field(2, "delete", "b", `allow_blank_fields => "true";`)),
    "a::c\n",
  );
  assert.equal(repaired("a  b\tc\n", PROMISE, field(2, "set", "x", "", "\\s+")), "a  x  c\n");
});

Deno.test("field_edits: edits the values of a list", () => {
  const results = [["append", "d"], ["prepend", "d"], ["alphanum", "d"], ["delete", "m"], ["set", "d"], [
    "append",
    "x,y",
  ]]
    .map(([operation, value]) =>
      repaired("a:m,c\\,e,m:z\n", PROMISE, field(2, operation, value, LIST)).split(":")[1]
    );
  assert.deepEqual(results, ["m,c\\,e,m,d", "d,m,c\\,e,m", "c\\,e,d,m,m", "c\\,e", "d", "m,c\\,e,m,x,y"]);
});

Deno.test("field_edits: counts blank fields and adds missing ones only when allowed", () => {
  assert.equal(repaired("a::b\n", PROMISE, field(2, "set", "x")), "a:x\n");
  assert.equal(
    repaired(
      "a:b\n",
      PROMISE,
      field(4, "set", "x", `extend_fields => "true"; allow_blank_fields => "true";`),
    ),
    "a:b::x\n",
  );
  const { content, output } = editedOnce("a:b\n", PROMISE, field(4, "set", "x"));
  assert.equal(content, "a:b\n");
  assert.match(output, /has only 2 fields, but there is a promise for field 4/);
});

Deno.test("field_edits: fails without a matching line or a separator", () => {
  assert.match(editedOnce("b:c\n", PROMISE, field(1, "set", "x")).output, /No matched line/);
  assert.match(
    editedOnce("abc\n", PROMISE, field(1, "set", "x")).output,
    /no fields found by promised pattern ':'/,
  );
});
