import { onDemand } from "../../base/on_demand.ts";
import { dirname, joinPath } from "../../base/paths.ts";
import type { Run } from "../../evaluator/run.ts";
import type { HostView } from "../../host/host.ts";
import { loadDefFile } from "./def_file.ts";
import { loadHostData } from "./host_data.ts";

export interface AugmentsOptions {
  readonly ignorePreferredAugments?: boolean;
  readonly skipsAugments?: boolean;
  readonly skipsHostData?: boolean;
}

/** The host's own data, which need not exist, and def_preferred.json or def.json beside the entry file. */
export function augmentsPaths(
  { files, directories }: HostView,
  entry: string,
  options: AugmentsOptions,
): [hostData: string | undefined, def: string | undefined] {
  const defs = options.ignorePreferredAugments ? ["def.json"] : ["def_preferred.json", "def.json"];
  return [
    options.skipsHostData ? undefined : joinPath(directories.data, "host_specific.json"),
    (options.skipsAugments ? [] : defs).map((name) => joinPath(dirname(entry), name))
      .find((path) => files.stat(path)?.kind === "file"),
  ];
}

export function loadAugments(context: Run, entry: string, options: AugmentsOptions): void {
  const [hostData, def] = augmentsPaths(context.host, entry, options);
  if (hostData !== undefined) {
    context.logFailure(() => context.host.files.stat(hostData) && onDemand(loadHostData)(context, hostData));
  }
  if (def !== undefined) context.logFailure(() => onDemand(loadDefFile)(context, def));
}
