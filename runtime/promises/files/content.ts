/** The `content` step. */
import { sameBytes, toBytes } from "../../base/bytes.ts";
import { Failure } from "../../base/errors.ts";
import type { Changes } from "../../evaluator/promise_type.ts";
import { newFileMode } from "./create.ts";
import type { FileJob } from "./job.ts";
import { octal } from "./modes.ts";
import { replaceContent } from "./replace_content.ts";

/** One step, so that no empty file is ever seen or left behind. */
export function* createWithContent(job: FileJob, path: string, text: string): Changes<boolean> {
  const mode = newFileMode(job);
  return yield* replaceContent(job, {
    kind: "create",
    location: path,
    content: toBytes(text),
    mode,
    intent: `create file '${path}', mode '${octal(mode)}'`,
    onReplaced: () => job.say(`Created file '${path}', mode ${octal(mode)}`),
    done: text === "" ? undefined : `Updated file '${path}' with content '${text}'`,
  });
}

export function* keepContent(job: FileJob, path: string, text: string): Changes {
  const status = job.files.stat(path);
  if (status?.kind !== "file") {
    throw new Failure(`Cannot give content to '${path}': it is not a regular file`);
  }
  const content = toBytes(text);
  if (status.size === content.length && sameBytes(job.files.readFile(path), content)) return job.kept();
  const what = `file '${path}' with content '${text}'`;
  yield* replaceContent(job, {
    kind: "set-content",
    location: path,
    content,
    intent: `update ${what}`,
    done: `Updated ${what}`,
  });
}
