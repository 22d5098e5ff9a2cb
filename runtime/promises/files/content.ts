/** The `content` step. */
import { toBytes } from "../../base/bytes.ts";
import { Failure } from "../../base/errors.ts";
import type { Changes } from "../../evaluator/change.ts";
import { hasContent } from "../../host/files/same_content.ts";
import { newFileMode } from "./create.ts";
import { lostValue } from "./edit/edited_file.ts";
import type { FileJob } from "./job.ts";
import { octal } from "../../language/modes.ts";
import { clearingOfLink, obstructingLink } from "./obstructions.ts";

function refuseLostValue({ context }: FileJob, path: string, text: string): void {
  const lost = context.gaps.lostIn(text);
  if (lost !== undefined) throw new Failure(`'${path}' is left as it is: ${lostValue(lost)}`);
}

/** One step, so that no empty file is ever seen or left behind. */
export function* createWithContent(job: FileJob, path: string, text: string): Changes<boolean> {
  refuseLostValue(job, path, text);
  const mode = newFileMode(job), link = obstructingLink(job, path);
  return yield {
    kind: "create",
    target: path,
    intent: `create file '${path}', mode '${octal(mode)}'`,
    notes: [`Created file '${path}', mode ${octal(mode)}`],
    done: text === "" ? undefined : `Updated file '${path}' with content '${text}'`,
    clearing: link && clearingOfLink(job, link),
    steps: [{ install: path, content: toBytes(text), mode, replacesLink: link !== undefined }],
  };
}

export function* keepContent(job: FileJob, path: string, text: string): Changes {
  refuseLostValue(job, path, text);
  if (obstructingLink(job, path)) return void (yield* createWithContent(job, path, text));
  const status = job.stat(path);
  if (status?.kind !== "file") {
    throw new Failure(`Cannot give content to '${path}': it is not a regular file`);
  }
  const content = toBytes(text);
  if (hasContent(job.files, path, status, content)) return job.kept();
  const what = `file '${path}' with content '${text}'`;
  yield {
    kind: "set-content",
    target: path,
    intent: `update ${what}`,
    done: `Updated ${what}`,
    steps: [{ install: path, content }],
  };
}
