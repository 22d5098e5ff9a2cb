import assert from "node:assert/strict";
import { Scratch } from "../../../tests/support/scratch.ts";
import { encodeText } from "../../base/bytes.ts";

const MARKER = "work/masterfiles/cf_promises_validated";

Deno.test("a hub's agent marks its masterfiles when, and only when, they are new and valid", () => {
  using hub = new Scratch();
  const publish = (text) => (hub.write("work/masterfiles/promises.cf", text), text);
  const first = publish("bundle agent main {}");
  hub.run(first, { mode: "dry-run" });
  hub.run(first, { file: hub.write("other.cf", first) });
  assert.equal(hub.exists(MARKER), false);

  hub.run(first);
  const marker = hub.read(MARKER).replace(/"timestamp": \d+/, '"timestamp": 1');
  hub.write(MARKER, marker);
  hub.run(first);
  const broken = publish("nonsense");
  for (const inputs of [first, broken]) hub.run(inputs);
  assert.equal(hub.read(MARKER), marker);

  hub.run(publish("bundle agent main { }"));
  const second = hub.read(MARKER);
  assert.notEqual(second, marker);
  hub.write("work/masterfiles/data.json", "{}");
  hub.run("bundle agent main { }");
  assert.notEqual(hub.read(MARKER), second);
});

Deno.test("a hub's agent marks masterfiles that were saved with a byte-order mark or CRLF", () => {
  for (const text of ["\ufeffbundle agent main {}\n", "bundle agent main {\r\n}\r\n"]) {
    using hub = new Scratch();
    hub.write("work/masterfiles/promises.cf", encodeText(text));
    assert.equal(hub.run(text).status, "completed");
    assert.equal(hub.exists(MARKER), true, JSON.stringify(text));
  }
});
