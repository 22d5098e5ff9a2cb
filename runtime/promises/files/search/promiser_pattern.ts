/** Promisers that are patterns: each name in the path that looks like a regex is matched against a directory. */
import { Failure } from "../../../base/errors.ts";
import { joinPath } from "../../../base/paths.ts";
import { compileRegex, type Regex } from "../../../../wasm-core/regex.ts";
import type { FileJob } from "../job.ts";
import { admitsName } from "./rules.ts";

/** 3.21's guess: a repetition of something, a set, or alternatives in brackets. `?`, `.` and `\d` are not enough. */
const REGEX_SIGNS = /[^/][*+]|\[.+\]|\(.*\|.*\)/s;

export interface PathMatch {
  readonly path: string;
  /** The groups of all the path's regexes, in order. */
  readonly groups: readonly (string | undefined)[];
}

function regexOf(name: string): Regex | undefined {
  if (!REGEX_SIGNS.test(name.replace(/\\./gs, "_"))) return undefined;
  try {
    return compileRegex(name);
  } catch (error) {
    if (error instanceof Failure) return undefined;
    throw error;
  }
}

export function isPattern(promiser: string): boolean {
  return REGEX_SIGNS.test(promiser) && promiser.split("/").some(regexOf);
}

function matchesIn(job: FileJob, parent: PathMatch, regex: Regex, isLast: boolean): PathMatch[] {
  const { files, context } = job;
  if (files.stat(parent.path)?.kind !== "directory") return [];
  using directory = files.openDirectory(parent.path);
  return directory.entries().flatMap((entry) => {
    // A name such as "c++" also stands for itself.
    const groups = regex.fullMatch(entry.name)?.groups.slice(1) ??
      (entry.name === regex.pattern ? [] : undefined);
    if (!groups || (entry.name !== regex.pattern && !admitsName(context, entry))) return [];
    if (!isLast && files.stat(entry)?.kind !== "directory") return [];
    return [{ path: entry.path, groups: [...parent.groups, ...groups] }];
  });
}

/** The paths that the pattern stands for, sorted. Plain names after the last regex need not exist. */
export function expandPattern(job: FileJob, pattern: string): PathMatch[] {
  let matches: PathMatch[] = [{ path: "/", groups: [] }];
  const names = pattern.split("/").filter(Boolean);
  names.forEach((name, index) => {
    const regex = regexOf(name);
    matches = matches.flatMap((parent) => {
      if (!regex) return [{ ...parent, path: joinPath(parent.path, name) }];
      try {
        return matchesIn(job, parent, regex, index === names.length - 1);
      } catch (error) {
        job.survive(error);
        return [];
      }
    });
  });
  return matches.sort((a, b) => a.path < b.path ? -1 : 1);
}

/** Whether the directory in which the first regex is looked for exists. */
export function hasPlaceToLook({ files }: FileJob, pattern: string): boolean {
  const names = pattern.split("/");
  return files.stat(`${names.slice(0, names.findIndex(regexOf)).join("/")}/`) !== undefined;
}
