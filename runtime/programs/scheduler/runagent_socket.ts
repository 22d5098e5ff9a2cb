/** The socket through which local users ask for a run on another host: a line with its name, and JSON in reply. */
import { decodeText, encodeText, fromBytes } from "../../base/bytes.ts";
import { Failure, messageOf } from "../../base/errors.ts";
import { joinPath } from "../../base/paths.ts";
import { ACCESS_ACL, type AclEntry, aclWithMode, encodeAcl } from "../../host/files/posix_acl.ts";
import type { Host } from "../../host/host.ts";
import { spawnAsync } from "../../host/processes/async_child.ts";
import type { Log } from "../../output/log.ts";
import { programCommand } from "./command.ts";

/** Names, addresses and ports, separated by commas; nothing that cf-runagent could take for an option. */
const HOSTS = /^[\w[:][\w.:,[\]-]*$/;
const LONGEST_REQUEST = 1024;
const REQUEST_PATIENCE_MS = 30_000;
const MOST_REQUESTS_AT_ONCE = 16;
const READ_AND_WRITE = 6;

async function readRequest(connection: Deno.Conn): Promise<string> {
  const timer = setTimeout(() => connection.close(), REQUEST_PATIENCE_MS);
  try {
    const buffer = new Uint8Array(LONGEST_REQUEST);
    let filled = 0;
    while (!buffer.includes(10)) {
      if (filled === buffer.length) return "";
      const count = await connection.read(buffer.subarray(filled));
      if (count === null) break;
      filled += count;
    }
    return fromBytes(buffer.subarray(0, filled)).split("\n")[0].trim();
  } finally {
    clearTimeout(timer);
  }
}

export class RunagentSocket implements Disposable {
  readonly #path: string;
  readonly #listener: Deno.Listener;
  #admitted: string | undefined;
  #underWay = 0;

  /** Throws `Failure` when it cannot listen. */
  constructor(
    directory: string,
    private readonly host: Host,
    private readonly environment: Readonly<Record<string, string>>,
    private readonly log: Log,
  ) {
    const { files } = host;
    this.#path = joinPath(directory, "runagent.socket");
    if (!files.stat(directory)) files.makeDirectories(directory, 0o755);
    if (files.lstat(this.#path)?.kind === "socket") files.remove(this.#path);
    const umask = Deno.umask(0o177);
    try {
      this.#listener = Deno.listen({ transport: "unix", path: decodeText(this.#path) });
    } catch (error) {
      throw new Failure(`Cannot listen on '${this.#path}': ${encodeText(messageOf(error))}`);
    } finally {
      Deno.umask(umask);
    }
    this.#accept().catch((error) => log.error(`'${this.#path}' has closed: ${encodeText(messageOf(error))}`));
  }

  /** Lets these users connect, and no others but the owner. */
  admit(names: readonly string[]): void {
    const { files, accounts } = this.host;
    if (this.#admitted === (this.#admitted = names.join("\n"))) return;
    const entries: AclEntry[] = [...new Set(names)].flatMap((name) => {
      const id = accounts.userByName(name)?.uid;
      if (id === undefined) this.log.error(`runagent_socket_allow_users names the unknown user '${name}'`);
      return id === undefined ? [] : [{ tag: "user", id, permissions: READ_AND_WRITE }];
    });
    // Withdraws all earlier grants, on a volume without ACLs too.
    files.chmod(this.#path, 0o600);
    if (entries.length === 0) return;
    const mask: AclEntry = { tag: "mask", permissions: READ_AND_WRITE };
    files.setAttribute(this.#path, ACCESS_ACL, encodeAcl([...aclWithMode(0o600), ...entries, mask]));
  }

  [Symbol.dispose](): void {
    this.#listener.close();
    if (this.host.files.lstat(this.#path)) this.host.files.remove(this.#path);
  }

  async #accept(): Promise<void> {
    for await (const connection of this.#listener) {
      this.#underWay++;
      this.#answer(connection)
        .catch((error) =>
          this.log.verbose(`A request on '${this.#path}' failed: ${encodeText(messageOf(error))}`)
        )
        .finally(() => this.#underWay--);
    }
  }

  async #answer(connection: Deno.Conn): Promise<void> {
    using _closing = connection;
    const reply = this.#underWay > MOST_REQUESTS_AT_ONCE
      ? { error: "Too many requests are under way" }
      : await this.#hail(await readRequest(connection));
    const bytes = new TextEncoder().encode(`${JSON.stringify(reply)}\n`);
    for (let at = 0; at < bytes.length;) at += await connection.write(bytes.subarray(at));
  }

  async #hail(hosts: string): Promise<object> {
    if (!HOSTS.test(hosts)) return { error: "A request is one line with the name or address of a host" };
    this.log.info(`Hailing ${hosts}, as asked through '${this.#path}'`);
    const argv = [...programCommand(this.host, "cf-runagent"), "-b", "-H", hosts];
    const options = { environment: this.environment, stdout: "piped", stderr: "piped" } as const;
    const { code, stdout, stderr } = await spawnAsync(argv, options).output();
    return { output: decodeText(fromBytes(stdout) + fromBytes(stderr)), exit_code: code };
  }
}
