/** SQL for synchronous callers: a worker talks to the server while this thread waits. */
import { Failure } from "../../base/errors.ts";
import { workerUrl } from "../../base/libraries.ts";
import { Mailbox } from "../processes/mailbox.ts";
import type { SqlAccount, SqlParameter } from "../sql_server.ts";

export type SqlProduct = "PostgreSQL" | "MySQL";

export type SqlRequest =
  | { kind: "query"; product: SqlProduct; account: SqlAccount; sql: string; parameters: SqlParameter[] }
  | { kind: "disconnect" };

export type SqlReply = { rows: unknown[] } | { failure: string };

/** Longer than the worker's own limits for connecting and for a query. */
const REPLY_SECONDS = 180;

export class BlockingSql {
  private link: { worker: Worker; replies: Mailbox<SqlReply> } | undefined;

  query<Row>(product: SqlProduct, account: SqlAccount, sql: string, ...parameters: SqlParameter[]): Row[] {
    return this.send({ kind: "query", product, account, sql, parameters }) as Row[];
  }

  disconnect(): void {
    if (this.link) this.send({ kind: "disconnect" });
  }

  stop(): void {
    this.link?.worker.terminate();
    this.link = undefined;
  }

  private send(request: SqlRequest): unknown[] {
    const { worker, replies } = this.link ??= {
      worker: new Worker(workerUrl("sql_worker", import.meta.url), { type: "module" }),
      replies: new Mailbox(),
    };
    worker.postMessage({ request, memory: replies.memory });
    const reply = replies.take(REPLY_SECONDS * 1000);
    if (reply && "rows" in reply) return reply.rows;
    // A late reply must not be taken for the next one's.
    if (!reply) this.stop();
    throw new Failure(reply?.failure ?? `The database server did not answer within ${REPLY_SECONDS} seconds`);
  }
}
