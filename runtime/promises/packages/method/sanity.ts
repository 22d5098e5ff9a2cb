/** What a `package_method` body and its promise must agree on before anything is run. */
import { Failure } from "../../../base/errors.ts";
import { hasReference } from "../../../language/template.ts";
import type { PackagePromise } from "../schema.ts";
import { captured } from "./manager.ts";
import type { PackageMethod } from "./schema.ts";

type Name = keyof PackageMethod;

const SUPPLY = "You must supply a method for determining the";
const REQUIRED: readonly (readonly [Name, string])[] = [
  ["package_list_version_regex", `${SUPPLY} version of existing packages (package_list_version_regex)`],
  ["package_list_name_regex", `${SUPPLY} name of existing packages (package_list_name_regex)`],
  ["package_list_command", `${SUPPLY} list of existing packages (package_list_command)`],
  ["package_installed_regex", "!! Package installed regex undefined"],
];

const SERVED_COMMANDS: readonly (readonly [Name, readonly Name[]])[] = [
  ["package_delete_command", ["package_delete_convention"]],
  ["package_patch_command", [
    "package_patch_arch_regex",
    "package_patch_name_regex",
    "package_patch_version_regex",
  ]],
  ["package_patch_list_command", ["package_patch_installed_regex"]],
  ["package_verify_command", ["package_noverify_regex", "package_noverify_returncode"]],
];

function* objections({ promiser, attrs }: PackagePromise, method: PackageMethod): Generator<string> {
  const has = (name: Name) => method[name] !== undefined;
  // The shell would run `$(name)` as a command.
  const unresolved = [promiser, attrs.package_version ?? "", ...attrs.package_architectures ?? []].find(
    hasReference,
  );
  if (unresolved) yield `'${unresolved}' holds an unresolved variable, and so names no package`;
  for (const [name, message] of REQUIRED) if (!has(name)) yield message;
  if (!has("package_name_regex") && (has("package_version_regex") || has("package_arch_regex"))) {
    yield "You must supply name regex if you supplied version or arch regex for parsing promiser string";
  }
  if (has("package_version_regex") && attrs.package_version !== undefined) {
    yield "You must either supply version regex or a separate version number";
  }
  if (has("package_arch_regex") && attrs.package_architectures?.length) {
    yield "You must either supply arch regex or a separate architecture";
  }
  if (
    attrs.package_policy === "delete" && has("package_version_regex") &&
    !captured(method.package_version_regex, promiser)
  ) {
    yield `package_version_regex finds no version to delete in '${promiser}'`;
  }
  if (attrs.package_policy === "verify") {
    if (!has("package_verify_command")) {
      yield "!! Package verify policy is used, but no package_verify_command is defined";
    }
    if (!has("package_noverify_regex") && !has("package_noverify_returncode")) {
      yield "!! Package verify policy is used, but neither package_noverify_returncode nor package_noverify_regex is set";
    }
  }
  for (const [command, servants] of SERVED_COMMANDS) {
    const idle = has(command) ? undefined : servants.find(has);
    if (idle) yield `!! Dependency conflict: ${command} is not used, but ${idle} is defined.`;
  }
}

export function requireSanity(promise: PackagePromise, method: PackageMethod): void {
  const [first] = objections(promise, method);
  if (first) throw new Failure(first);
}
