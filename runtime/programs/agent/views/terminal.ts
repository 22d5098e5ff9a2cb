/** What only someone who is watching needs: a progress line, and a summary. */
import type { Observer } from "../../../evaluator/keeping/events.ts";
import { Tally } from "../../../evaluator/keeping/tally.ts";
import type { Run } from "../../../evaluator/run.ts";
import type { Writer } from "../../../output/log.ts";

const QUIET_MS = 500;
const REDRAW_MS = 100;
const USUAL_COLUMNS = 80;
const ERASE_LINE = "\r\x1b[K";

function columns(): number {
  try {
    return Deno.consoleSize().columns || USUAL_COLUMNS;
  } catch {
    return USUAL_COLUMNS;
  }
}

/** It must fit, since a line that wraps cannot be erased. */
function progressText(count: number, path: string, width: number): string {
  const lead = `${count} files: `;
  const room = width - 1 - lead.length;
  return room > 0 ? lead + path.slice(-room).replace(/[^ -~]/g, "?") : "";
}

/** Counts the files that a long promise scans, on one line that any other output first erases. */
export function showProgress(context: Run, now = () => performance.now()): Observer {
  const { log } = context;
  const terminal: Writer = log.writeError;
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
  context.onScanned = (path) => {
    if (++count % 16 !== 0 || now() < nextDrawAt) return;
    nextDrawAt = now() + REDRAW_MS;
    isShown = true;
    terminal(ERASE_LINE + progressText(count, log.concealed(path), columns()));
  };
  return {
    promiseEntered() {
      count = 0;
      nextDrawAt = now() + QUIET_MS;
    },
    promiseLeft: erase,
  };
}

export function summaryLine(tally: Tally, isDryRun: boolean, colour: boolean): string {
  const { status } = tally;
  const part = (count: number, label: string, code: number) =>
    colour && count > 0 ? `\x1b[${code}m${count} ${label}\x1b[0m` : `${count} ${label}`;
  const parts = [
    part(tally.kept, "kept", 32),
    part(tally.repaired, isDryRun ? "to repair" : "repaired", 33),
    ...tally.warned > 0 ? [part(tally.warned, "warned of", 35)] : [],
    part(tally.failed, "failed", 31),
    ...tally.locked > 0 ? [part(tally.locked, "held back by locks (-K ignores them)", 36)] : [],
  ];
  return `Promises: ${parts.join(", ")}${
    status === "completed" ? "" : ` (${status === "invalid" ? "the policy is invalid" : status})`
  }\n`;
}
