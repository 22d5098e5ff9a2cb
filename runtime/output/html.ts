/** Builds HTML, SVG and XML so that text can never be taken for markup. */
import { escapeMarkup } from "./markup.ts";
import { readable } from "../base/readable.ts";

/** Markup that is used as it is. */
export class Markup {
  constructor(readonly source: string) {}
}

/** Undefined and false leave nothing. */
export type Content = Markup | string | number | false | undefined | readonly Content[];

function sourceOf(content: Content): string {
  if (content instanceof Markup) return content.source;
  if (content === undefined || content === false) return "";
  return typeof content === "object"
    ? content.map(sourceOf).join("")
    : escapeMarkup(readable(String(content)));
}

/** A template whose values are escaped. Its own text is ASCII, as the result is a byte string. */
export function markup(parts: TemplateStringsArray, ...values: Content[]): Markup {
  return new Markup(parts.reduce((source, part, i) => source + sourceOf(values[i - 1]) + part));
}

export function joined(items: readonly Content[], separator: Content): Markup {
  return new Markup(items.map(sourceOf).join(sourceOf(separator)));
}
