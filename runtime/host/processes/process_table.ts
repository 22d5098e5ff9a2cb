/** The running processes, from /proc. */
import { SystemError } from "../../base/errors.ts";
import { listSystemDirectory, readSystemFile } from "../system_files.ts";

export interface ProcessEntry {
  readonly pid: number;
  readonly ppid: number;
  readonly pgid: number;
  /** The effective user. */
  readonly uid: number;
  /** As ps shows it, such as "Ssl". */
  readonly status: string;
  readonly nice: number;
  readonly threads: number;
  readonly virtualKb: number;
  readonly residentKb: number;
  /** Such as "pts/3", or "?". */
  readonly tty: string;
  /** Seconds since the epoch. */
  readonly startTime: number;
  /** The start as the kernel counts it, which no change of the clock moves. */
  readonly startTicks: number;
  readonly cpuSeconds: number;
  /** The arguments joined by spaces, or "[name]" when there are none. */
  readonly command: string;
}

const TICKS_PER_SECOND = 100;
const OWN_PROGRAM = /^[^\0]*\/troth\/deno\0run\0(?:-[^\0]*\0)*[^\0]*\/(cf-\w+)\.js/;

/** Places in /proc/PID/stat, counted from the field after the name. */
const STAT = {
  state: 0,
  ppid: 1,
  pgid: 2,
  session: 3,
  tty: 4,
  foregroundGroup: 5,
  userTicks: 11,
  systemTicks: 12,
  nice: 16,
  threads: 17,
  startTicks: 19,
  virtualBytes: 20,
} as const;

interface Stat {
  readonly name: string;
  readonly state: string;
  number(field: keyof typeof STAT): number;
}

function readStat(pid: number): Stat | undefined {
  const text = readSystemFile(`/proc/${pid}/stat`);
  if (!text) return undefined;
  // The name may itself hold spaces and parentheses.
  const nameEnd = text.lastIndexOf(")");
  const fields = text.slice(nameEnd + 2).split(" ");
  const name = text.slice(text.indexOf("(") + 1, nameEnd);
  return { name, state: fields[STAT.state], number: (field) => Number(fields[STAT[field]]) };
}

function processIds(): number[] {
  return listSystemDirectory("/proc").filter((name) => /^\d+$/.test(name)).map(Number).sort((a, b) => a - b);
}

function ttyName(device: number): string {
  const major = (device >> 8) & 0xfff;
  const minor = (device & 0xff) | ((device >> 12) & 0xfff00);
  if (major >= 136 && major <= 143) return `pts/${(major - 136) * 256 + minor}`;
  if (major === 4) return minor < 64 ? `tty${minor}` : `ttyS${minor - 64}`;
  return major === 5 && minor === 1 ? "console" : "?";
}

function statusLetters(pid: number, stat: Stat): string {
  const nice = stat.number("nice");
  return stat.state + (nice < 0 ? "<" : nice > 0 ? "N" : "") + (stat.number("session") === pid ? "s" : "") +
    (stat.number("threads") > 1 ? "l" : "") +
    (stat.number("foregroundGroup") === stat.number("pgid") ? "+" : "");
}

/** Policy looks for "bin/cf-execd", so our own programs are shown as they were started, not as Deno. */
function withoutRuntime(pid: number, words: string): string {
  const [runtime, program] = OWN_PROGRAM.exec(words) ?? [];
  if (!runtime) return words;
  const startedAs = /(?:^|\0)TROTH_STARTED_AS=([^\0]+)/.exec(readSystemFile(`/proc/${pid}/environ`) ?? "")
    ?.[1];
  return (startedAs?.includes("/") ? startedAs : `bin/${program}`) + words.slice(runtime.length);
}

function commandOf(pid: number, stat: Stat): string {
  const words = (readSystemFile(`/proc/${pid}/cmdline`) ?? "").replace(/\0+$/, "");
  const command = withoutRuntime(pid, words) || `[${stat.name}]${stat.state === "Z" ? " <defunct>" : ""}`;
  // Anyone can choose their arguments, so they must not be able to forge a line or drive a terminal.
  return command.replace(/[\0\n]/g, " ").replace(/[^ -~\x80-\xff]/g, "?");
}

function bootTime(): number {
  return Number(/^btime (\d+)/m.exec(readSystemFile("/proc/stat") ?? "")?.[1] ?? 0);
}

/** Undefined when the process has gone. */
export function readProcess(pid: number, bootedAt = bootTime()): ProcessEntry | undefined {
  const stat = readStat(pid);
  const status = readSystemFile(`/proc/${pid}/status`);
  if (!stat || !status) return undefined;
  return {
    pid,
    ppid: stat.number("ppid"),
    pgid: stat.number("pgid"),
    uid: Number(/^Uid:\s+\d+\s+(\d+)/m.exec(status)?.[1]),
    status: statusLetters(pid, stat),
    nice: stat.number("nice"),
    threads: stat.number("threads"),
    virtualKb: Math.floor(stat.number("virtualBytes") / 1024),
    residentKb: Number(/^VmRSS:\s+(\d+)/m.exec(status)?.[1] ?? 0),
    tty: ttyName(stat.number("tty")),
    startTime: bootedAt + Math.floor(stat.number("startTicks") / TICKS_PER_SECOND),
    startTicks: stat.number("startTicks"),
    cpuSeconds: (stat.number("userTicks") + stat.number("systemTicks")) / TICKS_PER_SECOND,
    command: commandOf(pid, stat),
  };
}

/** Throws rather than give an empty table, which policy would take to mean that everything needs restarting. */
export function readProcessTable(): ProcessEntry[] {
  const bootedAt = bootTime();
  const table = processIds().flatMap((pid) => readProcess(pid, bootedAt) ?? []);
  if (table.length === 0) throw new SystemError("EACCES", "Cannot read the process table from /proc");
  return table;
}

export function descendantsOf(ancestor: number): number[] {
  const children = Map.groupBy(processIds(), (pid) => readStat(pid)?.number("ppid"));
  const family = new Set([ancestor]);
  for (const pid of family) children.get(pid)?.forEach((child) => family.add(child));
  return [...family].slice(1);
}

/** Whether this very process is alive, and not a later one with its id. */
export function stillRuns({ pid, startTicks }: ProcessEntry): boolean {
  const stat = readStat(pid);
  return stat !== undefined && stat.state !== "Z" && stat.number("startTicks") === startTicks;
}
