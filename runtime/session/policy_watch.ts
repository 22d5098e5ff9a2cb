import { dirname, joinPath } from "../base/paths.ts";
import type { Host } from "../host/host.ts";
import { entryPath, Session, type SessionOptions } from "./session.ts";

/** Beside the entry file; they shape the policy, or tell of an update, without being among its inputs. */
const COMPANIONS = ["def.json", "def_preferred.json", "cf_promises_validated"];

/** A daemon's policy files: opens sessions on them, and notices when they have changed since. */
export class PolicyWatch {
  readonly #watched = new Set<string>();
  #loaded = "";
  #lastLook = "";

  constructor(private readonly options: SessionOptions & { readonly host: Host }) {
    const { host: { directories } } = options;
    const entry = entryPath(options.host, options.file);
    this.#watched.add(entry).add(joinPath(directories.data, "host_specific.json"));
    this.#watched.add(joinPath(directories.work, "policy_server.dat"));
    for (const name of COMPANIONS) this.#watched.add(joinPath(dirname(entry), name));
  }

  /** Lends `use` a fresh session, and from then on watches the files that it has loaded. */
  inSession<Result>(use: (session: Session) => Result): Result {
    const startedAt = this.options.host.now();
    using session = new Session(this.options);
    try {
      return use(session);
    } finally {
      for (const { source } of session.context.policy.files) this.#watched.add(source.absolutePath);
      this.#loaded = this.#fingerprint(startedAt);
    }
  }

  hasChanged(): boolean {
    return this.#fingerprint() !== this.#loaded;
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
