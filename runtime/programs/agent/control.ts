/** Puts agent control into effect, as far as it concerns the run as a whole. */
import { onDemand } from "../../base/on_demand.ts";
import { decodeText, toBytes } from "../../base/bytes.ts";
import { joinPath } from "../../base/paths.ts";
import { watchAbortClasses } from "../../evaluator/abort_classes.ts";
import { type Context, FatalError } from "../../evaluator/open_run.ts";
import { agentControl } from "../../controls/agent.ts";
import { localZoneNames } from "../../host/time_zone.ts";

function checkAccess(context: Context, users: readonly string[]): void {
  const { self, accounts } = context.realHost;
  if (users.some((user) => user === String(self.uid) || accounts.userByName(user)?.uid === self.uid)) return;
  throw new FatalError(`This user may not run the policy: agentaccess admits only ${users.join(", ")}`);
}

function checkInputOwners(context: Context): void {
  const { files, self } = context.realHost;
  for (const { source: { path } } of context.policy.files) {
    const owner = files.stat(path)?.uid;
    if (owner !== 0 && owner !== self.uid) {
      throw new FatalError(`secureinput refuses '${path}', which belongs to user ${owner}`);
    }
  }
}

function checkTimeZone(context: Context, allowed: readonly string[]): void {
  const names = onDemand(localZoneNames)();
  if (names.some((name) => allowed.includes(name))) return;
  context.log.error(`The time zone is ${names[0]}, but policy allows only ${allowed.join(", ")}`);
}

function setEnvironment(settings: readonly string[]): void {
  for (const setting of settings) {
    const equals = setting.indexOf("=");
    if (equals > 0) Deno.env.set(setting.slice(0, equals), decodeText(setting.slice(equals + 1)));
  }
}

export function applyAgentControl(context: Context): void {
  const control = context.control(agentControl);
  if (control.agentaccess) checkAccess(context, control.agentaccess);
  if (control.secureinput) checkInputOwners(context);
  if (control.timezone) checkTimeZone(context, control.timezone);
  if (control.inform) context.log.raise("info");
  if (control.verbose) context.log.raise("verbose");
  if (control.dryrun && !context.isDryRun) context.setMode("dry-run");
  setEnvironment(control.environment ?? []);
  if (control.childlibpath !== undefined) setEnvironment([`LD_LIBRARY_PATH=${control.childlibpath}`]);
  for (const name of control.addclasses ?? []) context.classes.define(name, { tags: ["source=environment"] });
  watchAbortClasses(context);
}

export function writeAllClassesReport(context: Context): void {
  if (!context.control(agentControl).allclassesreport || context.isDryRun) return;
  const { files, directories } = context.realHost;
  const lines = [...context.classes.globalClasses()].map(({ key }) => `${key}\n`);
  files.writeFile(joinPath(directories.state, "allclasses.txt"), toBytes(lines.join("")), 0o600);
}
