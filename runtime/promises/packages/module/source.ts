/** A package module with its stored lists. */
import { Failure } from "../../../base/errors.ts";
import { joinPath } from "../../../base/paths.ts";
import type { CheckContext } from "../../../evaluator/promise_type.ts";
import { type Foreseen, type Host, Topic } from "../../../host/host.ts";
import type { ListKind } from "../../../host/packages/inventory_files.ts";
import { type ModuleProgram, PackageModule, type PackageModuleView } from "../../../host/packages/module.ts";
import { substituteInterpreter } from "../../../host/packages/module_interpreter.ts";
import { type Package, type PackageQuery, packagesLike } from "../../../host/packages/package.ts";
import { splitCommandLine } from "../../../host/processes/command_line.ts";
import type { BodyAttrs } from "../../../language/schema.ts";
import { isFresh, outdateInstalledLists } from "../../../state/package_lists.ts";
import type { packageModuleBody } from "../schema.ts";
import { PACKAGE_LISTS, storedList, storeList } from "../stored_lists.ts";

export type ModuleBody = BodyAttrs<typeof packageModuleBody>;

/** By module. */
const INSTALLED = new Topic<readonly Package[]>();

const modulesGreeted = () => new Set<string>();

function commandOf(name: string, body: ModuleBody, { host }: CheckContext): string[] {
  const path = body.module_path ?? joinPath(host.directories.modules, "packages", name);
  const status = host.files.stat(path);
  if (!status) throw new Failure(`Cannot find package module at location '${path}'`);
  if (status.mode & 0o002) throw new Failure(`The package module '${path}' is world writable`);
  return [...body.interpreter ? splitCommandLine(body.interpreter) : substituteInterpreter(host, path), path];
}

export class ModuleSource {
  readonly module: PackageModuleView;
  private readonly program: ModuleProgram;
  private readonly name: string;
  /** As of the last listing. They are left out of `installed` and of the stored list. */
  unfinished: readonly Package[] = [];

  constructor(
    private readonly context: CheckContext,
    bodyName: string,
    private readonly body: ModuleBody,
    options: readonly string[] = [],
  ) {
    this.name = bodyName.replace(/^.*:/, "");
    const argv = commandOf(this.name, body, context);
    this.program = {
      argv,
      options: options.length > 0 ? options : body.default_options ?? [],
      note: (text) => context.log.verbose(`package module: ${text}`),
    };
    this.module = context.host.packageModule(this.program);
    const greeted = context.service(modulesGreeted);
    if (!greeted.has(argv.join(" "))) this.module.requireProtocol();
    greeted.add(argv.join(" "));
  }

  installed(): readonly Package[] {
    return this.context.host.assumed(INSTALLED, this.name) ??
      this.stored("installed", this.body.query_installed_ifelapsed) ?? this.listInstalled();
  }

  /** Asks the repositories if that is due, which rewrites the package manager's indexes. */
  updates(host: Host): readonly Package[] {
    return this.stored("updates", this.body.query_updates_ifelapsed) ??
      this.store("updates", host.packageModule(this.program).list("list-updates"));
  }

  knownUpdates(): readonly Package[] {
    return this.stored("updates", this.body.query_updates_ifelapsed) ?? this.localUpdates();
  }

  /** Makes a change, and gives the packages that are installed after it. */
  change(host: Host, act: (module: PackageModule) => void): readonly Package[] {
    this.context.record(PACKAGE_LISTS, ({ state }) => outdateInstalledLists(state));
    act(host.packageModule(this.program));
    const installed = this.listInstalled();
    try {
      this.localUpdates();
    } catch (error) {
      if (!(error instanceof Failure)) throw error;
      this.context.log.warning(`Could not list the available updates: ${error.message}`);
    }
    return installed;
  }

  foresee(model: Foreseen, packages: readonly PackageQuery[], present: boolean): void {
    const installed = this.installed();
    const gone = packages.flatMap((query) =>
      packagesLike(installed, present ? { ...query, version: undefined } : query)
    );
    const added = present
      ? packages.map(({ name, version = "", arch = "" }) => ({ name, version, arch }))
      : [];
    model.assume(INSTALLED, this.name, [...installed.filter((item) => !gone.includes(item)), ...added]);
  }

  private listInstalled(): readonly Package[] {
    const listed = this.module.list("list-installed");
    this.unfinished = listed.filter((item) => item.isUnfinished);
    return this.store("installed", listed.filter((item) => !item.isUnfinished));
  }

  /** Does not put off the next fetch from the repositories. */
  private localUpdates(): readonly Package[] {
    const fetchedAt = storedList(this.context, this.name, "updates")?.fetchedAt ?? 0;
    return this.store("updates", this.module.list("list-updates-local"), fetchedAt);
  }

  private stored(kind: ListKind, minutes = 0): readonly Package[] | undefined {
    const { context } = this;
    const list = context.ignoresLocks ? undefined : storedList(context, this.name, kind);
    return isFresh(list, minutes, context.host.now()) ? list?.packages : undefined;
  }

  private store(
    kind: ListKind,
    packages: Package[],
    fetchedAt = this.context.host.now(),
  ): readonly Package[] {
    storeList(this.context, this.name, kind, { fetchedAt, packages });
    return packages;
  }
}
