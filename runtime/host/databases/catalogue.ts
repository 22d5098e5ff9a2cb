/** The databases, tables and columns of a PostgreSQL or MySQL server. */
import { decodeText } from "../../base/bytes.ts";
import { Failure } from "../../base/errors.ts";
import type { SqlAccount, SqlParameter } from "../sql_server.ts";
import type { BlockingSql, SqlProduct } from "./blocking_sql.ts";

export interface Column {
  readonly name: string;
  readonly type: string;
  readonly size: number | undefined;
}

/** PostgreSQL cuts longer names short, and the rest could then mean another object. */
const LONGEST_NAME = 63;
const CONSTRAINTS = / (?:not|null|primary|unique|default|references|auto_increment|unsigned|zerofill)\b.*$/i;

const DIALECTS = {
  PostgreSQL: {
    quote: '"',
    schema: "current_schema()",
    exactly: "=",
    findDatabase: "SELECT 1 FROM pg_database WHERE datname = ?",
    spellings: {
      "character varying": ["varchar"],
      "character": ["char", "bpchar"],
      "integer": ["int", "int4", "serial"],
      "smallint": ["int2", "smallserial"],
      "bigint": ["int8", "bigserial"],
      "boolean": ["bool"],
      "numeric": ["decimal"],
      "real": ["float4"],
      "double precision": ["float", "float8"],
      "timestamp without time zone": ["timestamp"],
      "timestamp with time zone": ["timestamptz"],
      "time without time zone": ["time"],
      "time with time zone": ["timetz"],
      "bit varying": ["varbit"],
    },
    typeColumn: "CASE data_type WHEN 'USER-DEFINED' THEN udt_name ELSE data_type END",
  },
  MySQL: {
    quote: "`",
    schema: "database()",
    exactly: "= BINARY",
    findDatabase: "SELECT 1 FROM information_schema.schemata WHERE schema_name = BINARY ?",
    spellings: {
      varchar: ["character varying"],
      char: ["character"],
      int: ["integer", "int4"],
      bigint: ["int8", "serial"],
      tinyint: ["bool", "boolean"],
      decimal: ["numeric", "dec"],
      double: ["double precision", "real"],
      longtext: ["json"],
    },
    typeColumn: "data_type",
  },
};

export class Catalogue {
  private readonly dialect;

  constructor(
    private readonly sql: BlockingSql,
    private readonly product: SqlProduct,
    private readonly account: SqlAccount,
  ) {
    this.dialect = DIALECTS[product];
  }

  hasDatabase(name: string): boolean {
    return this.query(this.dialect.findDatabase, name).length > 0;
  }

  createDatabase(name: string): void {
    this.query(`CREATE DATABASE ${this.quoted(name)}`);
  }

  dropDatabase(name: string): void {
    this.query(`DROP DATABASE ${this.quoted(name)}`);
  }

  /** Undefined when there is no such table. */
  columnsOf(table: string): Column[] | undefined {
    const { schema, exactly, typeColumn } = this.dialect;
    const where = `WHERE table_schema = ${schema} AND table_name ${exactly} ?`;
    if (this.query(`SELECT 1 FROM information_schema.tables ${where}`, table).length === 0) return undefined;
    return this.query<{ name: string; type: string; size: number | string | null }>(
      `SELECT column_name AS name, ${typeColumn} AS type, character_maximum_length AS size
       FROM information_schema.columns ${where} ORDER BY ordinal_position`,
      table,
    ).map((row) => ({ ...row, size: row.size === null ? undefined : Number(row.size) }));
  }

  createTable(table: string, columns: readonly Column[]): void {
    this.query(
      `CREATE TABLE ${this.quoted(table)} (${columns.map((column) => this.definition(column)).join(", ")})`,
    );
  }

  dropTable(table: string): void {
    this.query(`DROP TABLE ${this.quoted(table)}`);
  }

  addColumn(table: string, column: Column): void {
    this.query(`ALTER TABLE ${this.quoted(table)} ADD COLUMN ${this.definition(column)}`);
  }

  isSameColumn(a: Column, b: Column): boolean {
    return this.product === "MySQL" ? a.name.toLowerCase() === b.name.toLowerCase() : a.name === b.name;
  }

  /** A size counts where the server keeps one as a length. */
  hasType(found: Column, promised: Column): boolean {
    const sizesAgree = found.size === undefined || (promised.size ?? found.size) === found.size;
    return sizesAgree && this.standardType(found.type) === this.standardType(promised.type);
  }

  private standardType(written: string): string {
    const type = written.replace(CONSTRAINTS, "").toLowerCase();
    return Object.entries(this.dialect.spellings).find(([, others]) => others.includes(type))?.[0] ?? type;
  }

  /** A type cannot be quoted, so it may only be words. */
  private definition({ name, type, size }: Column): string {
    if (!/^[a-z][\w ]*$/i.test(type)) throw new Failure(`'${type}' is not the name of an SQL type`);
    const bare = type.replace(CONSTRAINTS, "");
    return `${this.quoted(name)} ${bare}${size === undefined ? "" : `(${size})`}${type.slice(bare.length)}`;
  }

  private quoted(name: string): string {
    // The drivers take a question mark for a parameter, even inside quotes.
    if (name === "" || name.length > LONGEST_NAME || /[\0?]/.test(name)) {
      throw new Failure(
        `'${name}' is empty, longer than ${LONGEST_NAME} bytes or holds a '?', and cannot be a name`,
      );
    }
    const { quote } = this.dialect;
    return quote + name.replaceAll(quote, quote + quote) + quote;
  }

  private query<Row>(sql: string, ...parameters: SqlParameter[]): Row[] {
    return this.sql.query(this.product, this.account, decodeText(sql), ...parameters);
  }
}
