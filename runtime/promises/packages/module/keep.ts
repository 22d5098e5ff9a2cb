/** Keeps a packages promise through a package module. */
import { Failure } from "../../../base/errors.ts";
import type { Action, Change, Changes } from "../../../evaluator/change.ts";
import { commonControl } from "../../../controls/common.ts";
import { expand } from "../../../evaluator/expansion.ts";
import type { CheckContext } from "../../../evaluator/promise_type.ts";
import type { Host } from "../../../host/host.ts";
import type { PackageData, PackageModule } from "../../../host/packages/module.ts";
import { type Package, type PackageQuery, packagesLike } from "../../../host/packages/package.ts";
import { asReference, valueOf } from "../../../language/syntax_tree.ts";
import { namedBody } from "../named_bodies.ts";
import { packageModuleBody, type PackagePromise } from "../schema.ts";
import { ModuleSource } from "./source.ts";

const LATEST = "latest";
/** The name that a default body for the attribute must have. */
const DEFAULT_BODY = "packages_package_module";
/** A file, dpkg's NAME:ARCHITECTURE, or rpm's NAME.ARCHITECTURE. */
const NOT_A_LISTED_NAME = /[/:]|\.(?:x86_64|i[3-6]86|aarch64|noarch)$/;
const ANY_ARCHITECTURE = ["noarch", "all"];

/** A package may become independent of the architecture from one version to the next, or cease to be. */
function replaces(update: Package, old: Package): boolean {
  return update.arch === old.arch || [update, old].some(({ arch }) => ANY_ARCHITECTURE.includes(arch));
}

function absenceOf({ name }: PackageQuery, installed: readonly Package[]): string {
  const others = packagesLike(installed, { name }).map(({ version, arch }) =>
    `version '${version}' for ${arch}`
  );
  return `does not list '${name}'${others.length > 0 ? ` as promised, only in ${others.join(" and ")}` : ""}`;
}

function sourceFor({ attrs, node }: PackagePromise, context: CheckContext): ModuleSource {
  if (attrs.package_module) {
    const written = valueOf(node, "package_module");
    const name = (written && asReference(written))?.name.text ?? DEFAULT_BODY;
    return new ModuleSource(context, expand(context, name), attrs.package_module, attrs.options);
  }
  const name = context.control(commonControl).package_module;
  const body = name && namedBody(context, packageModuleBody, name);
  if (body) return new ModuleSource(context, name, body, attrs.options);
  throw new Failure(
    "Can not find package module body in policy. Set package_module here or in body common control",
  );
}

/** Gives the cause an error line of its own, before the one that names the package. */
function failFor(promise: PackagePromise, context: CheckContext, error: unknown): "failed" {
  if (!(error instanceof Failure)) throw error;
  context.log.error(error.message);
  promise.fail(
    `Error ${promise.attrs.policy === "absent" ? "removing" : "installing"} package '${promise.promiser}'`,
  );
  return "failed";
}

function requireAgreement(file: PackageData, { version, arch }: PackageQuery): void {
  if (version === LATEST) throw new Failure("Unsupported 'latest' version for package promise of type file.");
  for (const [part, found, promised] of [["version", file.version, version], ["arch", file.arch, arch]]) {
    if (found !== undefined && promised !== undefined && found !== promised) {
      throw new Failure(`Package ${part} and one specified in policy doesn't match: ${found} -> ${promised}`);
    }
  }
}

class Keeper {
  private readonly source: ModuleSource;
  private readonly promised: PackageQuery;

  constructor(private readonly promise: PackagePromise, private readonly context: CheckContext) {
    const { promiser, attrs } = promise;
    this.source = sourceFor(promise, context);
    this.promised = {
      name: promiser,
      version: attrs.version || undefined,
      arch: attrs.architecture || undefined,
    };
  }

  removal(): Change | undefined {
    const { name, version } = this.promised;
    if (version === LATEST) {
      throw new Failure("Package version 'latest' is not supported for an absent package");
    }
    const unwanted = NOT_A_LISTED_NAME.test(name) ? this.asListed() : this.promised;
    if (!this.lists(this.source.installed(), unwanted, false)) return this.warnOfNearMiss(unwanted);
    return {
      kind: "remove-package",
      target: name,
      packages: [unwanted],
      intent: `remove package '${name}'`,
      warning: `Should remove package '${name}', but only warning promised`,
      done: `Successfully removed package '${name}'`,
      ...this.action((module) => module.remove(unwanted), [unwanted], false),
    };
  }

  installation(): Change | undefined {
    const data = this.source.module.describe(this.promised);
    if (data.isFile) requireAgreement(data, this.promised);
    const lacking = data.isFile ? this.lackingFile(data) : this.lackingFromRepository(data);
    if (lacking.length === 0) return undefined;
    const { name } = this.promised;
    const type = data.isFile ? "file" : "repo";
    const act = (module: PackageModule) => data.isFile ? module.installFile(name) : module.install(lacking);
    return {
      kind: "install-package",
      target: name,
      packages: lacking.map((query) => ({ ...query, version: query.version ?? this.promised.version })),
      intent: `install package '${name}'`,
      warning: `Should install ${type} type package: ${name}, but only warning promised`,
      done: `Successfully installed package '${name}'`,
      ...this.action(act, lacking, true),
    };
  }

  /** Only what is named is removed, but a version without its release was hardly meant to match nothing. */
  private warnOfNearMiss({ name, arch, version }: PackageQuery): undefined {
    if (version === undefined) return;
    const near = packagesLike(this.source.installed(), { name, arch })
      .find((installed) => installed.version.startsWith(`${version}-`));
    if (!near) return;
    this.context.log.warning(
      `Package '${name}' stays, since its version is '${near.version}', not '${version}'`,
    );
  }

  private asListed(): PackageQuery {
    const { name, arch } = this.source.module.describe(this.promised);
    return { name, version: this.promised.version, arch: this.promised.arch ?? arch };
  }

  /** An unfinished package is not there for a promise that it be present, and is for one that it be absent. */
  private lists(installed: readonly Package[], query: PackageQuery, present: boolean): boolean {
    return packagesLike(present ? installed : [...installed, ...this.source.unfinished], query).length > 0;
  }

  /** With a repository down nothing is known to be the latest, but the updates of the others are still made. */
  private freshUpdates(host: Host): readonly Package[] | undefined {
    try {
      return this.source.updates(host);
    } catch (error) {
      failFor(this.promise, this.context, error);
      return undefined;
    }
  }

  private lackingFile(
    { name, version = this.promised.version, arch = this.promised.arch }: PackageData,
  ): PackageQuery[] {
    const wanted = { name, version, arch };
    return packagesLike(this.source.installed(), wanted).length > 0 ? [] : [wanted];
  }

  private lackingFromRepository({ name, arch: namedArch }: PackageData): readonly PackageQuery[] {
    const { version, arch = namedArch } = this.promised;
    const wanted = { name, arch, version: version === LATEST ? undefined : version };
    const installed = this.source.installed();
    const isInstalled = packagesLike(installed, wanted).length > 0;
    if (isInstalled && version !== LATEST) return [];
    if (!isInstalled) {
      this.promise.chore((host) => this.refreshIndexes(host));
      return [wanted];
    }
    const updates = this.promise.chore((host) => this.freshUpdates(host)) ?? this.source.knownUpdates();
    return packagesLike(updates, wanted).filter((update) =>
      packagesLike(installed, update).length === 0 &&
      packagesLike(installed, { name }).some((old) => replaces(update, old))
    );
  }

  /** One repository that is down must not stop an installation from another. */
  private refreshIndexes(host: Host): void {
    try {
      this.source.updates(host);
    } catch (error) {
      if (!(error instanceof Failure)) throw error;
      this.context.log.warning(`Could not refresh the list of updates: ${error.message}`);
    }
  }

  private action(
    act: (module: PackageModule) => void,
    packages: readonly PackageQuery[],
    present: boolean,
  ): Pick<Action, "apply" | "shortfall" | "foresee"> {
    let installed: readonly Package[] = [];
    return {
      apply: (host) => {
        try {
          installed = this.source.change(host, act);
        } catch (error) {
          return failFor(this.promise, this.context, error);
        }
      },
      shortfall: () => {
        const stray = packages.find((query) => this.lists(installed, query, present) !== present);
        return stray &&
          `the package module ${present ? absenceOf(stray, installed) : `still lists '${stray.name}'`}`;
      },
      foresee: (model) => this.source.foresee(model, packages, present),
    };
  }
}

export function* keepWithModule(promise: PackagePromise, context: CheckContext): Changes {
  const { policy, install } = promise.attrs;
  if (!policy && !install && !context.release.barePackageUsesModule) {
    throw new Failure("New package promise failed sanity check: it has no 'policy'");
  }
  let change: Change | undefined;
  try {
    const keeper = new Keeper(promise, context);
    change = policy === "absent" ? keeper.removal() : keeper.installation();
  } catch (error) {
    failFor(promise, context, error);
  }
  if (change) yield change;
}
