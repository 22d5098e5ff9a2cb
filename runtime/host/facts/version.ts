import { type FactCollector, inventoried, INVENTORY } from "./facts.ts";

/** The variables and classes that name a version of CFEngine and what it was built with. */
export function describeVersion(found: FactCollector, version: string, features: readonly string[]): void {
  const [major, minor, patch] = version.split(".");
  found.set("cf_version", version, inventoried("CFEngine version"));
  found.set("cf_version_major", major);
  found.set("cf_version_minor", minor);
  found.set("cf_version_patch", patch);
  found.set("cf_version_release", "1");
  found.addClassSeries(["cfengine", major, minor, patch], INVENTORY);
  for (const feature of features) found.addClassSeries(["feature", ...feature.split("_")]);
}
