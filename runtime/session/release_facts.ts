/** The variables and hard classes that depend on the release. */
import { onDemand } from "../base/on_demand.ts";
import { joinPath } from "../base/paths.ts";
import type { Run } from "../evaluator/run.ts";
import { FactCollector, type Facts, FROM_AGENT } from "../host/facts/facts.ts";
import { describeInventory, describeRoles, nameMoreSystems } from "../host/facts/later_facts.ts";
import { describeVersion } from "../host/facts/version.ts";
import { hasFacts } from "../language/releases.ts";

const IGNORE_LIST = "ignore_interfaces.rx";
const MODE_TAGS = ["cfe_internal", FROM_AGENT];

function warnOfIgnoreList({ host: { files, directories: { work, inputs } }, log }: Run): void {
  if (!files.stat(joinPath(inputs, IGNORE_LIST)) || files.stat(joinPath(work, IGNORE_LIST))) return;
  log.warning(`'${joinPath(inputs, IGNORE_LIST)}' is still read, but it now belongs in '${work}'`);
}

/** `known` are the facts of every release. */
export function releaseFacts(context: Run, known: Facts, entryFolder: string): Facts {
  const { release, host, log } = context;
  const found = new FactCollector();
  describeVersion(found, release.version, release.features);
  if (release.warnsOfIgnoreListInInputs) warnOfIgnoreList(context);
  if (release.namesMoreSystems) onDemand(nameMoreSystems)(found, known);
  if (hasFacts(release, "roles")) onDemand(describeRoles)(found, known);
  if (hasFacts(release, "inventory")) {
    const now = new Date(host.now() * 1000);
    onDemand(describeInventory)(found, known, { directories: host.directories, now, entryFolder });
    for (const level of ["error", "warning", "notice"] as const) {
      if (log.shows(level)) found.addClass(`${level}_mode`, MODE_TAGS);
    }
  }
  return found.facts();
}
