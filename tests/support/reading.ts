import { decodeText, encodeText } from "../../runtime/base/bytes.ts";
import { compactJson } from "../../runtime/base/json_writer.ts";
import { releaseOf } from "../../runtime/language/releases.ts";

/** What `parse` makes of Unicode text under a release: compact JSON, then each doubt. */
export function readWith(parse, text, release) {
  const doubts = [];
  const json = parse(encodeText(text), {
    dialect: releaseOf(release),
    onDoubt: (doubt) => doubts.push(doubt),
  });
  return [decodeText(compactJson(json)), ...doubts];
}
