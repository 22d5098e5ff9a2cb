/** Holds the connections of `BlockingSql`, whose own thread cannot wait for a socket. */
import { messageOf } from "../../base/errors.ts";
import { Mailbox } from "../processes/mailbox.ts";
import { connectAs, type SqlServer } from "../sql_server.ts";
import type { SqlReply, SqlRequest } from "./blocking_sql.ts";

const connections = new Map<string, SqlServer>();

async function answer(request: SqlRequest): Promise<unknown[]> {
  if (request.kind === "disconnect") {
    for (const connection of connections.values()) await connection[Symbol.asyncDispose]();
    connections.clear();
    return [];
  }
  const key = JSON.stringify([request.product, request.account]);
  if (!connections.has(key)) connections.set(key, await connectAs(request.product, request.account));
  return connections.get(key)!.query(request.sql, ...request.parameters);
}

addEventListener("message", async (event) => {
  const { request, memory } =
    (event as MessageEvent<{ request: SqlRequest; memory: SharedArrayBuffer }>).data;
  const reply = await answer(request).then((rows) => ({ rows }), (error) => ({ failure: messageOf(error) }));
  await new Mailbox<SqlReply>(memory).put(reply);
});
