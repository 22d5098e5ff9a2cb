/** The part of cf-serverd that may write and run programs. It never touches a client's socket. */
import { fromBytes, toBytes } from "../../base/bytes.ts";
import { Failure, messageOf } from "../../base/errors.ts";
import type { Host } from "../../host/host.ts";
import { spawnAsync } from "../../host/processes/async_child.ts";
import { KeyStore } from "../../net/key_store.ts";
import { PublicKey } from "../../net/keys.ts";
import { openState, type SessionOptions } from "../../session/session.ts";
import { listPersistentClasses } from "../../state/persistent_classes.ts";
import type { Client } from "./client.ts";
import { ContactBook } from "./contact_book.ts";
import type { Duties, LoadedPolicy, RunOptions } from "./duties.ts";
import type { ServerPolicy } from "./policy.ts";
import { PolicySource } from "./policy_source.ts";
import { commandFor, flagsFor, refusedOption } from "./run_rules.ts";

export interface KeeperOptions extends Omit<SessionOptions, "component"> {
  readonly host: Host;
  /** Added to the environment of `cfruncommand`. */
  readonly commandEnvironment: Readonly<Record<string, string>>;
}

interface Run {
  readonly output: ReadableStreamDefaultReader<Uint8Array>;
  readonly status: Promise<Deno.CommandStatus>;
}

export class Keeper implements Duties, Disposable {
  readonly #source: PolicySource;
  readonly #keys: KeyStore;
  readonly #contacts: ContactBook;
  readonly #runs = new Map<number, Run>();
  #runsStarted = 0;
  #loaded: ServerPolicy | undefined;
  #inForce: ServerPolicy | undefined;

  constructor(private readonly options: KeeperOptions) {
    const { host, log } = options;
    this.#source = new PolicySource(options);
    this.#keys = new KeyStore(host.files, host.directories.work);
    this.#contacts = new ContactBook(host, log);
  }

  get #policy(): ServerPolicy {
    if (!this.#inForce) throw new Failure("No policy is in force");
    return this.#inForce;
  }

  loadPolicy(): LoadedPolicy {
    const { log } = this.options;
    const policy = this.#source.load();
    this.#loaded = policy ?? this.#loaded;
    return {
      json: policy && JSON.stringify(policy),
      logPrefix: log.prefix,
      secrets: log.redactor.allValues(),
    };
  }

  putPolicyInForce(): void {
    this.#inForce = this.#loaded;
    this.options.host.accounts.forget();
  }

  hasPolicySettledAnew(): boolean {
    return this.#source.hasSettledAnew();
  }

  judgeKey(client: Client, pem: string): "known" | "new" | "untrusted" {
    const { user, address, name } = client;
    const { hosts, hostnameKeys } = this.#policy;
    const key = PublicKey.fromPem(toBytes(pem), "the client");
    const isFiledAs = (oldName: string) => this.#keys.isTrusted(user, key, oldName);
    if (isFiledAs(address) || (hostnameKeys && name && isFiledAs(name.text))) return "known";
    if (hosts.dynamicAddresses.matches(client) && this.#keys.oldNames(user).some(isFiledAs)) return "known";
    if (!hosts.trustKeysFrom.matches(name?.waived ? { address } : client)) return "untrusted";
    this.#keys.trust(user, key);
    return "new";
  }

  recordContact(client: Client): void {
    this.#contacts.add(client, this.#policy);
  }

  persistentClasses(): string[] {
    const { host, log } = this.options;
    const state = openState(host, log);
    try {
      return listPersistentClasses(state, host.now()).map(({ name }) => name);
    } finally {
      state.close();
    }
  }

  startRun(client: Client, options: RunOptions): number {
    const words = [...commandFor(this.#policy, client), ...flagsFor(options)];
    const refused = refusedOption(this.#policy, client, options);
    if (refused) throw new Failure(refused.reason);
    try {
      // Deno cannot join two streams in one pipe. The shell does just that, and reads none of the words.
      const child = spawnAsync(["/bin/sh", "-c", 'exec "$@" 2>&1', "cfruncommand", ...words], {
        environment: this.options.commandEnvironment,
        stdout: "piped",
        stderr: "null",
        detached: true,
      });
      this.#runs.set(++this.#runsStarted, { output: child.stdout.getReader(), status: child.status });
    } catch (error) {
      throw new Failure(`pipe: ${messageOf(error)}`);
    }
    return this.#runsStarted;
  }

  async readRun(number: number): ReturnType<Duties["readRun"]> {
    const run = this.#runs.get(number);
    if (!run) throw new Failure(`There is no run ${number}`);
    const { value } = await run.output.read();
    if (value) return { output: fromBytes(value) };
    this.#runs.delete(number);
    return { exitCode: (await run.status).code };
  }

  leaveWorkingDirectory(): void {
    Deno.chdir("/");
  }

  [Symbol.dispose](): void {
    this.#contacts[Symbol.dispose]();
  }
}
