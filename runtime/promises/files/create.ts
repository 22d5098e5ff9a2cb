/** The `create` and `touch` steps. */
import type { Changes } from "../../evaluator/change.ts";
import type { FileJob } from "./job.ts";
import { octal, PRIVATE_FILE_MODE } from "../../language/modes.ts";

/** As in 3.21, a symbolic mode starts from no permissions at all. */
export function newFileMode({ attrs }: FileJob): number {
  const rule = attrs.perms?.mode;
  return rule ? rule.plus & ~rule.minus : PRIVATE_FILE_MODE;
}

export function* createFile(job: FileJob, path: string): Changes<boolean> {
  const mode = newFileMode(job);
  const isFifo = job.attrs.file_type === "fifo";
  const noun = isFifo ? "named pipe" : "file";
  return yield {
    kind: "create",
    target: path,
    intent: `create ${noun} '${path}', mode '${octal(mode)}'`,
    done: `Created ${noun} '${path}', mode ${octal(mode)}`,
    after: octal(mode),
    steps: [{ create: path, kind: isFifo ? "fifo" : "file", mode }],
  };
}

export function* touch(path: string): Changes {
  yield {
    kind: "touch",
    target: path,
    intent: `update time stamps for '${path}'`,
    done: `Touched (updated time stamps) for path '${path}'`,
    steps: [{ setMetadata: path, touches: true }],
  };
}
