/** What the edit_xml promise types share: checking text, and making an edit. */
import { decodeText, encodeText } from "../../base/bytes.ts";
import { Failure } from "../../base/errors.ts";
import type { Changes } from "../../evaluator/change.ts";
import type { EditJob } from "../files/edit/edited_file.ts";
import type { XML_ATTRIBUTES } from "./schema.ts";
import type { XmlFile } from "./xml_file.ts";

export type XmlJob = EditJob<typeof XML_ATTRIBUTES, XmlFile>;

export const XML_NAME = String.raw`[\p{L}_][\p{L}\d_.:-]*`;

/** Policy text as the DOM takes it. Throws for what no XML parser would read back. */
export function xmlText(text: string): string {
  const unicode = decodeText(text);
  if (encodeText(unicode) === text && !/[^\t\n\r -\ufffd]/.test(unicode)) return unicode;
  throw new Failure(`'${text}' cannot stand in XML: it is not UTF-8, or has a control character`);
}

/** `verbs` are the present and the past, and `what` follows either. */
export function* editXml(
  job: XmlJob,
  verbs: readonly [string, string],
  what: string,
  make: () => void,
): Changes {
  yield* job.make({
    kind: "edit-xml",
    intents: () => [`${verbs[0]} ${what}`],
    reports: () => [`${verbs[1]} ${what}`],
    make() {
      make();
      job.file.isTouched = true;
    },
  });
}
