/** The kernel, the processors and what the system runs on. */
import { canonify } from "../../base/canonify.ts";
import { basename } from "../../base/paths.ts";
import { canCallLibc, cStringIn, lazyLibc } from "../libc.ts";
import { supervised } from "../supervisor.ts";
import { ifPermitted, readSystemFile } from "../system_files.ts";
import { type FactCollector, FROM_AGENT, inventoried, INVENTORY } from "./facts.ts";

const libc = lazyLibc({ uname: { parameters: ["buffer"], result: "i32" } });

const UTS_FIELD_BYTES = 65;

export interface Kernel {
  readonly system: string;
  readonly node: string;
  readonly release: string;
  readonly version: string;
  readonly machine: string;
}

export interface KernelService {
  readKernel(): Kernel;
}

export function readKernel(): Kernel {
  const supervisor = supervised<KernelService>("kernel");
  if (supervisor) return supervisor.readKernel();
  if (!canCallLibc()) {
    const node = ifPermitted(Deno.hostname) ?? readSystemFile("/etc/hostname")?.trim() ?? "localhost";
    const release = ifPermitted(Deno.osRelease) ?? "";
    return { system: Deno.build.os, node, release, version: "", machine: Deno.build.arch };
  }
  const fields = new Uint8Array(UTS_FIELD_BYTES * 6);
  libc().uname(fields);
  const field = (index: number) => cStringIn(fields, index * UTS_FIELD_BYTES);
  return {
    system: field(0).toLowerCase(),
    node: field(1),
    release: field(2),
    version: field(3),
    machine: field(4),
  };
}

function derivedFrom(...names: string[]): string[] {
  return names.map((name) => `derived-from=sys.${name}`);
}

function discoverProcessors(found: FactCollector): void {
  const ranges = readSystemFile("/sys/devices/system/cpu/online")?.match(/\d+(?:-\d+)?/g);
  const count = ranges?.map((range) => range.split("-").map(Number))
    .reduce((sum, [first, last = first]) => sum + last - first + 1, 0) ?? navigator.hardwareConcurrency;
  found.set("cpus", String(count), inventoried("CPU logical cores"));
  found.addClass(count === 1 ? "1_cpu" : `${count}_cpus`, [FROM_AGENT, ...derivedFrom("cpus")]);
}

function discoverVirtualization(found: FactCollector): void {
  const capabilities = readSystemFile("/proc/xen/capabilities");
  if (capabilities !== undefined) {
    found.addClass("xen", INVENTORY);
    found.addClass(capabilities.includes("control_d") ? "xen_dom0" : "xen_domu_pv", INVENTORY);
  } else if (readSystemFile("/sys/hypervisor/type")?.trim() === "xen") {
    found.addClass("xen", INVENTORY);
    found.addClass("xen_domu_hv", INVENTORY);
  }
  if (readSystemFile("/proc/vz") === undefined) return;
  found.addClass(readSystemFile("/proc/bc/0") === undefined ? "virt_guest_vz" : "virt_host_vz", INVENTORY);
}

function startedBySystemd(): boolean {
  const program = readSystemFile("/proc/1/cmdline")?.split(/[\0 ]/)[0] ?? "";
  // The kernel usually starts it as /sbin/init, and then it renames itself.
  return basename(program) === "systemd" || readSystemFile("/proc/1/comm") === "systemd\n";
}

export function discoverKernel(found: FactCollector, { system, release, version, machine }: Kernel): void {
  const longArch = canonify(`${system}_${machine}_${release}_${version}`);
  found.set("os", system);
  found.set("class", system, inventoried("Kernel"));
  found.set("arch", machine, inventoried("Architecture"));
  found.set("release", release, inventoried("Kernel Release"));
  found.set("version", version);
  found.set("ostype", canonify(`${system}_${machine}`));
  found.set("long_arch", longArch);
  found.addClass(system, [...INVENTORY, ...derivedFrom("class")]);
  found.addClass(machine, [FROM_AGENT, ...derivedFrom("machine")]);
  found.addClass(`${system}_${release}`, [...INVENTORY, ...derivedFrom("sysname", "release")]);
  found.addClass(`${system}_${machine}`, [FROM_AGENT, ...derivedFrom("sysname", "machine")]);
  found.addClass(`${system}_${machine}_${release}`, [
    FROM_AGENT,
    ...derivedFrom("sysname", "machine", "release"),
  ]);
  found.addClass(longArch, [FROM_AGENT, ...derivedFrom("long_arch")]);
  found.addClass("64_bit");
  found.addClass(`compiled_on_${system === "linux" ? "linux_gnu" : system}`);
  if (startedBySystemd()) found.addClass("systemd", INVENTORY);
  discoverProcessors(found);
  discoverVirtualization(found);
}
