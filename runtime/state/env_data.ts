/** `state/env_data`, in which cf-monitord hands its findings to the other programs. The format is 3.21's. */
import { fromBytes, toBytes } from "../base/bytes.ts";
import { joinPath } from "../base/paths.ts";
import type { FileReader, FileSystem } from "../host/files/file_system.ts";

export interface Findings {
  readonly classes: string[];
  readonly variables: Map<string, string | readonly string[]>;
}

/** Findings older than this tell of a monitor that has stopped. */
const FRESH_SECONDS = 3600;

function pathIn(stateDirectory: string): string {
  return joinPath(stateDirectory, "env_data");
}

function listText(items: readonly string[]): string {
  return `{${items.map((item) => `'${item.replace(/['\\]/g, "\\$&")}'`).join(",")}}`;
}

function itemsIn(list: string): string[] {
  return [...list.matchAll(/'((?:[^'\\]|\\[^])*)'/g)].map(([, item]) => item.replace(/\\([^])/g, "$1"));
}

export function findingsText({ classes, variables }: Findings): string {
  const settings = [...variables].map(([name, value]) =>
    typeof value === "string" ? `${name}=${value}` : `@${name}=${listText(value)}`
  );
  return [...classes, ...settings, ""].join("\n");
}

export function writeFindings(
  files: FileSystem,
  stateDirectory: string,
  findings: Findings,
  now: number,
): void {
  using staged = files.stageFile(pathIn(stateDirectory));
  staged.write(toBytes(findingsText(findings)));
  staged.commit({ times: { atime: now, mtime: now } });
}

/** Undefined when there are none, or only stale ones. */
export function readFindings(
  files: FileReader,
  stateDirectory: string,
  now: number,
): (Findings & { readonly writtenAt: number }) | undefined {
  const path = pathIn(stateDirectory);
  const writtenAt = files.stat(path)?.mtime;
  if (writtenAt === undefined || now - writtenAt > FRESH_SECONDS) return undefined;
  const findings: Findings = { classes: [], variables: new Map() };
  for (const line of fromBytes(files.readFile(path)).split("\n")) {
    const equals = line.indexOf("=");
    const value = line.slice(equals + 1);
    if (line === "") continue;
    if (equals < 0) findings.classes.push(line);
    else if (line[0] === "@") findings.variables.set(line.slice(1, equals), itemsIn(value));
    else findings.variables.set(line.slice(0, equals), value);
  }
  return { ...findings, writtenAt };
}
