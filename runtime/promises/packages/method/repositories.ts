/** Finds package files in `package_file_repositories`. */
import { compileRegex, escapeRegex } from "../../../../wasm-core/regex.ts";
import { Failure } from "../../../base/errors.ts";
import { joinPath } from "../../../base/paths.ts";
import type { PackageQuery } from "../../../host/packages/package.ts";
import { fillIn, type Manager } from "./manager.ts";
import { type Comparison, versionHolds } from "./versions.ts";

export interface PackageFile {
  readonly path: string;
  readonly version: string;
}

function namesIn({ context: { host, log } }: Manager, folder: string): string[] {
  try {
    return host.files.list(folder).toSorted();
  } catch (error) {
    if (!(error instanceof Failure)) throw error;
    log.error(`Can't open local directory '${folder}': ${error.message}`);
    return [];
  }
}

/** Letters stand in for the open parts while the convention is escaped. */
function filePattern(convention: string, { name, arch }: PackageQuery): string {
  const [versionMark, archMark] = ["TrothAnyVersion", "TrothAnyArch"];
  const text = fillIn(convention, { name, version: versionMark, arch: arch ?? archMark });
  // A leading digit keeps "foo" from taking the files of "foo-devel".
  return `${escapeRegex(text).replaceAll(versionMark, "(\\d.*)").replaceAll(archMark, "\\w+")}$`;
}

/** The newest file that the name convention describes and whose version satisfies the comparison. */
export function newestFile(
  manager: Manager,
  wanted: PackageQuery,
  comparison: Comparison,
): PackageFile | undefined {
  const { package_name_convention: convention = "$(name)", package_file_repositories: folders = [] } =
    manager.method;
  const pattern = filePattern(convention, wanted);
  let newest: PackageFile | undefined;
  for (const folder of folders) {
    for (const name of namesIn(manager, folder)) {
      const match = compileRegex(pattern).fullMatch(name);
      const version = match?.groups[1] ?? wanted.version ?? "";
      if (!match || !versionHolds(manager, version, comparison, wanted.version)) continue;
      if (!newest || versionHolds(manager, newest.version, "<", version)) {
        newest = { path: joinPath(folder, name), version };
      }
    }
  }
  return newest;
}

export function findFile({ method, context }: Manager, name: string): string | undefined {
  return method.package_file_repositories?.map((folder) => joinPath(folder, name))
    .find((path) => context.host.files.stat(path));
}
