/** What only someone who is watching needs: a progress line, and a summary. */
import type { Observer } from "../../evaluator/events.ts";
import type { Log, Writer } from "../../output/log.ts";
import type { AgentResult } from "../agent.ts";

const QUIET_MS = 500;
const REDRAW_MS = 100;
const PATH_COLUMNS = 55;
const ERASE_LINE = "\r\x1b[K";

/** Counts the objects that a long promise visits, on one line that any other output first erases. */
export function showProgress(log: Log, terminal: Writer, now = () => performance.now()): Observer {
  let count = 0;
  let nextDrawAt = 0;
  let isShown = false;
  const erase = () => {
    if (isShown) terminal(ERASE_LINE);
    isShown = false;
  };
  const write = log.write;
  log.write = (text) => {
    erase();
    write(text);
  };
  return {
    promiseStarted() {
      count = 0;
      nextDrawAt = now() + QUIET_MS;
    },
    objectVisited(path) {
      if (++count % 16 !== 0 || now() < nextDrawAt) return;
      nextDrawAt = now() + REDRAW_MS;
      isShown = true;
      terminal(`${ERASE_LINE}${count} files: ${path.slice(-PATH_COLUMNS).replace(/[^ -~]/g, "?")}`);
    },
    promiseEnded: erase,
  };
}

export function summaryLine({ status, tally }: AgentResult, isDryRun: boolean, colour: boolean): string {
  const part = (count: number, label: string, code: number) =>
    colour && count > 0 ? `\x1b[${code}m${count} ${label}\x1b[0m` : `${count} ${label}`;
  const parts = [
    part(tally.kept, "kept", 32),
    part(tally.repaired, isDryRun ? "to repair" : "repaired", 33),
    ...tally.warned > 0 ? [part(tally.warned, "warned of", 35)] : [],
    part(tally.failed, "failed", 31),
  ];
  return `Promises: ${parts.join(", ")}${
    status === "completed" ? "" : ` (${status === "invalid" ? "the policy is invalid" : status})`
  }\n`;
}
