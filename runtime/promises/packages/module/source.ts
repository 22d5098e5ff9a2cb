/** A package module with its stored lists. */
import { Failure } from "../../../base/errors.ts";
import { joinPath } from "../../../base/paths.ts";
import type { Context } from "../../../evaluator/open_run.ts";
import type { ListKind } from "../../../host/packages/inventory_files.ts";
import { type ListVerb, PackageModule } from "../../../host/packages/module.ts";
import type { Package } from "../../../host/packages/package.ts";
import { splitCommandLine } from "../../../host/processes/command_line.ts";
import type { BodyAttrs } from "../../../language/schema.ts";
import {
  findPackageList,
  isFresh,
  outdateInstalledLists,
  savePackageList,
} from "../../../state/package_lists.ts";
import type { packageModuleBody } from "../schema.ts";

export type ModuleBody = BodyAttrs<typeof packageModuleBody>;

const modulesGreeted = () => new Set<string>();

function commandOf(name: string, body: ModuleBody, { host }: Context): string[] {
  const path = body.module_path ?? joinPath(host.directories.modules, "packages", name);
  const status = host.files.stat(path);
  if (!status) throw new Failure(`Cannot find package module at location '${path}'`);
  if (status.mode & 0o002) throw new Failure(`The package module '${path}' is world writable`);
  return [...splitCommandLine(body.interpreter ?? ""), path];
}

export class ModuleSource {
  readonly module: PackageModule;
  private readonly name: string;

  constructor(
    private readonly context: Context,
    bodyName: string,
    private readonly body: ModuleBody,
    options: readonly string[] = [],
  ) {
    this.name = bodyName.replace(/^.*:/, "");
    const argv = commandOf(this.name, body, context);
    this.module = new PackageModule(
      context.host.commands,
      argv,
      options.length > 0 ? options : body.default_options ?? [],
      (text) => context.log.verbose(`package module: ${text}`),
    );
    const greeted = context.service(modulesGreeted);
    if (!greeted.has(argv.join(" "))) this.module.requireProtocol();
    greeted.add(argv.join(" "));
  }

  installed(): readonly Package[] {
    return this.stored("installed", this.body.query_installed_ifelapsed) ??
      this.fetch("installed", "list-installed");
  }

  /** Asking the repositories rewrites the package manager's indexes, which `locally` rules out. */
  updates(locally: boolean): readonly Package[] {
    return this.stored("updates", this.body.query_updates_ifelapsed) ??
      (locally ? this.localUpdates() : this.fetch("updates", "list-updates"));
  }

  /** Makes a change, and gives the packages that are installed after it. */
  change(act: (module: PackageModule) => void): readonly Package[] {
    outdateInstalledLists(this.context.state);
    act(this.module);
    const installed = this.fetch("installed", "list-installed");
    try {
      this.localUpdates();
    } catch (error) {
      if (!(error instanceof Failure)) throw error;
      this.context.log.warning(`Could not list the available updates: ${error.message}`);
    }
    return installed;
  }

  /** Does not put off the next fetch from the repositories. */
  private localUpdates(): readonly Package[] {
    const fetchedAt = findPackageList(this.context.state, this.name, "updates")?.fetchedAt ?? 0;
    return this.fetch("updates", "list-updates-local", fetchedAt);
  }

  private stored(kind: ListKind, minutes = 0): readonly Package[] | undefined {
    const { state, settings, host } = this.context;
    const list = settings.ignoreLocks ? undefined : findPackageList(state, this.name, kind);
    return isFresh(list, minutes, host.now()) ? list?.packages : undefined;
  }

  private fetch(kind: ListKind, verb: ListVerb, fetchedAt = this.context.host.now()): readonly Package[] {
    const packages = this.module.list(verb);
    savePackageList(this.context.state, this.name, kind, { fetchedAt, packages });
    return packages;
  }
}
