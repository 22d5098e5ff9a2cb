import { dirname, joinPath } from "../base/paths.ts";
import type { Host } from "../host/host.ts";
import { entryPath, Session, type SessionOptions } from "../session/session.ts";
import type { ServerPolicy } from "./policy.ts";
import { readServerPolicy } from "./read_policy.ts";

/** Beside the entry file; they shape the policy, or tell of an update, without being among its inputs. */
const COMPANIONS = ["def.json", "def_preferred.json", "cf_promises_validated"];

/** The policy's files: loads them, and notices when they have changed. */
export class PolicySource {
  readonly #watched = new Set<string>();
  #loaded = "";
  #lastLook = "";

  constructor(private readonly options: Omit<SessionOptions, "component"> & { readonly host: Host }) {
    const entry = entryPath(options.host, options.file);
    this.#watched.add(entry).add(joinPath(options.host.directories.data, "host_specific.json"));
    for (const name of COMPANIONS) this.#watched.add(joinPath(dirname(entry), name));
  }

  /** Undefined, with the errors logged, when the policy is invalid. Throws `Failure` when it cannot be served. */
  load(): ServerPolicy | undefined {
    const startedAt = this.options.host.now();
    using session = new Session({ ...this.options, component: "server" });
    try {
      return session.load() ? readServerPolicy(session.context) : undefined;
    } finally {
      for (const { source } of session.context.policy.files) this.#watched.add(source.absolutePath);
      this.#loaded = this.#fingerprint(startedAt);
    }
  }

  /** Whether the files differ from those loaded, but not from the last look: an update is then over. */
  hasSettledAnew(): boolean {
    const [before, now] = [this.#lastLook, this.#lastLook = this.#fingerprint()];
    return now !== this.#loaded && now === before;
  }

  /** Times are in whole seconds, so a file changed while it was being loaded counts as different afterwards. */
  #fingerprint(loadedAt = Infinity): string {
    const { host } = this.options;
    return [...this.#watched].map((path) => {
      const status = host.files.stat(path);
      if (status && status.ctime >= loadedAt && status.ctime <= host.now()) return "uncertain";
      return status && [status.inode, status.size, status.mtime, status.ctime];
    }).join(";");
  }
}
