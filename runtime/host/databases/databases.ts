import type { SqlAccount } from "../sql_server.ts";
import { BlockingSql, type SqlProduct } from "./blocking_sql.ts";
import { Catalogue } from "./catalogue.ts";

export type CatalogueView = Pick<Catalogue, "hasDatabase" | "columnsOf" | "isSameColumn" | "hasType">;

export interface DatabasesView extends Pick<Databases, "disconnect" | "stop"> {
  catalogue(product: SqlProduct, account: SqlAccount): CatalogueView;
}

/** The SQL servers that this host talks to, over one worker. */
export class Databases {
  private readonly sql = new BlockingSql();

  catalogue(product: SqlProduct, account: SqlAccount): Catalogue {
    return new Catalogue(this.sql, product, account);
  }

  disconnect(): void {
    this.sql.disconnect();
  }

  stop(): void {
    this.sql.stop();
  }
}
