/**
 * Remembers which checks found nothing, by the MD5 of what they looked at. Checking is a quarter of loading a
 * large policy, and nearly every run meets the files of the run before. A quick digest will do, since whoever
 * could plant a collision can write policy.
 */
import { digestOf } from "../../wasm-core/hash.ts";
import { fromBytes, toBytes } from "../base/bytes.ts";
import { SystemError } from "../base/errors.ts";
import { onDemand } from "../base/on_demand.ts";
import { joinPath } from "../base/paths.ts";
import { TROTH_VERSION } from "../base/version.ts";
import type { Diagnostic } from "../language/diagnostics.ts";
import type { Context } from "./context.ts";

/** A smaller policy is checked sooner than it is hashed. */
const WORTHWHILE_BYTES = 100_000;
const MOST_DIGESTS = 2000;

/** What a check looks at: text, and whatever else can change its findings. */
class Subject {
  private known: string | undefined;

  constructor(private readonly role: string, private readonly content: () => string) {}

  get digest(): string {
    return this.known ??= `${this.role} ${onDemand(digestOf)("md5", this.content())}`;
  }
}

export class CleanChecks {
  private readonly path: string;
  private readonly remembered: ReadonlySet<string>;
  private readonly files: Subject[] = [];
  private readonly newlyClean: Subject[] = [];
  private bytes = 0;

  constructor(private readonly context: Context, private readonly diagnostics: readonly Diagnostic[]) {
    const { files, directories } = context.realHost;
    this.path = joinPath(directories.state, "checked_policy");
    const text = this.unlessRefused(() => files.stat(this.path) && fromBytes(files.readFile(this.path)));
    const [build, ...digests] = text?.split("\n") ?? [];
    this.remembered = new Set(text && build === this.build() ? digests : []);
  }

  file(text: string, isEntry: boolean, check: () => void): void {
    const subject = new Subject(isEntry ? "entry" : "input", () => text);
    this.files.push(subject);
    this.bytes += text.length;
    this.checkUnlessClean(subject, check);
  }

  /** For the check of all the files together. */
  whole(options: object, check: () => void): void {
    this.checkUnlessClean(
      new Subject("whole", () => JSON.stringify([options, this.files.map(({ digest }) => digest)])),
      check,
    );
  }

  save(): void {
    const { isDryRun, realHost: { files, directories } } = this.context;
    if (isDryRun || this.newlyClean.length === 0 || this.bytes < WORTHWHILE_BYTES) return;
    const digests = new Set([...this.newlyClean.map(({ digest }) => digest), ...this.remembered]);
    this.unlessRefused(() => {
      if (!files.stat(directories.work)) return;
      if (!files.stat(directories.state)) files.makeDirectories(directories.state, 0o700);
      files.writeFile(this.path, toBytes([this.build(), ...digests.values().take(MOST_DIGESTS)].join("\n")));
    });
  }

  private checkUnlessClean(subject: Subject, check: () => void): void {
    if (this.remembered.size > 0 && this.remembered.has(subject.digest)) return;
    const before = this.diagnostics.length;
    check();
    if (this.diagnostics.length === before) this.newlyClean.push(subject);
  }

  /** Another build may check differently. Installing one renews the folder of the code. */
  private build(): string {
    return `${TROTH_VERSION} ${this.context.realHost.files.stat(import.meta.dirname ?? "/")?.ctime}`;
  }

  /** The memory only saves time, so a run can do without it. */
  private unlessRefused<Result>(work: () => Result): Result | undefined {
    try {
      return work();
    } catch (error) {
      if (!(error instanceof SystemError)) throw error;
      this.context.log.verbose(error.message);
      return undefined;
    }
  }
}
