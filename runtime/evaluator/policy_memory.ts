/**
 * What earlier runs found out about a large policy, by the fingerprint of its text: nearly every run meets the
 * files of the run before. A quick digest will do, since whoever could plant a collision can write policy.
 */
import { fingerprintOf } from "../../wasm-core/fingerprint.ts";
import { fromBytes, toBytes } from "../base/bytes.ts";
import { SystemError } from "../base/errors.ts";
import { joinPath } from "../base/paths.ts";
import { TROTH_VERSION } from "../base/version.ts";
import type { HostContext } from "./host_context.ts";

/** A smaller policy is checked sooner than its memory is read. */
const WORTHWHILE_BYTES = 100_000;
const MOST_FINDINGS = 2000;
const CLEAN = "clean";

/** What a finding is about: content, and the role in which it was looked at. */
class Subject {
  constructor(private readonly role: string, private content: string | (() => Uint8Array)) {}

  get key(): string {
    if (typeof this.content !== "string") this.content = `${this.role} ${fingerprintOf(this.content())}`;
    return this.content;
  }
}

class PolicyMemory {
  private readonly path: string;
  private readonly findings = new Map<string, string>();
  private readonly news: [Subject, finding: string][] = [];
  private readonly files: Subject[] = [];
  private bytes = 0;

  constructor(private readonly context: HostContext) {
    const { files, directories } = context.host;
    this.path = joinPath(directories.state, "checked_policy");
    const text = this.unlessRefused(() => files.stat(this.path) && fromBytes(files.readFile(this.path)));
    const [head, ...lines] = text?.split("\n") ?? [];
    if (!text || head !== this.headFor(lines)) return;
    for (const line of lines) this.findings.set(...line.split("\t") as [string, string]);
  }

  /** Adds a file to the policy. */
  file(content: Uint8Array, isEntry: boolean): Subject {
    this.bytes += content.length;
    // The release decides what macros hide and which words exist.
    this.files.push(
      new Subject(`${isEntry ? "entry" : "input"}${this.context.release.name ?? ""}`, () => content),
    );
    return this.files.at(-1)!;
  }

  /** All the files together, with whatever else can change a finding. */
  whole(role: string, options: object = {}): Subject {
    return new Subject(role, () => toBytes(JSON.stringify([options, this.files.map(({ key }) => key)])));
  }

  isClean(subject: Subject): boolean {
    return this.find(subject) === CLEAN;
  }

  noteClean(subject: Subject): void {
    this.news.push([subject, CLEAN]);
  }

  /** What `work` gives for the subject, now or in an earlier run. It must survive being written as JSON. */
  recall<Finding>(subject: Subject, work: () => Finding): Finding {
    const known = this.find(subject);
    if (known !== undefined) return JSON.parse(known);
    const finding = work();
    this.news.push([subject, JSON.stringify(finding)]);
    this.save();
    return finding;
  }

  save(): void {
    if (this.news.length === 0 || this.bytes < WORTHWHILE_BYTES) return;
    for (const [{ key }, finding] of this.news.splice(0)) this.findings.set(key, finding);
    const lines = [...this.findings].slice(-MOST_FINDINGS).map((fields) => fields.join("\t"));
    this.context.record("the checks of the policy", ({ files, directories }) =>
      this.unlessRefused(() => {
        if (!files.stat(directories.work)) return;
        if (!files.stat(directories.state)) files.makeDirectories(directories.state, 0o700);
        files.writeFile(this.path, toBytes([this.headFor(lines), ...lines].join("\n")));
      }));
  }

  private find(subject: Subject): string | undefined {
    return this.findings.size > 0 ? this.findings.get(subject.key) : undefined;
  }

  /** It shows damage, and another build, which may check differently. Installing one renews the code's folder. */
  private headFor(lines: readonly string[]): string {
    const installed = this.context.host.files.stat(import.meta.dirname ?? "/")?.ctime;
    return `${TROTH_VERSION} ${installed} ${fingerprintOf(toBytes(lines.join("\n")))}`;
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

/** For `context.service`. */
export const policyMemory = (context: HostContext) => new PolicyMemory(context);
