/** `--simulate`: after a rehearsed run, tells what the files and packages would be, in 3.21's format. */
import { Failure } from "../../../base/errors.ts";
import { resolvePath } from "../../../base/paths.ts";
import type { ChangeEvent, Observer, OutcomeEvent } from "../../../evaluator/keeping/events.ts";
import { isSensitiveFile } from "../../../evaluator/keeping/sensitivity.ts";
import type { Run } from "../../../evaluator/run.ts";
import { fileDifference, fileManifest } from "./file_reports.ts";
import { PackageLedger } from "./package_ledger.ts";

export type SimulationKind = "diff" | "manifest" | "manifest-full";

const RULE = `${"=".repeat(75)}\n`;

function tidy(path: string): string {
  return resolvePath("/", path);
}

export class Simulation implements Observer {
  /** Each renamed file's first name, by its last. */
  private readonly firstNames = new Map<string, string>();
  private readonly changed = new Set<string>();
  private readonly visited = new Set<string>();
  readonly wantsDiffs = true;
  private readonly packages = new PackageLedger();

  constructor(private readonly context: Run, private readonly kind: SimulationKind) {
    context.log.warning("All changes in files will be made in memory, and no others will be made");
  }

  objectVisited(path: string): void {
    if (this.kind === "manifest-full") this.visited.add(tidy(path));
  }

  changeEnded(change: ChangeEvent): void {
    if (change.outcome !== "repaired") return;
    this.packages.noteChange(change);
    if (change.means !== "steps") return;
    const path = tidy(change.target);
    if (change.movesTo === undefined) this.changed.add(path);
    else this.noteMove(path, tidy(change.movesTo));
  }

  promiseEnded({ promiser, outcome, traits }: OutcomeEvent): void {
    if (outcome === "kept" && traits.package) this.packages.noteKept(traits.package);
    // The directory of a search counts as changed with what is in it.
    const isDirectory = () => this.context.host.files.stat(promiser)?.kind === "directory";
    if (outcome === "repaired" && traits.isSearch && isDirectory()) this.changed.add(tidy(promiser));
  }

  runEnded(): void {
    const { kind, context: { log } } = this;
    for (const [name, first] of this.firstNames) {
      log.write(`${RULE}'${name}' is the new name of '${first}'\n`);
    }
    const moved = new Set([...this.firstNames].flat());
    const kept = [...this.visited].filter((path) => !moved.has(path) && this.exists(path));
    for (const path of new Set([...this.changed, ...kept])) {
      log.write(RULE + log.concealed(this.reportOn(path)));
    }
    log.write(log.concealed(kind === "diff" ? this.packages.operations() : this.packages.manifest()));
  }

  private exists(path: string): boolean {
    try {
      return this.context.host.files.lstat(path) !== undefined;
    } catch (error) {
      if (error instanceof Failure) return false;
      throw error;
    }
  }

  private noteMove(from: string, to: string): void {
    const first = this.firstNames.get(from) ?? from;
    this.firstNames.delete(from);
    if (first !== to) this.firstNames.set(to, first);
    if (this.changed.has(from)) this.changed.add(to);
  }

  private reportOn(path: string): string {
    const { host, realHost, log } = this.context;
    const isSensitive = isSensitiveFile(log.redactor, host.files, path);
    try {
      return this.kind === "diff" && !isSensitive
        ? fileDifference(realHost.files, host, path)
        : fileManifest(host, path, isSensitive);
    } catch (error) {
      if (error instanceof Failure) return `${error.message}\n`;
      throw error;
    }
  }
}
