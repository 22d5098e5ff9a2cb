/** The packages of a simulation. Of two promises about one package, the later counts. */
import type { ChangeEvent } from "../../../evaluator/keeping/events.ts";
import type { Traits } from "../../../evaluator/promise_type.ts";
import type { PackageQuery } from "../../../host/packages/package.ts";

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

  noteChange({ kind, packages = [] }: ChangeEvent): void {
    for (const query of packages) {
      this.entries.set(label(query), { ...query, isPresent: kind !== "remove-package", isChanged: true });
    }
  }

  noteKept(promised: NonNullable<Traits["package"]>): void {
    this.entries.set(label(promised), { ...promised, isChanged: false });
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
