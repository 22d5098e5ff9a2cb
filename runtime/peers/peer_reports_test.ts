import assert from "node:assert/strict";
import { capturingLog, Scratch } from "../../tests/support/scratch.ts";
import { workDirectories } from "../host/directories.ts";
import { openHost } from "../host/host.ts";
import { openState } from "../session/session.ts";
import { recordContacts } from "../state/last_seen.ts";

/** For each peer, how many hours ago each contact was. */
const HISTORY = {
  "127.0.0.1": Array.from({ length: 400 }, (_, i) => (399 - i) / 2),
  "127.0.0.2": [33, 32, 31, 30],
  "127.0.0.3": [200],
};

function reportsWithPeers(promises, control = "") {
  using scratch = new Scratch();
  const host = openHost(workDirectories(scratch.work));
  const state = openState(host, capturingLog());
  for (const [address, hours] of Object.entries(HISTORY)) {
    const contact = { digest: `MD5=${address.at(-1)}`, direction: "incoming", address };
    recordContacts(state, hours.map((ago) => ({ ...contact, seenAt: host.now() - ago * 3600 })));
  }
  state.close();
  return scratch.run(`${control} bundle agent main { ${promises} }`).reports;
}

const addressesIn = (reports) => reports.slice(1).map((line) => /\(([\d.]+), incoming\)/.exec(line)[1]);

Deno.test("reports: lastseen lists the peers that are silent for too long, or against their habit", () => {
  const reports = reportsWithPeers('reports: "late" lastseen => "24";');
  assert.equal(reports[0], "late");
  assert.match(reports[1], /127.0.0.2, incoming\) was last seen .*, 30.00 hours ago; its usual gap is 0.66/);
  assert.deepEqual(addressesIn(reports), ["127.0.0.2"]);
  assert.deepEqual(addressesIn(reportsWithPeers('reports: "x" lastseen => "31";')), []);
  assert.deepEqual(addressesIn(reportsWithPeers('reports: "x" lastseen => "0";')), ["127.0.0.2"]);
});

Deno.test("reports: intermittency lists erratic peers, and friend_pattern narrows the list", () => {
  assert.deepEqual(addressesIn(reportsWithPeers('reports: "x" intermittency => "0.5";')), ["127.0.0.2"]);
  assert.deepEqual(
    addressesIn(reportsWithPeers('reports: "x" intermittency => "0.5", friend_pattern => "10.*";')),
    [],
  );
});

Deno.test("hostsseen: splits the remembered peers at the horizon", () => {
  const seen = (call, control) =>
    reportsWithPeers(`vars: "h" slist => hostsseen(${call}); reports: "$(h)";`, control);
  assert.deepEqual(seen("24, lastseen, name"), ["localhost"]);
  assert.deepEqual(seen("48, lastseen, hostkey"), ["MD5=1", "MD5=2"]);
  assert.deepEqual(seen("24, notseen, address"), ["127.0.0.2"]);
  const inDays = 'body agent control { lastseenexpireafter => "9"; }';
  assert.deepEqual(seen("24, notseen, address", inDays), ["127.0.0.2", "127.0.0.3"]);
  assert.deepEqual(seen("24, notseen, address", 'body common control { lastseenexpireafter => "60"; }'), []);
});
