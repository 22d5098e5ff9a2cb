import assert from "node:assert/strict";
import { Scratch } from "../../tests/support/scratch.ts";
import { listPersistentClasses, persistClass } from "./persistent_classes.ts";
import { State } from "./state.ts";

Deno.test("persistent classes: outlast a small step back of the clock, but not a large one", () => {
  using scratch = new Scratch();
  const state = new State(scratch.path("db"));
  const paused = { name: "paused", expiresAt: 90_600, tags: ["mine"] };
  persistClass(state, paused, "absolute", 90_000);
  assert.deepEqual(listPersistentClasses(state, 89_990), [paused]);
  assert.deepEqual(listPersistentClasses(state, 5000), []);
  persistClass(state, { ...paused, expiresAt: 5600 }, "absolute", 5000);
  persistClass(state, { ...paused, expiresAt: 5700 }, "absolute", 5100);
  assert.deepEqual(listPersistentClasses(state, 5200), [{ ...paused, expiresAt: 5600 }]);
  state.close();
});
