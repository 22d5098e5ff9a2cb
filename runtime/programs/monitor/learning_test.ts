import assert from "node:assert/strict";
import { meanShare, simulateWeeks } from "../../../tests/support/simulation.ts";
import { learn, usableForgetRate } from "./learning.ts";
import { slotAt, slotName } from "./week.ts";

const learner = { forgetRate: 0.6, random: () => 0.99 };
const known = { mean: 100, variance: 24 };
const memoryAt = (samples, more = {}) => ({ samples, local: known, recent: [100], leapLimit: null, ...more });
const verdictsOn = (value, weekly = known) =>
  learn(value, weekly, memoryAt(9000, { local: weekly }), learner).verdicts;

Deno.test("learn: grades a value by its distance from both means", () => {
  assert.deepEqual(verdictsOn(107, { mean: 100, variance: 99 }), ["high_normal"]);
  assert.deepEqual(verdictsOn(107), ["high_dev1"]);
  assert.deepEqual(verdictsOn(89), ["low_dev1", "low_dev2"]);
  assert.deepEqual(verdictsOn(116), ["high_dev1", "high_dev2", "high_anomaly"]);
  assert.deepEqual(verdictsOn(104), []);
  assert.deepEqual(verdictsOn(104, { mean: 100, variance: 1 }), ["high_microanomaly"]);
  assert.deepEqual(verdictsOn(500, { mean: 100, variance: 0 }), []);
});

Deno.test("learn: a new value weighs the forget rate for two weeks, and its complement after them", () => {
  assert.deepEqual(learn(110, known, memoryAt(4031), learner).weekly, { mean: 106, variance: 69.6 });
  assert.deepEqual(learn(110, known, memoryAt(4032), learner).weekly, { mean: 104, variance: 54.4 });
  assert.deepEqual([0.05, 0.7, 0.95, undefined].map(usableForgetRate), [0.6, 0.7, 0.6, 0.6]);
});

Deno.test("learn: a wild value is reported, but learned only in part or not at all", () => {
  const absurd = learn(200_000, known, memoryAt(9000), learner);
  assert.equal(absurd.weekly.mean, 100);
  assert.ok(absurd.verdicts.includes("high_anomaly"));
  const damped = learn(1000, known, memoryAt(9000), { ...learner, random: () => 0.1 });
  assert.equal(damped.weekly.mean.toFixed(2), (100 + 0.4 * 2 * Math.sqrt(48)).toFixed(2));
  assert.equal(
    learn(260_000, { mean: 250_000, variance: 1e8 }, memoryAt(9000), learner).weekly.mean,
    254_000,
  );
});

Deno.test("learn: a jump from a flat line is a leap, and a drop is not", () => {
  let memory;
  for (let i = 0; i < 10; i++) memory = learn(50, undefined, memory, learner).memory;
  assert.deepEqual([57, 55, 0].map((value) => learn(value, undefined, memory, learner).verdicts), [
    ["high_ldt"],
    [],
    [],
  ]);
});

Deno.test("learn: fills a histogram only after four weeks", () => {
  const binAt = (samples) => learn(105, { mean: 100, variance: 25 }, memoryAt(samples), learner).bin;
  assert.deepEqual([binAt(8064), binAt(8065)], [undefined, 48]);
});

Deno.test("learn: over simulated weeks, spikes raise their class and noise rarely does", () => {
  for (const [sigma, limit] of [[2, 0.005], [10, 0.02]]) {
    const weeks = simulateWeeks(6, sigma).slice(1);
    assert.ok(meanShare(weeks, "anomaly") < limit);
    assert.ok(meanShare(weeks, "spikes") > 0.99);
  }
});

Deno.test("slotAt: counts five minutes of local time from Monday", () => {
  const slotOf = (...time) => slotAt(new Date(2024, 0, ...time).getTime() / 1000);
  assert.equal(slotName(slotOf(1, 9, 7)), "Mon:Hr09:Min05_10");
  assert.deepEqual([slotOf(7, 23, 59), slotName(2015)], [2015, "Sun:Hr23:Min55_00"]);
});
