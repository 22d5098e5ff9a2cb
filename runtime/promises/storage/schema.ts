import { absolutePath, body, converted, flag, integer, oneOf, text, textList } from "../../language/kinds.ts";
import { defineBody } from "../../language/schema.ts";

const UNIT_BYTES: Readonly<Record<string, number>> = {
  b: 1,
  B: 1,
  k: 1e3,
  K: 2 ** 10,
  m: 1e6,
  M: 2 ** 20,
  g: 1e9,
  G: 2 ** 30,
};

function parseSpace(written: string): { readonly percent: number } | { readonly bytes: number } {
  const [amount, unit] = [parseInt(written), written.slice(-1)];
  return unit === "%" ? { percent: amount } : { bytes: amount * UNIT_BYTES[unit] };
}

export const mountBody = defineBody({
  name: "mount",
  doc: "A remote file system that is mounted on the promiser, or must not be.",
  attributes: {
    mount_type: oneOf(["nfs", "nfs2", "nfs3", "nfs4", "panfs", "cifs"], "The protocol; `nfs` by default."),
    mount_server: text("The name or address of the server."),
    mount_source: absolutePath("The path that the server exports."),
    mount_options: textList("Options for mounting it, and for a new entry in the file system table."),
    edit_fstab: flag("Also adds the entry to `/etc/fstab`, or with `unmount` removes it."),
    unmount: flag("Unmounts it instead."),
  },
});

export const volumeBody = defineBody({
  name: "volume",
  doc: "Checks on the file system that holds the promiser. They change nothing.",
  attributes: {
    freespace: converted(
      text("The least free space: a size such as `50M`, or a share such as `10%`.", {
        range: "[0-9]+[MBkKgGmb%]",
      }),
      parseSpace,
    ),
    sensible_size: integer("The least total size in bytes of the promiser's own entries; 1000 by default."),
    sensible_count: integer("The least number of entries in the promiser; 2 by default."),
    check_foreign: flag("Checks a file system that is mounted from another host too."),
    scan_arrivals: flag(
      "Walks the whole file system and records when in the week its files last changed, for cf-report.",
    ),
  },
});

export const STORAGE_ATTRIBUTES = { mount: body(mountBody), volume: body(volumeBody) };
