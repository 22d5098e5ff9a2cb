import assert from "node:assert/strict";
import { digestAt, expirePeers, intermittency, listPeers, recordContacts } from "./last_seen.ts";
import { State } from "./state.ts";

const START = 1_800_000_000;
const HOUR = 3600;

function withContacts(times, test) {
  const directory = Deno.makeTempDirSync();
  const state = new State(`${directory}/state.db`);
  try {
    const contact = { digest: "MD5=a", direction: "incoming", address: "10.0.0.1" };
    recordContacts(state, times.map((time) => ({ ...contact, seenAt: START + time })));
    test(listPeers(state)[0], state);
  } finally {
    state.close();
    Deno.removeSync(directory, { recursive: true });
  }
}

const every = (hours, count) => Array.from({ length: count }, (_, i) => i * hours * HOUR);

Deno.test("last seen: a new gap weighs 0.3 in the mean and the variance", () =>
  withContacts([0, 100], (peer, state) => {
    assert.deepEqual([peer.seenAt, peer.meanGap, peer.gapVariance], [START + 100, 30, 0.3 * 70 ** 2]);
    assert.equal(digestAt(state, "10.0.0.1"), "MD5=a");
    expirePeers(state, START + 100);
    assert.equal(listPeers(state).length, 1);
    expirePeers(state, START + 101);
    assert.equal(listPeers(state).length, 0);
  }));

Deno.test("intermittency: grows with the silences of the past week alone", () => {
  const score = (expected) => (peer) => assert.equal(intermittency(peer, peer.seenAt).toFixed(2), expected);
  withContacts(every(0.5, 400), score("0.00"));
  withContacts(every(24, 9), score((Math.log(24) / Math.log(168)).toFixed(2)));
  withContacts([...every(0.5, 400), 1000 * HOUR], score("1.00"));
});
