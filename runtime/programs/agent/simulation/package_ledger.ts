/** The packages of a simulation. Of two promises about one package, the later counts. */
import type { ActivePromise, Change } from "../../../evaluator/promise_type.ts";
import type { PackageQuery } from "../../../host/packages/package.ts";
import type { PackagePromise } from "../../../promises/packages/schema.ts";

interface Entry extends PackageQuery {
  readonly isPresent: boolean;
  readonly isChanged: boolean;
}

function label({ name, arch }: PackageQuery): string {
  return arch ? `${name}-${arch}` : name;
}

function line(entry: Entry, fate: string): string {
  return `Package '${label(entry)}${entry.version ? ` [${entry.version}]` : ""}' would be ${fate}\n\n`;
}

export class PackageLedger {
  private readonly entries = new Map<string, Entry>();

  noteChange({ kind, packages = [] }: Change): void {
    for (const query of packages) {
      this.entries.set(label(query), { ...query, isPresent: kind !== "remove-package", isChanged: true });
    }
  }

  noteKept({ promiser: name, attrs }: ActivePromise): void {
    const { policy, version, architecture: arch } = attrs as PackagePromise["attrs"];
    // Only package modules take part.
    if (policy === undefined) return;
    this.entries.set(label({ name, arch }), {
      name,
      arch,
      version,
      isPresent: policy !== "absent",
      isChanged: false,
    });
  }

  operations(): string {
    return this.lines("installed", "removed", ({ isChanged }) => isChanged);
  }

  manifest(): string {
    return this.lines("present", "absent", () => true);
  }

  private lines(ifPresent: string, ifAbsent: string, isListed: (entry: Entry) => boolean): string {
    return [...this.entries.values()].filter(isListed)
      .sort((a, b) => Number(b.isPresent) - Number(a.isPresent))
      .map((entry) => line(entry, entry.isPresent ? ifPresent : ifAbsent)).join("");
  }
}
