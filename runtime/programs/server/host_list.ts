import { Failure } from "../../base/errors.ts";
import { addressTest, isSingleIpv4, type TextTest, wholeRegexTest } from "../../net/address_patterns.ts";
import { type Host, PLACEHOLDERS } from "./client.ts";

const KEY = /^(?:MD5|SHA)=/;
const ADDRESS_LIKE = /^[\da-f.:/[\]*()\\-]*$/;
const PLAIN_NAME = /^[\w.-]+$/;
/** The host regexes that 3.21 understands: an optional `.*` or `^`, then a name. */
const SIMPLE_REGEX = /^(\.\*|\^)?((?:[\w.-]|\\[.-])+)\$?$/;

/** A list as JSON has it. */
export type PlainHostList = ReturnType<HostList["toJSON"]>;

/** Addresses, names and keys, any of which a host may match. The `add…` calls throw `Failure` for a bad entry. */
export class HostList {
  readonly #addresses = new Set<string>();
  readonly #addressTests: TextTest[] = [];
  readonly #nameTests: TextTest[] = [];
  readonly #digests = new Set<string>();
  readonly #patterns = { addresses: [] as string[], names: [] as string[] };

  /**
   * A list that denies believes even an unconfirmed name. With `namesEverywhere`, as in the manual, any entry may
   * be a name or a regex over names.
   */
  constructor(private readonly purpose: "admit" | "deny", private readonly namesEverywhere = false) {}

  static from({ purpose, addresses, names, digests }: PlainHostList): HostList {
    const list = new HostList(purpose);
    for (const pattern of addresses) list.addAddress(pattern);
    for (const pattern of names) list.addName(pattern);
    for (const digest of digests) list.addKey(digest);
    return list;
  }

  toJSON() {
    return { purpose: this.purpose, ...this.#patterns, digests: [...this.#digests] };
  }

  get needsName(): boolean {
    return this.#nameTests.length > 0;
  }

  matches({ address, name, digest }: Host): boolean {
    if (this.#addresses.has(address) || (digest !== undefined && this.#digests.has(digest))) return true;
    if (this.#addressTests.some((test) => test(address))) return true;
    return name !== undefined && (name.confirmed || this.purpose === "deny") &&
      this.#nameTests.some((test) => test(name.text));
  }

  addKey(digest: string): void {
    this.#digests.add(digest);
  }

  addAddress(pattern: string): void {
    if (isSingleIpv4(pattern) || pattern === PLACEHOLDERS.address) this.#addresses.add(pattern);
    else this.#addressTests.push(addressTest(pattern));
    this.#patterns.addresses.push(pattern);
  }

  /** An exact name, a suffix with a leading dot, or else a regex over the whole name. */
  addName(pattern: string): void {
    const isPlain = PLAIN_NAME.test(pattern) || pattern === PLACEHOLDERS.name;
    if (!isPlain) this.#nameTests.push(wholeRegexTest(pattern));
    else if (pattern.startsWith(".")) this.#nameTests.push((name) => name.endsWith(pattern));
    else this.#nameTests.push((name) => name === pattern);
    this.#patterns.names.push(pattern);
  }

  /** An entry of a list in server control, such as `allowconnects`. */
  addConnecting(pattern: string): void {
    if (!this.namesEverywhere) return this.addAddress(pattern);
    if (pattern.startsWith("*.")) return this.addName(pattern.slice(1));
    if (!PLAIN_NAME.test(pattern) || looksLikeAddress(pattern)) this.addAddress(pattern);
    // "10.*" must not admit a host that calls itself 10.example.org.
    if (!looksLikeAddress(pattern)) this.addName(pattern);
  }

  /** An entry of `admit`, `deny` or `maproot`, whose look tells its kind. */
  add(entry: string): void {
    if (KEY.test(entry) || entry === PLACEHOLDERS.digest) this.addKey(entry);
    else if (looksLikeAddress(entry) || entry === PLACEHOLDERS.address) this.addAddress(entry);
    else if (PLAIN_NAME.test(entry) || entry === PLACEHOLDERS.name) this.addName(entry);
    else if (this.namesEverywhere) this.addConnecting(entry);
    else this.#addNameRegex(entry);
  }

  #addNameRegex(regex: string): void {
    const [, start, escaped] = SIMPLE_REGEX.exec(regex) ?? [];
    if (escaped === undefined) {
      if (this.purpose === "deny") return this.addName(regex.replace(/^\*(?=\.)/, ""));
      throw new Failure(`'${regex}' is too rich a regex for this list: put it in admit_hostnames`);
    }
    const name = escaped.replaceAll("\\", "");
    this.addName(name);
    if (start !== "^" && !name.startsWith(".")) this.addName(`.${name}`);
  }
}

/** Names such as `db.de` are made of an address's characters, but for that they would need a colon. */
function looksLikeAddress(entry: string): boolean {
  return ADDRESS_LIKE.test(entry) && (entry.includes(":") || !/^[a-f]/.test(entry));
}
