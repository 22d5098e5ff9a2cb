/** The state as its tables see it. */

export type SqlValue = string | number | bigint | Uint8Array | null;

export interface StateWriter {
  run(sql: string, ...parameters: SqlValue[]): void;
}

export interface StateReader {
  all<Row>(sql: string, ...parameters: SqlValue[]): Row[];
  get<Row>(sql: string, ...parameters: SqlValue[]): Row | undefined;
}

export interface StateAccess extends StateReader, StateWriter {
  transaction<Result>(work: () => Result): Result;
}
