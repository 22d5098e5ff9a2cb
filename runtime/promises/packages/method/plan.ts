/** Decides which commands a promise needs of its package manager. */
import { Failure } from "../../../base/errors.ts";
import { type Package, type PackageQuery, packagesLike } from "../../../host/packages/package.ts";
import type { PackagePromise } from "../schema.ts";
import { installedPackages, pendingPatches } from "./lists.ts";
import { captured, fillIn, inert, type Manager } from "./manager.ts";
import { findFile, newestFile, type PackageFile } from "./repositories.ts";
import { type Comparison, versionHolds } from "./versions.ts";

export type Action = "delete" | "add" | "update" | "patch" | "verify";

export interface Operation {
  readonly action: Action;
  readonly command: string;
  /** The package, as the command takes it. */
  readonly id: string;
  /** What the manager's lists should show afterwards and do not. */
  shortfall?(): string | undefined;
  /** For an update to whatever is newest: whether the manager has found nothing newer. */
  wasNeedless?(): boolean;
}

const ANY = "*";
/** Policy asks for the newest version by naming one that is beyond all. */
const BEYOND_ALL = /^9{4,}(?:[.:]9+)*$/;
const FIRST_REPOSITORY = /^\$[({]firstrepo[)}]/;

const specific = (text: string | undefined) => text === ANY ? undefined : text;

const versionsOf = (packages: readonly Package[]) =>
  packages.map(({ version }) => `version '${version}'`).join(", ");

/** One for each architecture. As in 3.21, the promiser is taken apart only when a version pattern is set. */
export function wantedPackages({ promiser, attrs }: PackagePromise, { method }: Manager): PackageQuery[] {
  const part = (pattern: string | undefined) =>
    method.package_version_regex === undefined ? undefined : captured(pattern, promiser);
  const name = part(method.package_name_regex) ?? promiser;
  const version = specific(attrs.package_version ?? part(method.package_version_regex));
  const archs = attrs.package_architectures?.length
    ? attrs.package_architectures
    : [part(method.package_arch_regex)];
  return archs.map((arch) => ({ name, version, arch: specific(arch) }));
}

export class Planner {
  private readonly comparison: Comparison;
  /** In any version. */
  private readonly installed: readonly Package[];

  constructor(
    private readonly promise: PackagePromise,
    private readonly manager: Manager,
    private readonly wanted: PackageQuery,
  ) {
    this.comparison = promise.attrs.package_select ?? "==";
    this.installed = this.listed();
  }

  /** Only the last can be judged, since those before it may clear the way. */
  operations(): Operation[] {
    const operations = this.needed(), last = operations.pop();
    if (!last) return [];
    if (this.manager.context.release.trustsCommandsOfPolicy) return [...operations, last];
    if (this.installed.length > 0 && BEYOND_ALL.test(this.wanted.version ?? "")) {
      const wasNeedless = () => versionsOf(this.listed()) === versionsOf(this.installed);
      return [...operations, { ...last, wasNeedless }];
    }
    return [...operations, { ...last, shortfall: () => this.shortfall() }];
  }

  private listed(): Package[] {
    return packagesLike(installedPackages(this.manager), { ...this.wanted, version: undefined });
  }

  private shortfall(): string | undefined {
    const now = new Planner(this.promise, this.manager, this.wanted),
      policy = this.promise.attrs.package_policy;
    const listing = `the package manager lists ${
      versionsOf(now.installed) || "no version"
    } of '${this.wanted.name}'`;
    if (policy === "patch") return now.patch().length > 0 ? "the patch is still pending" : undefined;
    if (policy === "delete") return now.needed().length > 0 ? listing : undefined;
    if (now.installed.length === 0) return listing;
    // A first installation takes the version that it gets, and the next run updates that.
    const isUpdate = policy !== "reinstall" && this.installed.length > 0;
    return isUpdate && versionsOf(now.installed) === versionsOf(this.installed) ? listing : undefined;
  }

  private needed(): Operation[] {
    const isInstalled = this.installed.length > 0;
    switch (this.promise.attrs.package_policy ?? "add") {
      case "add":
        return isInstalled ? [] : [this.installing("add", this.file())];
      case "addupdate":
        return isInstalled ? this.update() : [this.installing("add", this.file())];
      case "update":
        if (isInstalled) return this.update();
        throw new Failure(
          `Package '${this.promise.promiser}' cannot be updated -- no match or not installed`,
        );
      case "delete":
        return this.has("==") && this.has(this.comparison) ? [this.deleting(this.wanted)] : [];
      case "reinstall":
        return this.reinstall();
      case "patch":
        return this.patch();
      case "verify":
        if (this.has("==")) return [this.naming("verify", this.idOf(this.wanted))];
        throw new Failure(`Package '${this.promise.promiser}' cannot be verified -- no match`);
    }
  }

  private has(comparison: Comparison, version = this.wanted.version): boolean {
    return this.installed.some((item) => versionHolds(this.manager, item.version, comparison, version));
  }

  private reinstall(): Operation[] {
    if (!this.has("==")) return [];
    if (this.wanted.version === undefined) {
      throw new Failure("Package reinstallation cannot be promised -- insufficient version info or no match");
    }
    const adding = this.installing("add", this.file());
    return this.has(this.comparison) ? [this.naming("delete", this.idOf(this.wanted)), adding] : [adding];
  }

  /** Never to an older version. */
  private update(): Operation[] {
    const { method } = this.manager;
    if (this.wanted.version === undefined || (this.comparison === "==" && this.has("=="))) return [];
    const file = this.file(this.has(this.comparison));
    if (method.package_file_repositories?.length && !file) return [];
    const version = file?.version ?? this.wanted.version;
    if (!this.installed.every((item) => versionHolds(this.manager, item.version, "<", version))) return [];
    if (method.package_update_command !== undefined) return [this.installing("update", file)];
    const adding = this.installing("add", file);
    const [{ name, version: old, arch }] = this.installed;
    const outgoing = method.package_delete_convention
      ? { name, version: inert(old), arch: inert(arch) }
      : this.wanted;
    return [this.deleting(outgoing), adding];
  }

  private patch(): Operation[] {
    const { name, version, arch } = this.wanted;
    const isPending = packagesLike(pendingPatches(this.manager), { name, arch })
      .some((patch) => versionHolds(this.manager, patch.version, this.comparison, version));
    return isPending ? [this.naming("patch", this.idOf(this.wanted))] : [];
  }

  /** Undefined when the method has no file repositories. */
  private file(isOptional = false): PackageFile | undefined {
    if (!this.manager.method.package_file_repositories?.length) return undefined;
    const file = newestFile(this.manager, this.wanted, this.comparison);
    if (file || isOptional) return file;
    throw new Failure(
      `No file in package_file_repositories satisfies the promise of '${this.promise.promiser}'`,
    );
  }

  private installing(action: Action, file: PackageFile | undefined): Operation {
    return file
      ? this.operation(action, this.manager.quote(file.path))
      : this.naming(action, this.idOf(this.wanted));
  }

  private deleting(query: PackageQuery): Operation {
    const id = this.idOf(query, this.manager.method.package_delete_convention);
    if (!FIRST_REPOSITORY.test(id)) return this.naming("delete", id);
    const name = id.replace(FIRST_REPOSITORY, "").replace(/^\//, "");
    const path = findFile(this.manager, name);
    if (path === undefined) {
      throw new Failure(`Package '${name}' can't be found in any of the listed repositories`);
    }
    return this.operation("delete", this.manager.quote(path));
  }

  private idOf(
    { name, version = ANY, arch = ANY }: PackageQuery,
    convention = this.manager.method.package_name_convention,
  ): string {
    return fillIn(convention ?? "$(name)", { name, version, arch });
  }

  private naming(action: Action, id: string): Operation {
    return this.operation(action, this.manager.quoteName(id));
  }

  private operation(action: Action, id: string): Operation {
    const command = this.manager.method[`package_${action}_command`];
    if (command === undefined) throw new Failure(`Package ${action} command undefined`);
    return { action, command, id };
  }
}
