/** Fills a new state database from CFEngine's, which are only read. */
import type { DatabaseSync, StatementSync } from "node:sqlite";
import { Failure } from "../../base/errors.ts";
import { joinPath } from "../../base/paths.ts";
import { addIfNew } from "../../base/sets.ts";
import type { FileReader } from "../../host/files/file_system.ts";
import type { StateWriter } from "../access.ts";
import type { FormerDatabase } from "./former_databases.ts";
import { lmdbRecords } from "./lmdb.ts";
import { IMPORTERS } from "./records.ts";

export interface InheritanceOptions {
  readonly files: FileReader;
  readonly folder: string;
  readonly names: readonly FormerDatabase[];
  /** Gives a database in memory that has the tables and no rows. */
  openEmpty(): DatabaseSync;
  warn?(message: string): void;
}

function statementsOf(database: DatabaseSync): (sql: string) => StatementSync {
  const statements = new Map<string, StatementSync>();
  return (sql) => statements.get(sql) ?? statements.set(sql, database.prepare(sql)).get(sql)!;
}

export class Inheritance {
  /** Answers queries until something is written, so that looking, as a dry run does, leaves no file. */
  #preview:
    | { database: DatabaseSync; prepared: (sql: string) => StatementSync; has: Set<FormerDatabase> }
    | undefined;
  readonly #warnedOf = new Set<FormerDatabase>();

  constructor(private readonly options: InheritanceOptions) {}

  /** Only the files that the query is about are read: most runs never ask for the baseline. */
  previewed(sql: string): StatementSync {
    if (!this.#preview) {
      const database = this.options.openEmpty();
      this.#preview = { database, prepared: statementsOf(database), has: new Set() };
    }
    const { database, prepared, has } = this.#preview;
    for (const name of this.options.names) {
      if (!IMPORTERS[name].tables.test(sql) || !addIfNew(has, name)) continue;
      database.exec("BEGIN");
      this.#import(name, database);
      database.exec("COMMIT");
    }
    return prepared(sql);
  }

  /** For the transaction that makes the tables, so that the import is never half done. Names what came over. */
  fill(database: DatabaseSync): string[] {
    this.closePreview();
    return this.options.names.filter((name) => this.#import(name, database)).map((name) =>
      IMPORTERS[name].subject
    );
  }

  closePreview(): void {
    this.#preview?.database.close();
    this.#preview = undefined;
  }

  /** False for a file that cannot be read to its end. What came before the damage is kept. */
  #import(name: FormerDatabase, database: DatabaseSync): boolean {
    const { files, folder, warn } = this.options,
      path = joinPath(folder, name),
      prepared = statementsOf(database);
    const writer: StateWriter = { run: (sql, ...values) => void prepared(sql).run(...values) };
    try {
      IMPORTERS[name].store(writer, lmdbRecords(files.readFile(path)));
      return true;
    } catch (error) {
      if (!(error instanceof Failure)) throw error;
      if (addIfNew(this.#warnedOf, name)) {
        warn?.(
          `CFEngine's ${IMPORTERS[name].subject} in '${path}' cannot all be taken over: ${error.message}`,
        );
      }
      return false;
    }
  }
}
