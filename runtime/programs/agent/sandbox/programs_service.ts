/** The allowed programs. The supervisor starts them, since confining one takes native calls. */
import { decodeText, encodeText } from "../../../base/bytes.ts";
import { Failure, SystemError } from "../../../base/errors.ts";
import { attempt } from "../../../host/files/portable/attempt.ts";
import { landlockShortfall } from "../../../host/landlock.ts";
import type { ProgramsService } from "../../../host/processes/portable_child.ts";
import { descendantsOf } from "../../../host/processes/process_table.ts";
import { signal } from "../../../host/processes/signals.ts";
import { NO_LOADER_VARIABLES, startTended, type TendedChild } from "../../../host/processes/tended_child.ts";
import { underUsersFileLimit } from "../../../host/self/open_file_limit.ts";
import { type Grants, LOADER_VARIABLE } from "./grants.ts";

interface Running {
  readonly child: TendedChild;
  /** Remembered from one signal to the next, since they lose their parent in between. */
  readonly descendants: Set<number>;
}

function signalDescendants({ child, descendants }: Running, name: "term" | "kill"): void {
  if (descendantsOf(Deno.pid).includes(child.pid)) {
    for (const pid of descendantsOf(child.pid)) descendants.add(pid);
  }
  for (const pid of descendants) {
    try {
      signal(pid, name);
    } catch (error) {
      if (!(error instanceof Failure)) throw error;
    }
  }
  if (name === "kill") descendants.clear();
}

export function programsService(grants: Grants): ProgramsService {
  const running = new Map<number, Running>();
  return {
    start({ program, options, umask }) {
      const name = encodeText(program);
      const path = grants.requireProgram(name, encodeText(String(options.cwd ?? ".")));
      if (Object.keys(options.env ?? {}).some((variable) => LOADER_VARIABLE.test(variable))) {
        throw new SystemError("EACCES", `Cannot run '${name}': ${NO_LOADER_VARIABLES}`);
      }
      // Deno would report a missing folder as a missing program.
      if (options.cwd) attempt("change directory to", encodeText(String(options.cwd)), Deno.statSync);
      const child = underUsersFileLimit(() =>
        startTended({
          program: decodeText(path),
          options: { ...options, clearEnv: true },
          umask,
          writable: grants.folders,
        })
      );
      running.set(child.pid, { child, descendants: new Set() });
      return child.pid;
    },
    ask(pid, request) {
      const one = running.get(pid);
      if (one && request.kind === "signal") {
        signalDescendants(one, request.name === "SIGTERM" ? "term" : "kill");
      }
      one?.child.ask(request);
    },
    nextEvent: (pid, milliseconds) => running.get(pid)?.child.nextEvent(milliseconds),
    release(pid) {
      running.get(pid)?.child.release();
      running.delete(pid);
    },
    shortfall: () => grants.allowsPrograms ? landlockShortfall() : undefined,
  };
}
