import { Failure } from "../../base/errors.ts";
import { commonControl } from "../../controls/common.ts";
import { type CheckContext, definePromiseType } from "../../evaluator/promise_type.ts";
import { keepAsScheduled, schedule } from "./method/schedule.ts";
import { keepWithModule } from "./module/keep.ts";
import { METHOD_ATTRIBUTES, PACKAGE_ATTRIBUTES, type PackagePromise } from "./schema.ts";

const PLACEHOLDERS = ["name", "version", "arch", "firstrepo", "v1", "v2"];

/** `package_module` alone does not count, as in 3.21: it may come from a default body. */
function usesModule({ attrs }: PackagePromise, context: CheckContext): boolean {
  const isBare = Object.keys(METHOD_ATTRIBUTES).every((name) => !(name in attrs));
  if (isBare && context.release.barePackageUsesModule && context.control(commonControl).package_module) {
    return true;
  }
  return [attrs.policy, attrs.version, attrs.architecture, attrs.options, attrs.install].some((value) =>
    value !== undefined
  );
}

export const packages = definePromiseType({
  name: "packages",
  doc:
    "Installs, updates or removes a software package: through a package module when it has a `policy`, and " +
    "otherwise through the commands of a `package_method`.",
  attributes: PACKAGE_ATTRIBUTES,
  promiserIsName: true,
  fillsIn: ({ key }) => PLACEHOLDERS.includes(key),
  traitsOf: ({ promiser: name, attrs: { policy, version, architecture: arch } }) => (
    { package: policy && { name, version, arch, isPresent: policy !== "absent" } }
  ),
  waitsForVariables: true,
  arrange: (promises, context) => [
    ...promises.filter((promise) => usesModule(promise, context)),
    ...schedule(promises.filter((promise) => !usesModule(promise, context)), context),
  ],
  check(promise, context) {
    if (!usesModule(promise, context)) return keepAsScheduled(promise, context);
    if (Object.keys(METHOD_ATTRIBUTES).some((name) => name in promise.attrs)) {
      throw new Failure("Mixed old and new package promise attributes inside one package promise.");
    }
    return keepWithModule(promise, context);
  },
});
