/** Which Linux distribution this is, from os-release and the older files that 3.21 also consults. */
import { canonify } from "../../base/canonify.ts";
import { type FactCollector, FROM_AGENT, inventoried, INVENTORY } from "./facts.ts";

export type ReadFile = (path: string) => string | undefined;

const FROM_FLAVOR = [...INVENTORY, "derived-from=sys.flavor"];

/** The ids that also go by an older name. */
const OLDER_NAMES = new Map([["rhel", "redhat"], ["sles", "suse"], ["sled", "suse"]]);

/** The first class that is defined gives `sys.os_name_human`. */
const HUMAN_NAMES = [
  ["ubuntu", "Ubuntu"],
  ["debian", "Debian"],
  ["centos", "CentOS"],
  ["fedora", "Fedora"],
  ["redhat", "RHEL"],
  ["opensuse", "OpenSUSE"],
  ["suse", "SUSE"],
  ["darwin", "macOS"],
];

/** Files whose mere presence names the distribution, and the flavor that each gives. */
const MARKER_FILES = [
  ["/etc/alpine-release", "alpinelinux"],
  ["/etc/gentoo-release", "gentoo"],
  ["/etc/arch-release", "archlinux"],
  ["/etc/manjaro-release", "manjaro"],
];

function fromFile(path: string): string[] {
  return [...INVENTORY, `derived-from-file=${path}`];
}

function majorAndMinor(text: string): string[] {
  return /(\d+)(?:\.(\d+))?/.exec(text)?.slice(1).filter((part) => part !== undefined) ?? [];
}

export function parseOsRelease(text: string): Map<string, string> {
  const fields = new Map<string, string>();
  for (const [, name, value] of text.matchAll(/^[ \t]*(\w+)=(.*?)[ \t\r]*$/gm)) {
    fields.set(name, value.replace(/^(["'])(.*)\1$/, "$2").replace(/\\(["'\\$`])/g, "$1"));
  }
  return fields;
}

class Distribution {
  flavor: string | undefined;

  constructor(private readonly found: FactCollector, private readonly read: ReadFile) {}

  osRelease(): void {
    let path = "/etc/os-release";
    const text = this.read(path) ?? this.read(path = "/usr/lib/os-release");
    if (text === undefined) return;
    const fields = parseOsRelease(text);
    this.found.set("os_release", fields, fromFile(path));
    const id = canonify((fields.get("ID") ?? fields.get("NAME") ?? "").toLowerCase());
    if (id === "") return;
    const version = fields.get("VERSION_ID")?.split(".") ?? [];
    // An edition, such as sles_sap, is its product too.
    const words = id.split("_");
    const olderName = OLDER_NAMES.get(words[0]);
    this.found.addClassSeries(words, fromFile(path));
    this.#setFlavor(id, version[0]);
    this.found.addClassSeries([id, ...version], fromFile(path));
    if (olderName) this.found.addClassSeries([olderName, ...version], fromFile(path));
    if (id === "rhel") this.#setFlavor("redhat", version[0]);
  }

  debianFamily(): void {
    const path = "/etc/debian_version";
    const release = this.read(path)?.trim().split("/")[0];
    if (release === undefined) return;
    const version = /^\d/.test(release) ? majorAndMinor(release) : [release];
    this.found.addClassSeries(["debian", ...version], fromFile(path));
    if (this.flavor === undefined || this.flavor === "debian") this.#setFlavor("debian", version[0]);
  }

  redHatFamily(): void {
    const path = "/etc/redhat-release";
    const release = this.read(path);
    if (release === undefined) return;
    this.found.addClass("redhat", this.found.hasClass("fedora") ? INVENTORY : fromFile(path));
    const vendor = /^(?:Red Hat|CentOS|Scientific|Fedora)/.exec(release)?.[0].replace(" ", "").toLowerCase();
    if (vendor === undefined) return;
    const version = majorAndMinor(release);
    const edition = /Enterprise Linux (Server|Workstation|Client|ComputeNode)/.exec(release)?.[1];
    const letters = edition?.replace(/[a-z]/g, "").toLowerCase();
    this.found.addClassSeries([vendor, ...version], fromFile(path));
    if (letters) this.found.addClassSeries([`${vendor}_${letters}`, ...version], fromFile(path));
    if (this.flavor === undefined) this.#setFlavor(vendor, version[0]);

    const oracle = this.read("/etc/oracle-release");
    if (oracle === undefined) return;
    this.#setFlavor("oracle", majorAndMinor(oracle)[0]);
    this.found.addClassSeries(["oracle", ...majorAndMinor(oracle)], INVENTORY);
  }

  amazon(): void {
    const path = "/etc/system-release";
    const release = this.read(path);
    if (!release?.startsWith("Amazon Linux")) return;
    this.found.addClassSeries(["amazon_linux", ...majorAndMinor(release)], fromFile(path));
    this.#setFlavor("AmazonLinux");
  }

  markerFiles(): void {
    for (const [path, flavor] of MARKER_FILES) {
      const release = this.read(path);
      if (release === undefined) continue;
      if (flavor === "alpinelinux") {
        this.found.addClassSeries(["alpine_linux", release.trim()], fromFile(path));
      }
      this.#setFlavor(flavor);
    }
  }

  #setFlavor(name: string, major?: string): void {
    this.flavor = canonify(major ? `${name}_${major}` : name);
    this.found.addClass(this.flavor, FROM_FLAVOR);
  }
}

function describeFlavor(found: FactCollector, flavor: string | undefined): void {
  if (flavor !== undefined) {
    found.set("flavor", flavor, inventoried("none"));
    found.set("flavour", flavor);
  }
  const major = flavor?.match(/\d+/)?.[0];
  found.set("os_version_major", major ?? "Unknown", major ? [FROM_AGENT, "derived-from=flavor"] : undefined);
  const human = HUMAN_NAMES.find(([name]) => found.hasClass(name));
  found.set("os_name_human", human?.[1] ?? "Unknown", human && [FROM_AGENT, `derived-from=${human[0]}`]);
}

function describeLayout(found: FactCollector, user: string): void {
  const redHat = found.hasClass("redhat");
  const cronFolder = redHat
    ? ""
    : found.hasClass("suse") || found.hasClass("opensuse")
    ? "tabs/"
    : "crontabs/";
  found.set("crontab", `/var/spool/cron/${cronFolder}${user}`);
  if (redHat) found.set("doc_root", "/var/www/html");
  else if (found.hasClass("debian")) found.set("doc_root", "/var/www");
  else if (cronFolder === "tabs/") found.set("doc_root", "/srv/www/htdocs");
  found.set("fstab", "/etc/fstab");
  found.set("resolv", "/etc/resolv.conf");
  found.set("exports", "/etc/exports");
  found.set("maildir", "/var/spool/mail");
}

export function discoverDistribution(found: FactCollector, read: ReadFile, user: string): void {
  const distribution = new Distribution(found, read);
  distribution.osRelease();
  distribution.debianFamily();
  distribution.redHatFamily();
  distribution.amazon();
  distribution.markerFiles();
  describeFlavor(found, distribution.flavor);
  describeLayout(found, user);
}
