/** What stands in place of anything that is sensitive. */
export const HIDDEN = "(sensitive)";

/** A shorter value would be found inside ordinary words and numbers, so it is hidden only where it stands alone. */
const SHORTEST_EMBEDDED = 4;
const WORD = /[A-Za-z0-9]/;

/** The values of sensitive variables, which are hidden wherever they turn up. */
export class Secrets {
  /** Beside the secrets, their stand-in, so that text can be concealed twice. */
  private readonly values = new Set([HIDDEN]);

  /** Each line counts by itself, since a diff sets them apart, and so does its form inside a JSON string. */
  add(value: string): void {
    for (const line of value.split("\n").map((line) => line.trim())) {
      if (line !== "") this.values.add(line).add(JSON.stringify(line).slice(1, -1));
    }
  }

  concealedIn(text: string): string {
    if (this.values.size === 1) return text;
    const found = this.spansIn(text).sort(([a], [b]) => a - b);
    let shown = "";
    let at = 0;
    for (const [start, end] of found) {
      if (start >= at) shown += text.slice(at, start) + HIDDEN;
      at = Math.max(at, end);
    }
    return shown + text.slice(at);
  }

  /** All are found in the text as it is, so one that overlaps another leaves no part of it in view. */
  private spansIn(text: string): [start: number, end: number][] {
    const spans: [number, number][] = [];
    for (const secret of this.values) {
      for (let start = text.indexOf(secret); start >= 0; start = text.indexOf(secret, start + 1)) {
        const end = start + secret.length;
        const standsAlone = !WORD.test((text[start - 1] ?? "") + (text[end] ?? ""));
        if (standsAlone || secret.length >= SHORTEST_EMBEDDED) spans.push([start, end]);
      }
    }
    return spans;
  }
}
