import type { Findings } from "./diagnostics.ts";
import type { Release } from "./releases.ts";

const DIRECTIVE = /@(if\b[^\n]*|else\b[^\n]*|endif\b[^\n]*)/y;
const NEXT_DIRECTIVE = /\n@(?:if|else|endif)\b/g;

/** How the release's version compares with one such as "3.21", on the parts that it gives. */
export function compareWithVersion(release: Release, version: string): number | undefined {
  const wanted = /^(\d+)(?:\.(\d+)(?:\.(\d+))?)?/.exec(version)?.slice(1).filter((part) =>
    part !== undefined
  );
  if (!wanted) return undefined;
  const ours = release.version.split(".");
  return wanted.map((part, i) => Math.sign(Number(ours[i]) - Number(part))).find((sign) => sign !== 0) ?? 0;
}

/** For each version macro, the comparisons that it accepts of each argument. */
const VERSION_MACROS = new Map([
  ["minimum_version", [[0, 1]]],
  ["maximum_version", [[-1, 0]]],
  ["before_version", [[-1]]],
  ["at_version", [[0]]],
  ["after_version", [[1]]],
  ["between_versions", [[0, 1], [-1, 0]]],
]);

function holds(condition: string, release: Release): boolean | undefined {
  const [, name, list = ""] = /^if +(\w+)\(([^)]*)\)\s*(?:#.*)?$/.exec(condition) ?? [];
  const args = list.split(",").map((arg) => arg.trim());
  if (name === "feature") {
    // url_get() works under every release, though Debian's 3.21 has no such class.
    return [...release.features, "curl"].includes(list.trim());
  }
  const accepted = VERSION_MACROS.get(name);
  const signs = args.map((arg) => compareWithVersion(release, arg));
  if (accepted?.length !== args.length || signs.includes(undefined)) return undefined;
  return signs.every((sign, i) => accepted[i].includes(sign!));
}

/** `@if`, `@else` and `@endif`, which stand at the start of a line and hide text from the parser. */
export class Macros {
  private open: { start: number; end: number; holds: boolean; sawElse: boolean } | undefined;

  constructor(
    private readonly text: string,
    private readonly findings: Findings,
    private readonly release: Release,
  ) {}

  /** Reads the directive at `start`, if there is one, and gives the offset where policy goes on. */
  skip(start: number): number | undefined {
    for (let at = start;;) {
      DIRECTIVE.lastIndex = at;
      const directive = DIRECTIVE.exec(this.text)?.[1];
      if (directive === undefined) return undefined;
      const end = DIRECTIVE.lastIndex;
      this.follow(directive, at, end);
      if (!this.open || this.open.holds) return end;
      NEXT_DIRECTIVE.lastIndex = end;
      at = (NEXT_DIRECTIVE.exec(this.text)?.index ?? -1) + 1;
      if (at === 0) return this.text.length;
    }
  }

  finish(): void {
    if (this.open) this.findings.error("macro", this.open, "this @if has no @endif");
    this.open = undefined;
  }

  private follow(directive: string, start: number, end: number): void {
    const fail = (message: string) => this.findings.error("macro", { start, end }, message);
    if (directive.startsWith("if")) {
      const result = holds(directive, this.release);
      if (this.open) fail("nested @if macros are not allowed");
      else if (result === undefined) {
        fail(`expected feature(NAME) or one of ${[...VERSION_MACROS.keys()].join(", ")} with a version`);
      }
      this.open = { start, end, holds: result ?? false, sawElse: false };
    } else if (!this.open) {
      fail(`@${directive.trim()} has no matching @if`);
    } else if (directive.startsWith("endif")) {
      this.open = undefined;
    } else {
      if (this.open.sawElse) fail("this @if already has an @else");
      this.open = { ...this.open, holds: !this.open.holds, sawElse: true };
    }
  }
}
