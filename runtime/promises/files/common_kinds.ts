/** Kinds that several of the files promise's bodies share. */
import { converted, text, textList } from "../../language/kinds.ts";
import type { KindOptions } from "../../language/schema.ts";
import { parseMode } from "../../language/modes.ts";

export const MODE_RANGE = "[0-7augorwxst,+-=]+";

const BSD_FLAGS_RANGE =
  "[+-]*[(arch|archived|nodump|opaque|sappnd|sappend|schg|schange|simmutable|sunlnk|sunlink|" +
  "uappnd|uappend|uchg|uchange|uimmutable|uunlnk|uunlink)]+";

export function modeRule(doc: string) {
  return converted(text(doc, { range: MODE_RANGE }), parseMode);
}

export function bsdFlags(doc: string, options?: KindOptions) {
  return textList(doc, { ...options, range: BSD_FLAGS_RANGE });
}
