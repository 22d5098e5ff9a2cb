/** One run of a package command, for the packages of one promise or of many. */
import { compileRegex } from "../../../../wasm-core/regex.ts";
import { Failure } from "../../../base/errors.ts";
import type { Host } from "../../../host/host.ts";
import { forgetLists } from "./lists.ts";
import { type Ending, hasAnswered, type Manager } from "./manager.ts";
import type { Action } from "./plan.ts";

const HEADINGS: Record<Action, string> = {
  delete: "Deleting",
  add: "Installing",
  update: "Updating",
  patch: "Patching",
  verify: "Verifying",
};

export class Batch {
  readonly ids = new Set<string>();
  private ending: Ending | Failure | undefined;

  constructor(
    private readonly manager: Manager,
    private readonly action: Action,
    private readonly command: string,
  ) {}

  announce(promiser: string): void {
    this.manager.context.log.info(`${HEADINGS[this.action]} ${promiser}...`);
  }

  /** Runs the command for the first promise that asks; the others share its end. */
  result(host: Host, promiser: string): Ending {
    try {
      this.ending ??= this.run(host, promiser);
    } catch (error) {
      if (!(error instanceof Failure)) throw error;
      this.ending = error;
    }
    if (this.ending instanceof Failure) throw this.ending;
    return this.ending;
  }

  /** What the verify command has found wrong, if anything. */
  fault(): string | undefined {
    const { package_noverify_regex: pattern, package_noverify_returncode: code } = this.manager.method;
    const { result, lines } = this.manager.verify(this.commandLine);
    if (!hasAnswered(result)) return "the command did not run to its end";
    if (code !== undefined && result.exitCode === code) return `the command returned ${code}`;
    return pattern === undefined ? undefined : lines.find((line) => compileRegex(pattern).matches(line));
  }

  private get commandLine(): string {
    return this.command.endsWith("$") ? this.command.slice(0, -1) : [this.command, ...this.ids].join(" ");
  }

  private run(host: Host, promiser: string): Ending {
    this.announce(promiser);
    forgetLists(this.manager.context);
    return this.manager.run(host, this.commandLine);
  }
}
