import type { ActivePromise } from "../../evaluator/promise_type.ts";
import { body, integer, oneOf, RANGES, text, textList } from "../../language/kinds.ts";
import { defineBody } from "../../language/schema.ts";
import { packageMethodBody } from "./method/schema.ts";

const minutes = (doc: string) => integer(doc, { range: RANGES.integer });

export const packageModuleBody = defineBody({
  name: "package_module",
  nameCounts: true,
  doc: "A program that speaks the package-module protocol. It has the body's name, in `modules/packages`.",
  attributes: {
    query_installed_ifelapsed: minutes("Minutes for which the stored list of installed packages is trusted."),
    query_updates_ifelapsed: minutes("Minutes between fetches of the list of available updates."),
    default_options: textList("The options for promises that have none of their own."),
    interpreter: text("The program that runs the module."),
    module_path: text("The module's path, when it is not in `modules/packages`."),
  },
});

const installBody = defineBody({
  name: "install",
  doc: 'The manual\'s way to ask for a package. It has no attributes, and means `policy => "present"`.',
  origin: "manual",
  attributes: {},
});

export const MODULE_ATTRIBUTES = {
  policy: oneOf(
    ["absent", "present"],
    "Whether the package is installed. The promise then goes to a package module.",
  ),
  version: text("The version to install or remove, or `latest`. By default any will do."),
  architecture: text("The architecture to install or remove. By default any will do."),
  options: textList("Options for the package module, in place of its `default_options`."),
  additional_packages: textList("Further packages.", {
    ignored: "CFEngine does not act on it either; write a promise for each package",
  }),
  package_module: body(packageModuleBody, "The module to use. The default is set in `body common control`."),
  install: body(installBody, installBody.doc, { origin: "manual" }),
};

export const METHOD_ATTRIBUTES = {
  package_method: body(
    packageMethodBody,
    "The package manager to use. The default is the body named `generic`.",
  ),
  package_policy: oneOf(
    ["add", "delete", "reinstall", "update", "addupdate", "patch", "verify"],
    "What to do through `package_method`; add by default.",
  ),
  package_version: text("The version that `package_select` compares with."),
  package_select: oneOf(
    [">", "<", "==", "!=", ">=", "<="],
    "How a package's version must compare with `package_version`; `==` by default.",
  ),
  package_architectures: textList("The architectures, each of which is treated as a package of its own."),
};

export const PACKAGE_ATTRIBUTES = { ...MODULE_ATTRIBUTES, ...METHOD_ATTRIBUTES };

export type PackagePromise = ActivePromise<typeof PACKAGE_ATTRIBUTES>;
