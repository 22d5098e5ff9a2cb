/** The agent's side of the package-module protocol, version 1: a verb as argument, and `Key=value` lines. */
import { Failure } from "../../base/errors.ts";
import type { Commands } from "../processes/commands.ts";
import type { Package, PackageQuery } from "./package.ts";

type Field = readonly [key: string, value: string | undefined];
export type ListVerb = "list-installed" | "list-updates" | "list-updates-local";

export interface PackageData extends PackageQuery {
  readonly isFile: boolean;
}

const MODULE_SECONDS = 4 * 3600;

function fieldsOf(key: "Name" | "File", { name, version, arch }: PackageQuery): Field[] {
  return [[key, name], ["Version", version], ["Architecture", arch]];
}

function encode(fields: readonly Field[]): string {
  return fields.map(([key, value]) => {
    if (value?.includes("\n")) {
      throw new Failure(`A package module cannot be given a line break, as in its ${key}`);
    }
    return value === undefined ? "" : `${key}=${value}\n`;
  }).join("");
}

export interface ModuleProgram {
  readonly argv: readonly string[];
  readonly options: readonly string[];
  /** Gets what the module writes to standard error. */
  note(text: string): void;
}

export interface PackageModuleView extends Pick<PackageModule, "requireProtocol" | "describe"> {
  /** Asking the repositories, unlike these two, rewrites the package manager's indexes. */
  list(verb: "list-installed" | "list-updates-local"): Package[];
}

export class PackageModule {
  constructor(private readonly commands: Commands, private readonly program: ModuleProgram) {}

  requireProtocol(): void {
    const version = this.run("supports-api-version", "").trim();
    if (version !== "1") {
      throw new Failure(`Unsupported package module API version '${version}'; 1 is needed`);
    }
  }

  /** Whether the promiser is a file or a package in a repository, and its name in the lists. */
  describe(query: PackageQuery): PackageData {
    const answer = new Map(this.ask("get-package-data", fieldsOf("File", query)));
    const [name, type] = [answer.get("Name"), answer.get("PackageType")];
    if (!name || (type !== "file" && type !== "repo")) throw new Failure("Unknown package name or type.");
    return {
      name,
      isFile: type === "file",
      version: answer.get("Version"),
      arch: answer.get("Architecture"),
    };
  }

  list(verb: ListVerb): Package[] {
    const packages: { name: string; version: string; arch: string; isUnfinished?: boolean }[] = [];
    for (const [key, value] of this.ask(verb, [])) {
      const last = packages.at(-1);
      if (key === "Name") packages.push({ name: value, version: "", arch: "" });
      else if (last && key === "Version") last.version = value;
      else if (last && key === "Architecture") last.arch = value;
      else if (last && key === "Unfinished") last.isUnfinished = value === "true";
    }
    return packages;
  }

  install(packages: readonly PackageQuery[]): void {
    this.ask("repo-install", packages.flatMap((query) => fieldsOf("Name", query)));
  }

  installFile(path: string): void {
    this.ask("file-install", [["File", path]]);
  }

  remove(query: PackageQuery): void {
    this.ask("remove", fieldsOf("Name", query));
  }

  private ask(verb: string, fields: readonly Field[]): [string, string][] {
    const output = this.run(
      verb,
      encode([...this.program.options.map((option): Field => ["options", option]), ...fields]),
    );
    return [...output.matchAll(/^(\w+)=([^\r\n]*)/gm)].map(([, key, value]) => [key, value]);
  }

  private run(verb: string, input: string): string {
    const argv = [...this.program.argv, verb];
    const { exitCode, timedOut, output, errorOutput } = this.commands.run({
      argv,
      input,
      stderr: "capture",
      // Tells a module that it may use a key which CFEngine does not know.
      environment: { TROTH_LIST_UNFINISHED: "1" },
      timeoutSeconds: MODULE_SECONDS,
    });
    const remarks = errorOutput.trim();
    if (remarks) this.program.note(remarks);
    const errors = output.match(/^Error(Message)?=.*/gm);
    if (errors) throw new Failure(`package module: ${errors.join("; ")}`);
    if (exitCode === 0) return output;
    const end = timedOut ? "timed out" : exitCode === undefined ? "was killed" : `returned ${exitCode}`;
    throw new Failure(
      `package module: '${argv.join(" ")}' ${end}${remarks && `: ${remarks.split("\n").at(-1)}`}`,
    );
  }
}
