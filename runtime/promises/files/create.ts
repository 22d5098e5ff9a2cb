/** The `create` and `touch` steps. */
import { hasCode } from "../../base/errors.ts";
import type { Changes } from "../../evaluator/promise_type.ts";
import type { FileJob } from "./job.ts";
import { octal, PRIVATE_FILE_MODE } from "./modes.ts";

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
    write(files) {
      try {
        if (isFifo) files.makeSpecialFile(path, "fifo", mode);
        else files.createFile(path, mode);
      } catch (error) {
        // Another agent may have just made it.
        if (!hasCode(error, "EEXIST") || files.lstat(path)?.kind !== (isFifo ? "fifo" : "file")) throw error;
        return "kept";
      }
    },
  };
}

export function* touch(path: string): Changes {
  yield {
    kind: "touch",
    target: path,
    intent: `update time stamps for '${path}'`,
    done: `Touched (updated time stamps) for path '${path}'`,
    write: (files) => files.setTimes(path),
  };
}
