/** Runs the server bundles, and turns their promises into rules. */
import { Failure, SystemError } from "../../base/errors.ts";
import { basename, dirname, isAbsolute, joinPath, resolvePath } from "../../base/paths.ts";
import { runBundle } from "../../evaluator/bundles.ts";
import type { Run } from "../../evaluator/run.ts";
import type { FileReader } from "../../host/files/file_system.ts";
import { placeOfPromise } from "../../language/positions.ts";
import type { PromiseNode } from "../../language/syntax_tree.ts";
import { type AccessPromise, accessPromises, rolePromises } from "../../promises/server/access.ts";
import { AccessRules, type Rule } from "./access_rules.ts";
import { HostList } from "./host_list.ts";

const UNRESOLVED = /[$@][({](?!connection\.(?:ip|hostname|key)\))/;
const YES = ["true", "yes", "on"];
const NO = ["false", "no", "off"];

/** With the links of its existing part resolved, as a request's path will be. */
function resolveExisting(files: FileReader, path: string): string {
  try {
    return files.realPath(path);
  } catch (error) {
    if (!(error instanceof SystemError) || path === "/") throw error;
    return resolvePath(resolveExisting(files, dirname(path)), basename(path));
  }
}

/** A path that does not exist yet covers a tree only if it is written as one. */
function rulePath(files: FileReader, written: string): string {
  if (!isAbsolute(written)) throw new Failure(`The path '${written}' is not absolute, so it grants nothing`);
  const path = resolveExisting(files, written);
  const isTree = files.stat(path) ? files.stat(path)?.kind === "directory" : /\/\.?$/.test(written);
  return isTree ? joinPath(path, "") : path;
}

class RuleWriter {
  readonly rules: AccessRules;

  constructor(private readonly context: Run) {
    this.rules = new AccessRules(context.release);
  }

  /** One bad promise or entry must not take the whole server down. False when `work` failed. */
  attempt(node: PromiseNode, work: () => void): boolean {
    try {
      work();
      return true;
    } catch (error) {
      if (!(error instanceof Failure)) throw error;
      this.context.log.error(`${error.message}. ${placeOfPromise(node)}`);
      return false;
    }
  }

  addAccess(promise: AccessPromise): void {
    const { node, promiser, attrs } = promise;
    if (attrs.resource_type !== "literal" && UNRESOLVED.test(promiser)) {
      return this.context.log.verbose(`Leaving out the unresolved access promise '${promiser}'`);
    }
    const rule = this.ruleOf(promise);
    const { admitted, denied } = rule;
    const lists = [
      [attrs.admit, admitted, "add"],
      [attrs.admit_ips, admitted, "addAddress"],
      [attrs.admit_hostnames, admitted, "addName"],
      [attrs.admit_keys, admitted, "addKey"],
      [attrs.deny, denied, "add"],
      [attrs.deny_ips, denied, "addAddress"],
      [attrs.deny_hostnames, denied, "addName"],
      [attrs.deny_keys, denied, "addKey"],
    ] as const;
    for (const [entries = [], list, method] of lists) {
      for (const entry of entries) {
        if (UNRESOLVED.test(entry)) {
          this.context.log.at(
            list === denied ? "warning" : "verbose",
            `'${entry}' is unresolved. ${placeOfPromise(node)}`,
          );
        } else if (!this.attempt(node, () => list[method](entry)) && list === denied) {
          // Whoever it was meant to keep out must stay out.
          denied.addAddress(".*");
        }
      }
    }
    if (attrs.maproot) this.mapRoot(node, rule, attrs.maproot);
    if (attrs.ifencrypted) rule.isSensitive = true;
    if (attrs.shortcut !== undefined) this.addShortcut(attrs.shortcut, promise, rule);
  }

  private ruleOf({ promiser, handle, attrs: { resource_type: type = "path" } }: AccessPromise): Rule {
    if (type === "path") return this.rules.ruleFor(type, rulePath(this.context.host.files, promiser));
    if (type !== "literal") return this.rules.ruleFor(type, promiser);
    if (handle === undefined) throw new Failure("A literal needs a handle, by which clients ask for it");
    return Object.assign(this.rules.ruleFor(type, handle), { value: promiser });
  }

  private mapRoot(node: PromiseNode, rule: Rule, entries: readonly string[]): void {
    if (rule.rootMapped === "all" || entries.some((entry) => YES.includes(entry))) {
      rule.rootMapped = "all";
      return;
    }
    const hosts = rule.rootMapped ?? new HostList("admit", this.context.release.hostListsTakePatterns);
    rule.rootMapped = hosts;
    for (const entry of entries.filter((entry) => !NO.includes(entry) && !UNRESOLVED.test(entry))) {
      this.attempt(node, () => hosts.add(entry));
    }
  }

  private addShortcut(name: string, { promiser, attrs }: AccessPromise, rule: Rule): void {
    if ((attrs.resource_type ?? "path") !== "path") {
      throw new Failure(`The shortcut '${name}' is not for a path`);
    }
    if (name.includes("/")) throw new Failure(`The shortcut '${name}' must not hold a slash`);
    // As written, so that it follows a link that is repointed to another admitted place.
    if (!this.rules.addShortcut(name, promiser.replace(/(?<=.)\/\.?$/, ""))) {
      this.context.log.warning(`The shortcut '${name}' is taken, and so does not lead to '${rule.resource}'`);
    }
  }
}

export function rulesFromPromises(context: Run): AccessRules {
  const bundles = context.policy.bundles.filter(({ type, parameters }) =>
    type.text === "server" && !parameters.length
  );
  for (const bundle of bundles) runBundle(context, bundle);
  const writer = new RuleWriter(context);
  for (const promise of context.service(accessPromises)) {
    writer.attempt(promise.node, () => writer.addAccess(promise));
  }
  for (const { node, promiser, users } of context.service(rolePromises)) {
    writer.attempt(node, () => writer.rules.addRole(promiser, users));
  }
  return writer.rules;
}
