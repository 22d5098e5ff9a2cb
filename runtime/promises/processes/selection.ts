/** Which processes a promise is about. */
import { ClassTable } from "../../../wasm-core/classes.ts";
import { compileRegex } from "../../../wasm-core/regex.ts";
import type { CheckContext } from "../../evaluator/promise_type.ts";
import { type ProcessEntry, readProcessTable } from "../../host/processes/process_table.ts";
import type { Range } from "../../language/kinds.ts";
import type { BodyAttrs } from "../../language/schema.ts";
import type { processSelectBody } from "./schema.ts";

type Criteria = BodyAttrs<typeof processSelectBody>;
type Test = (entry: ProcessEntry) => boolean;

/** One reading serves a run of promises, until a change is made or another bundle starts. */
function processTableCache(context: CheckContext): () => readonly ProcessEntry[] {
  let last: { epoch: number; table: ProcessEntry[] } | undefined;
  return () => {
    if (last?.epoch !== context.epoch) last = { epoch: context.epoch, table: readProcessTable() };
    return last.table;
  };
}

export function ownerOf({ uid }: ProcessEntry, context: CheckContext): string {
  return context.host.accounts.userById(uid)?.name ?? String(uid);
}

function within(range: Range | undefined, read: (entry: ProcessEntry) => number): Test | undefined {
  return range && ((entry) => read(entry) >= range.min && read(entry) <= range.max);
}

function matching(
  patterns: string | readonly string[] | undefined,
  read: (entry: ProcessEntry) => string,
): Test | undefined {
  const regexes = patterns === undefined
    ? undefined
    : [patterns].flat().map((pattern) => compileRegex(pattern));
  return regexes && ((entry) => regexes.some((regex) => regex.matches(read(entry))));
}

/** The tests that are given, by their names in `process_result`. */
function testsOf(criteria: Criteria, context: CheckContext): [string, Test][] {
  return Object.entries({
    command: matching(criteria.command, (entry) => entry.command),
    process_owner: matching(criteria.process_owner, (entry) => ownerOf(entry, context)),
    status: matching(criteria.status, (entry) => entry.status),
    tty: matching(criteria.tty, (entry) => entry.tty),
    pid: within(criteria.pid, (entry) => entry.pid),
    ppid: within(criteria.ppid, (entry) => entry.ppid),
    pgid: within(criteria.pgid, (entry) => entry.pgid),
    priority: within(criteria.priority, (entry) => entry.nice),
    rsize: within(criteria.rsize, (entry) => entry.residentKb),
    vsize: within(criteria.vsize, (entry) => entry.virtualKb),
    stime: within(criteria.stime_range, (entry) => entry.startTime),
    ttime: within(criteria.ttime_range, (entry) => Math.floor(entry.cpuSeconds)),
    threads: within(criteria.threads, (entry) => entry.threads),
  }).filter((pair): pair is [string, Test] => pair[1] !== undefined);
}

function filterByResult(entries: ProcessEntry[], tests: [string, Test][], result: string): ProcessEntry[] {
  const table = new ClassTable();
  try {
    const expression = table.compile(result);
    return entries.filter((entry) => {
      for (const [name, test] of tests) table.set(table.intern(name), test(entry));
      return table.evaluate(expression);
    });
  } finally {
    table.dispose();
  }
}

export function selectProcesses(pattern: string, criteria: Criteria, context: CheckContext): ProcessEntry[] {
  const regex = compileRegex(pattern);
  const entries = context.service(processTableCache)().filter(({ command }) => regex.test(command));
  const tests = testsOf(criteria, context);
  if (criteria.process_result) return filterByResult(entries, tests, criteria.process_result);
  return entries.filter((entry) => tests.every(([, test]) => test(entry)));
}
