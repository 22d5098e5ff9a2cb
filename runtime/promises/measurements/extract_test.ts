import assert from "node:assert/strict";
import { Scratch } from "../../../tests/support/scratch.ts";
import { readAllLines } from "../../host/files/growing_file.ts";
import { openFileSystem } from "../../host/files/open.ts";
import { Extraction } from "./extract.ts";

Deno.test("Extraction: a file of several batches, without a last newline, reads as a whole", () => {
  using scratch = new Scratch();
  const path = scratch.write("log", Array.from({ length: 20_000 }, (_, i) => `took ${i + 1}`).join("\n"));
  const readingOf = (data_type, match) => {
    const extraction = new Extraction({
      data_type,
      match_value: { extraction_regex: "took (.*)", ...match },
    });
    readAllLines(openFileSystem(), path, (lines) => extraction.add(lines));
    return extraction.reading();
  };
  assert.equal(readingOf("counter", { select_line_matching: ".*000" }), 20);
  assert.equal(readingOf("string", { select_line_number: 19_000 }), "19000");
  assert.deepEqual(readingOf("slist", { select_line_matching: ".*0000" }), ["10000", "20000"]);
  assert.deepEqual(
    ["first", "last", "sum", "average"].map((policy) =>
      readingOf("real", { select_multiline_policy: policy })
    ),
    [1, 20_000, 200_010_000, 10_000.5],
  );
});
