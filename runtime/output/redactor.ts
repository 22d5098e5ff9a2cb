/** What must not be shown: the values of sensitive variables, and the content of sensitive files. */
import { dirname } from "../base/paths.ts";
import { splitCommandLine } from "../host/processes/command_line.ts";

/** What stands in place of anything that is sensitive. */
export const HIDDEN = "(sensitive)";

/** A shorter value would be found inside ordinary words and numbers, so it is hidden only where it stands alone. */
const SHORTEST_EMBEDDED = 4;
const WORD = /[A-Za-z0-9]/;
const ENTITIES: Readonly<Record<string, string>> = {
  "&": "&amp;",
  '"': "&quot;",
  "<": "&lt;",
  ">": "&gt;",
  "'": "&#39;",
};
/** What a backup, a rotation or a move aside adds to a file's name. */
const KEPT_COPY = /(?:(?:_\d+_\w+)?\.(?:cfsaved|cf-before-edit|cf-moved|cfdisabled))?(?:\.\d+)?$/;

function entities(special: RegExp): (text: string) => string {
  return (text) => text.replace(special, (byte) => ENTITIES[byte]);
}

/** Each way in which Troth itself rewrites text on its way to a file or a message. */
const SPELLINGS: readonly ((text: string) => string)[] = [
  (text) => JSON.stringify(text).slice(1, -1),
  entities(/[&"<>]/g),
  entities(/[&<>]/g),
  entities(/[&"<>']/g),
  (text) => text.replaceAll('"', '""'),
  (text) => text.replaceAll("'", "'\\''"),
  (text) => text.replace(/\W/g, "\\$&"),
  (text) => text.replace(/\W/g, "_"),
  (text) => splitCommandLine(text).join(" "),
];

function headAt(text: string, at: number): number {
  return text.charCodeAt(at) << 24 | text.charCodeAt(at + 1) << 16 | text.charCodeAt(at + 2) << 8 |
    text.charCodeAt(at + 3);
}

export class Redactor {
  private readonly values = new Set<string>();
  /** The lengths of the longer values by their first four bytes, so that one pass over a text finds them all. */
  private readonly lengthsByHead = new Map<number, Set<number>>();
  private hasShortValues = false;
  private readonly paths = new Set<string>();
  private readonly pathTests = new Map<string, (path: string) => boolean>();

  /** Each line counts by itself, since a diff sets them apart. */
  addValue(value: string): void {
    for (const line of value.split("\n").map((line) => line.trim())) {
      if (line === "" || this.values.has(line)) continue;
      this.index(line);
      if (/\W/.test(line)) { for (const spell of SPELLINGS) this.index(spell(line) || line); }
      // The stand-in counts as a value, so that text can be concealed twice.
      this.index(HIDDEN);
    }
  }

  /** For another process of the same program, whose log must hide them too. */
  allValues(): string[] {
    return [...this.values];
  }

  /** `path` is absolute and tidy. What is below it counts too, as do its backups. */
  addPath(path: string): void {
    this.paths.add(path);
  }

  addPathPattern(pattern: string, matches: (path: string) => boolean): void {
    this.pathTests.set(pattern, matches);
  }

  get hasPaths(): boolean {
    return this.paths.size + this.pathTests.size > 0;
  }

  coversPath(path: string): boolean {
    const covers = (path: string) =>
      this.paths.has(path) || this.pathTests.values().some((test) => test(path));
    if (covers(path.replace(KEPT_COPY, ""))) return true;
    for (; path !== "/"; path = dirname(path)) if (covers(path)) return true;
    return false;
  }

  /** All values are sought in the text as it is, so one that overlaps another leaves no part of it in view. */
  concealedIn(text: string): string {
    if (this.values.size === 0) return text;
    let shown = "";
    let hiddenTo = 0;
    for (let at = 0; at < text.length; at++) {
      const length = this.longestAt(text, at);
      if (length === 0) continue;
      if (at >= hiddenTo) shown += text.slice(hiddenTo, at) + HIDDEN;
      hiddenTo = Math.max(hiddenTo, at + length);
    }
    return shown + text.slice(hiddenTo);
  }

  private index(value: string): void {
    this.values.add(value);
    if (value.length < SHORTEST_EMBEDDED) return void (this.hasShortValues = true);
    const head = headAt(value, 0);
    this.lengthsByHead.set(head, (this.lengthsByHead.get(head) ?? new Set<number>()).add(value.length));
  }

  private longestAt(text: string, at: number): number {
    let longest = 0;
    const lengths = this.lengthsByHead.get(headAt(text, at));
    if (lengths) {
      for (const length of lengths) {
        if (length > longest && this.values.has(text.slice(at, at + length))) longest = length;
      }
    }
    if (longest > 0 || !this.hasShortValues || WORD.test(text[at - 1] ?? "")) return longest;
    for (let length = SHORTEST_EMBEDDED - 1; length > 0; length--) {
      if (!WORD.test(text[at + length] ?? "") && this.values.has(text.slice(at, at + length))) return length;
    }
    return 0;
  }
}
