/** libvirt's XML for a guest or network whose promise has no `env_spec`. */
import { fromBytes } from "../../base/bytes.ts";
import type { FileReader } from "../../host/files/file_system.ts";
import type { Hypervisor, NewVolume } from "../../host/libvirt.ts";
import { escapeMarkup } from "../../output/markup.ts";
import type { GuestPromise } from "./schema.ts";

const DEFAULT_MEMORY_KIB = 512 * 1024;
const MIB = 1024 * 1024;
const QCOW2 = { magic: "QFI\xfb", sizeOffset: 24, headerBytes: 32 };

function element(name: string, attributes: Record<string, string | undefined>): string {
  const pairs = Object.entries(attributes).flatMap(([key, value]) =>
    value ? ` ${key}="${escapeMarkup(value)}"` : []
  );
  return pairs.length > 0 ? `<${name}${pairs.join("")}/>` : "";
}

/** The guest writes to a layer of its own, so the baseline stays as it is. */
function volumeFor({ promiser, attrs }: GuestPromise, files: FileReader): NewVolume | undefined {
  const { env_baseline: path, env_disk: mebibytes } = attrs.environment_resources ?? {};
  const volume = { name: `${promiser}.qcow2`, bytes: (mebibytes ?? 0) * MIB };
  if (path === undefined) return mebibytes ? volume : undefined;
  const header = files.readFile(path, QCOW2.headerBytes);
  const isQcow2 = header.length === QCOW2.headerBytes && fromBytes(header).startsWith(QCOW2.magic);
  const bytes = isQcow2
    ? Number(new DataView(header.buffer, header.byteOffset).getBigUint64(QCOW2.sizeOffset))
    : files.stat(path)?.size ?? 0;
  return {
    ...volume,
    bytes: Math.max(bytes, volume.bytes),
    backing: { path, format: isQcow2 ? "qcow2" : "raw" },
  };
}

/** Makes the guest's disk too. */
export function guestXml(
  promise: GuestPromise,
  type: string,
  hypervisor: Hypervisor,
  files: FileReader,
): string {
  const { environment_resources: resources = {}, environment_interface: link } = promise.attrs;
  const volume = volumeFor(promise, files);
  const source = volume && element("source", { pool: hypervisor.provideVolume(volume), volume: volume.name });
  const network = link && element("source", { network: link.env_network ?? "default" }) +
      element("target", { dev: link.env_name });
  return `<domain type="${type}">
  <name>${escapeMarkup(promise.promiser)}</name>
  <memory unit="KiB">${resources.env_memory ?? DEFAULT_MEMORY_KIB}</memory>
  <vcpu>${resources.env_cpus ?? 1}</vcpu>
  <os><type>hvm</type></os>
  <devices>
    ${source ? `<disk type="volume"><driver type="qcow2"/>${source}<target dev="vda"/></disk>` : ""}
    ${network ? `<interface type="network">${network}</interface>` : ""}
  </devices>
</domain>`;
}

export function networkXml({ promiser, attrs: { environment_interface: link = {} } }: GuestPromise): string {
  const addresses = (link.env_addresses ?? []).map((text) => {
    const isIpv6 = text.includes(":");
    const [address, prefix = isIpv6 ? "64" : "24"] = text.split("/");
    return element("ip", { family: isIpv6 ? "ipv6" : "ipv4", address, prefix });
  });
  const bridge = element("bridge", { name: link.env_name });
  return `<network><name>${escapeMarkup(promiser)}</name>${bridge}${addresses.join("")}</network>`;
}
