/** The lists of `package_method` bodies as CSV in the state folder, where 3.21 has them and policy looks. */
import { toBytes } from "../../base/bytes.ts";
import { joinPath } from "../../base/paths.ts";
import type { Host, HostView } from "../host.ts";
import type { Package } from "./package.ts";

export type ListKind = "installed" | "updates";

export interface InventoryItem extends Package {
  readonly method: string;
}

export function inventoryFile({ directories }: Pick<HostView, "directories">, kind: ListKind): string {
  return joinPath(
    directories.state,
    kind === "installed" ? "software_packages.csv" : "software_patches_avail.csv",
  );
}

function csvField(text: string): string {
  return /[",\r\n]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
}

export function writeInventoryFile(
  host: Pick<Host, "files" | "directories">,
  kind: ListKind,
  items: readonly InventoryItem[],
): void {
  const lines = items.map(({ name, version, arch, method }) =>
    `${[name, version, arch, method].map(csvField)}\r\n`
  );
  host.files.writeFile(inventoryFile(host, kind), toBytes([...new Set(lines)].join("")), 0o600);
}
