import assert from "node:assert/strict";
import { createSocket } from "node:dgram";
import { once } from "node:events";
import { sendToRemoteSyslog } from "./syslog.ts";

Deno.test("sendToRemoteSyslog: sends one packet with facility and priority", async () => {
  const server = createSocket("udp4").bind(0, "127.0.0.1");
  await once(server, "listening");
  sendToRemoteSyslog(
    { host: "127.0.0.1", port: server.address().port },
    "LOG_LOCAL1",
    "error",
    "cf-agent",
    "100%s",
  );
  const [packet] = await once(server, "message");
  server.close();
  assert.match(String(packet), /^<139>\w{3} [ \d]\d [\d:]{8} \S+ cf-agent\[\d+\]: 100%s$/);
});
