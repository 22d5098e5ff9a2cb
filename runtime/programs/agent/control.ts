/** Puts agent control into effect, as far as it concerns the run as a whole. */
import { toBytes } from "../../base/bytes.ts";
import { joinPath } from "../../base/paths.ts";
import { watchAbortClasses } from "../../evaluator/abort_classes.ts";
import { agentControl } from "../../controls/agent.ts";
import { refusedSettings } from "../../evaluator/control_bodies.ts";
import { FatalError } from "../../evaluator/failures.ts";
import type { Run } from "../../evaluator/run.ts";
import { setEnvironmentVariable } from "../../host/self/environment.ts";
import { localZoneNames } from "../../host/time_zone.ts";

function checkAccess(context: Run, users: readonly string[]): void {
  const { self, accounts } = context.host;
  if (users.some((user) => user === String(self.uid) || accounts.userByName(user)?.uid === self.uid)) return;
  throw new FatalError(`This user may not run the policy: agentaccess admits only ${users.join(", ")}`);
}

function checkInputOwners(context: Run): void {
  const { files, self } = context.host;
  for (const { source: { path } } of context.policy.files) {
    const owner = files.stat(path)?.uid;
    if (owner !== 0 && owner !== self.uid) {
      throw new FatalError(`secureinput refuses '${path}', which belongs to user ${owner}`);
    }
  }
}

function checkTimeZone(context: Run, allowed: readonly string[]): void {
  const names = localZoneNames();
  if (names.some((name) => allowed.includes(name))) return;
  context.log.error(`The time zone is ${names[0]}, but policy allows only ${allowed.join(", ")}`);
}

function setEnvironment(settings: readonly string[]): void {
  for (const setting of settings) {
    const equals = setting.indexOf("=");
    if (equals > 0) setEnvironmentVariable(setting.slice(0, equals), setting.slice(equals + 1));
  }
}

export function applyAgentControl(context: Run): void {
  const control = context.control(agentControl);
  if (control.agentaccess) checkAccess(context, control.agentaccess);
  if (control.secureinput) checkInputOwners(context);
  if (control.timezone) checkTimeZone(context, control.timezone);
  if (control.inform) context.log.raise("info");
  if (control.verbose) context.log.raise("verbose");
  if (control.dryrun) context.door.turnIntoDryRun();
  for (const body of ["common", "agent"]) {
    for (const { message } of context.service(refusedSettings).get(body) ?? []) {
      context.outcomes.failBesidePromises(message);
    }
  }
  setEnvironment(control.environment ?? []);
  if (control.childlibpath !== undefined) setEnvironment([`LD_LIBRARY_PATH=${control.childlibpath}`]);
  for (const name of control.addclasses ?? []) context.classes.define(name, { tags: ["source=environment"] });
  watchAbortClasses(context);
}

export function writeAllClassesReport(context: Run): void {
  if (!context.control(agentControl).allclassesreport) return;
  const lines = [...context.classes.globalClasses()].map(({ key }) => `${key}\n`);
  context.record(
    "the classes",
    ({ files, directories }) =>
      files.writeFile(joinPath(directories.state, "allclasses.txt"), toBytes(lines.join("")), 0o600),
  );
}
