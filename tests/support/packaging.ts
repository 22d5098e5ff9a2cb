/** Installs and packages the build in dist/, and tries the result out. */
import { fileURLToPath } from "node:url";
import { shell } from "./tools.ts";

export const PROJECT = Deno.realPathSync(fileURLToPath(new URL("../..", import.meta.url)));

/** Never builds anew, since other tests are running from dist/. */
export function make(words) {
  return shell(PROJECT, `MAKEFLAGS= make --silent --old-file=dist/.built ${words}`);
}

export function packagingScript(name, words, environment = "") {
  return shell(PROJECT, `${environment} '${Deno.execPath()}' run -A runtime/packaging/${name}.ts ${words}`);
}

/** Runs a script that stops at its first failure, as a user other than root whose home is made for it. */
export function asOrdinaryUser(home, script) {
  const isRoot = Deno.uid() === 0;
  shell("/", `mkdir -p '${home}' ${isRoot ? `&& chown -hR 65534:65534 '${home}'` : ""}`);
  const become = isRoot ? "setpriv --reuid=65534 --regid=65534 --clear-groups" : "";
  return shell(
    home,
    `${become} env -i HOME='${home}' PATH=/usr/bin:/bin sh -ec '${script.replaceAll("'", `'\\''`)}'`,
  );
}

/** Needs both WASM modules and a lazily loaded library. It reports `EXERCISED`. */
export const EXERCISE = `bundle agent __main__ {
  vars:
    "yaml" data => parseyaml("colour: green");
    "digest" string => hash("abc", "md5");
  reports:
    "$(yaml[colour]) $(digest)" if => regcmp("g.*n", "$(yaml[colour])");
}`;
export const EXERCISED = "R: green 900150983cd24fb0d6963f7d28e17f72\n";
