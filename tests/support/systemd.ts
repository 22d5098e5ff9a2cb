/** Tests under a real systemd, which is process 1 of a disposable copy of the machine. */
import { fileURLToPath } from "node:url";
import { isolatedTest } from "./isolated.ts";
import { hasTool, shell } from "./tools.ts";

const BOOT = fileURLToPath(new URL("./boot_systemd.sh", import.meta.url));

export function systemdTest(module: ImportMeta, name, body) {
  const canBoot = hasTool("systemd-run") && /^0::/m.test(Deno.readTextFileSync("/proc/self/cgroup"));
  if (!canBoot) return Deno.test.ignore(`${name} (skipped: needs systemd and cgroup2)`, body);
  isolatedTest(module, name, body, ["/bin/sh", BOOT]);
}

/** Such as "active enabled". */
export function unitStatus(unit) {
  return shell("/", `{ systemctl is-active ${unit}; systemctl is-enabled ${unit}; } 2>/dev/null | xargs`)
    .trim();
}

export function unitProperty(unit, name) {
  return shell("/", `systemctl show --value --property=${name} ${unit}`).trim();
}
