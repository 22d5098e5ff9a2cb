/** What is defined before any policy is read. */
import { onDemand } from "../base/on_demand.ts";
import { Failure } from "../base/errors.ts";
import { basename, dirname, resolvePath } from "../base/paths.ts";
import type { HostContext } from "../evaluator/host_context.ts";
import type { Run } from "../evaluator/run.ts";
import { type Variable, variableOf } from "../evaluator/variables.ts";
import { ctime } from "../host/calendar.ts";
import { discoverFacts } from "../host/facts/discover.ts";
import {
  type Facts,
  type FactValue,
  FROM_AGENT,
  inventoried,
  type VariableFact,
} from "../host/facts/facts.ts";
import { hasFacts } from "../language/releases.ts";
import { DEFAULT_NAMESPACE } from "../language/syntax_tree.ts";
import { Data, type Value } from "../language/values.ts";
import { readPublicKey } from "../net/key_store.ts";
import { readFindings } from "../state/env_data.ts";
import { listPersistentClasses } from "../state/persistent_classes.ts";
import { releaseFacts } from "./release_facts.ts";

const CONSTANTS = { at: "@", dirsep: "/", dollar: "$", endl: "\n", n: "\n", r: "\r", t: "\t" };
const JQ = "jq --compact-output --monochrome-output --ascii-output --unbuffered --sort-keys";

function valueOfFact(value: FactValue): Value {
  return value instanceof Map ? new Data(value) : value;
}

function variableOfFact({ value, tags }: VariableFact): Variable {
  if (typeof value !== "function") return variableOf(valueOfFact(value), tags);
  let known: Variable | undefined;
  const variable = () => known ??= variableOf(valueOfFact(value()));
  return {
    tags,
    get type() {
      return variable().type;
    },
    get value() {
      return variable().value;
    },
  };
}

function keyDigest({ host: { files, directories }, log }: HostContext): string | undefined {
  const path = `${directories.keys}/localhost.pub`;
  try {
    return files.stat(path) && onDemand(readPublicKey)(files, path).digest;
  } catch (error) {
    if (!(error instanceof Failure)) throw error;
    log.verbose(error.message);
    return undefined;
  }
}

function defineFacts(context: HostContext, facts: Facts): void {
  const sys = context.variables.scope(DEFAULT_NAMESPACE, "sys");
  for (const { name, tags } of facts.classes) context.classes.defineHard(name, tags);
  for (const fact of facts.variables) sys.set(fact.name, variableOfFact(fact));
}

/** Gives the means to take them back. */
function defineReleaseFacts(context: Run, known: Facts, entry: string): () => void {
  const facts = releaseFacts(context, known, dirname(entry));
  defineFacts(context, facts);
  if (hasFacts(context.release, "roles")) defineStrings(context, "const", { linesep: "\n" });
  return () => {
    const sys = context.variables.scope(DEFAULT_NAMESPACE, "sys");
    for (const { name } of facts.classes) context.classes.undefine(name);
    for (const { name } of facts.variables) {
      const replaced = known.variables.find((fact) => fact.name === name);
      if (replaced) sys.set(name, variableOfFact(replaced));
      else sys.delete(name);
    }
    context.variables.scope(DEFAULT_NAMESPACE, "const").delete("linesep");
  };
}

function defineStrings(
  context: HostContext,
  scope: string,
  values: Readonly<Record<string, string>>,
  tags = [FROM_AGENT],
): void {
  for (const name in values) {
    context.variables.scope(DEFAULT_NAMESPACE, scope).set(name, variableOf(values[name], tags));
  }
}

function definePersistentClasses(context: HostContext): void {
  try {
    for (const { name, tags } of listPersistentClasses(context.state, context.host.now())) {
      context.classes.define(name, { tags: [...tags, "source=persistent"] });
    }
  } catch (error) {
    if (!(error instanceof Failure)) throw error;
    context.log.warning(`Persistent classes were not loaded. ${error.message}`);
  }
}

function defineMonitorFindings(context: HostContext): void {
  const { files, directories, now } = context.host;
  try {
    const findings = readFindings(files, directories.state, now());
    if (!findings) return;
    const tags = ["monitoring", "source=environment"];
    const mon = context.variables.scope(DEFAULT_NAMESPACE, "mon");
    for (const name of findings.classes) context.classes.defineHard(name, [...tags, "hardclass"]);
    for (const [name, value] of findings.variables) mon.set(name, variableOf(value, tags));
    mon.set("env_time", variableOf(ctime(new Date(findings.writtenAt * 1000)), ["time_based", FROM_AGENT]));
  } catch (error) {
    if (!(error instanceof Failure)) throw error;
    context.log.verbose(`The findings of cf-monitord were not loaded. ${error.message}`);
  }
}

/** Gives what is to be called if the release then changes. */
export function defineEnvironment(context: Run, entryFile: string): () => void {
  const { host, component } = context;
  const facts = discoverFacts({
    directories: host.directories,
    now: new Date(host.now() * 1000),
    component,
    keyDigest: keyDigest(context),
  });
  defineFacts(context, facts);
  defineStrings(context, "const", CONSTANTS);
  defineStrings(context, "def", { jq: JQ }, ["invocation", FROM_AGENT, "command_name=jq"]);
  const entry = resolvePath(context.host.currentDirectory(), entryFile);
  defineStrings(context, "sys", {
    policy_entry_filename: entry,
    policy_entry_dirname: dirname(entry),
    policy_entry_basename: basename(entry),
  });
  const takeBack = defineReleaseFacts(context, facts, entry);
  defineMonitorFindings(context);
  definePersistentClasses(context);
  return () => {
    takeBack();
    defineReleaseFacts(context, facts, entry);
  };
}

export function definePolicyVersion(context: HostContext, version: string | undefined): void {
  if (version === undefined || !hasFacts(context.release, "inventory")) return;
  const tags = [...inventoried("CFEngine policy version"), "derived-from=default:control_common.version"];
  defineStrings(context, "sys", { policy_version: version }, tags);
}

/** Makes `domain` from a control body the host's own. */
export function defineDomain(context: HostContext, domain: string): void {
  const sys = context.variables.scope(DEFAULT_NAMESPACE, "sys");
  const replace = (name: string, value: string) => sys.set(name, variableOf(value, sys.get(name)?.tags));
  replace("domain", domain);
  replace("fqhost", `${sys.get("uqhost")?.value}.${domain}`);
  context.classes.defineHard(domain, [FROM_AGENT]);
}
