import { onDemand } from "../../base/on_demand.ts";
import { dirname, joinPath } from "../../base/paths.ts";
import type { Run } from "../../evaluator/run.ts";
import { loadDefFile } from "./def_file.ts";
import { loadHostData } from "./host_data.ts";

/** Loads the host's own data, then def_preferred.json or def.json from beside the policy's entry file. */
export function loadAugments(context: Run, entry: string, ignorePreferred: boolean): void {
  const { files, directories } = context.host;
  const hostData = joinPath(directories.data, "host_specific.json");
  context.logFailure(() => files.stat(hostData) && onDemand(loadHostData)(context, hostData));
  const path = [...ignorePreferred ? [] : ["def_preferred.json"], "def.json"]
    .map((name) => joinPath(dirname(entry), name))
    .find((path) => files.stat(path)?.kind === "file");
  if (path !== undefined) context.logFailure(() => onDemand(loadDefFile)(context, path));
}
