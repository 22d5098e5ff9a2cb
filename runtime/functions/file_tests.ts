/** Functions that test whether files exist, what they are and how old. */
import { SystemError } from "../base/errors.ts";
import { isContainer, primitivesOf } from "../base/json.ts";
import { defineFunction, type FunctionContext } from "../evaluator/function_definition.ts";
import type { FileStatus } from "../host/files/file_system.ts";
import { absolutePath, integer } from "../language/kinds.ts";
import { resolveCollection } from "./containers.ts";
import { FILE } from "./file_reading.ts";
import { collectionOrName, unbounded } from "./parameters.ts";

const TEST = { category: "files", params: [FILE], returns: "context", effects: "reads-host" } as const;
const COMPARISON = {
  ...TEST,
  params: [absolutePath("The first file."), absolutePath("The second file.")],
} as const;

/** A file that is out of reach, or a link in a loop, is as good as absent. */
export function statusOf(
  context: FunctionContext,
  path: string,
  call: "stat" | "lstat" = "stat",
): FileStatus | undefined {
  try {
    return path === "" ? undefined : context.host.files[call](path);
  } catch (error) {
    if (!(error instanceof SystemError)) throw error;
    context.log.verbose(error.message);
    return undefined;
  }
}

function isEarlier(
  context: FunctionContext,
  time: "atime" | "mtime" | "ctime",
  first: string,
  second: string,
): boolean | undefined {
  const [a, b] = [statusOf(context, first), statusOf(context, second)];
  return a && b && a[time] < b[time];
}

function isExecutable(context: FunctionContext, path: string): boolean {
  const status = statusOf(context, path);
  if (!status) return false;
  const { self: { uid, gid }, accounts } = context.host;
  if (uid === 0) return (status.mode & 0o111) !== 0;
  if (uid === status.uid) return (status.mode & 0o100) !== 0;
  const user = accounts.userById(uid);
  const inGroup = gid === status.gid || (user !== undefined && accounts.groupsOf(user).includes(status.gid));
  return (status.mode & (inGroup ? 0o010 : 0o001)) !== 0;
}

export const FILE_TEST_FUNCTIONS = {
  fileexists: defineFunction({
    ...TEST,
    doc: "True when something is at the path, be it a symbolic link that leads nowhere.",
    examples: [['fileexists("/etc")', true], ['fileexists("/etc/passwd/x")', false]],
    run: ([path], context) => statusOf(context, path, "lstat") !== undefined,
  }),
  filesexist: defineFunction({
    ...TEST,
    doc: "True when the list has paths and something is at each.",
    params: [collectionOrName("A list of paths.")],
    examples: [[`filesexist('["/etc", "/etc/passwd"]')`, true], [
      `filesexist('["/etc", "/etc/passwd/x"]')`,
      false,
    ]],
    run([list], context) {
      const paths = primitivesOf(resolveCollection(context, list) ?? null);
      return paths.length > 0 && paths.every((path) => statusOf(context, path));
    },
  }),
  isdir: defineFunction({
    ...TEST,
    doc: "True when the path is a directory. A symbolic link to one is not, unless the path ends in `/`.",
    examples: [['isdir("/etc")', true]],
    run: ([path], context) => statusOf(context, path, "lstat")?.kind === "directory",
  }),
  isplain: defineFunction({
    ...TEST,
    doc: "True when the path is a regular file. A symbolic link to one is not.",
    examples: [['isplain("/etc/passwd")', true], ['isplain("/dev/null")', false]],
    run: ([path], context) => statusOf(context, path, "lstat")?.kind === "file",
  }),
  islink: defineFunction({
    ...TEST,
    doc: "True when the path is a symbolic link, even one that leads nowhere.",
    examples: [['islink("/")', false]],
    run: ([path], context) => statusOf(context, path, "lstat")?.kind === "symlink",
  }),
  isexecutable: defineFunction({
    ...TEST,
    doc: "True when the file's mode lets this user run it.",
    examples: [['isexecutable("/bin/sh")', true], ['isexecutable("/etc/passwd")', false]],
    run: ([path], context) => isExecutable(context, path),
  }),
  isnewerthan: defineFunction({
    ...COMPARISON,
    doc: "True when the first file was modified later than the second. No result if either is missing.",
    examples: [['isnewerthan("/etc", "/etc")', false]],
    run: ([first, second], context) => isEarlier(context, "mtime", second, first),
  }),
  isnewerthantime: defineFunction({
    ...TEST,
    since: "3.27",
    doc: "True when the file was modified later than a time. No result if it is missing.",
    params: [FILE, unbounded(integer("Seconds since the epoch."))],
    examples: [['isnewerthantime("/etc", 99999999999)', false]],
    run([path, time], context) {
      const status = statusOf(context, path);
      return status && status.mtime > time;
    },
  }),
  accessedbefore: defineFunction({
    ...COMPARISON,
    doc: "True when the first file was last read before the second. No result if either is missing.",
    examples: [['accessedbefore("/etc", "/etc")', false]],
    run: ([first, second], context) => isEarlier(context, "atime", first, second),
  }),
  changedbefore: defineFunction({
    ...COMPARISON,
    doc:
      "True when the first file has the later ctime, or with `--compat 3.0` the earlier. No result if either is missing.",
    examples: [['changedbefore("/etc", "/etc")', false]],
    run: ([first, second], context) =>
      context.release.changedBeforeMeansOlder
        ? isEarlier(context, "ctime", first, second)
        : isEarlier(context, "ctime", second, first),
  }),
  makerule: defineFunction({
    doc:
      "A class expression that holds when the target is missing or older than a source, as `make` decides.",
    category: "data",
    params: [
      absolutePath("The target."),
      collectionOrName(
        "A source, which must exist, or a list of them. It is false if one of a list is missing.",
      ),
    ],
    returns: "string",
    effects: "reads-host",
    examples: [['makerule("/etc/passwd/x", "/etc/passwd")', "any"], [
      'makerule("/etc/passwd", "/etc/passwd")',
      "!any",
    ]],
    run([target, given], context) {
      const list = resolveCollection(context, given);
      const sources = primitivesOf(list ?? String(given)).map((path) => statusOf(context, path, "lstat"));
      if (!sources.every((source) => source !== undefined)) return isContainer(list) ? "!any" : undefined;
      const built = statusOf(context, target, "lstat");
      return !built || sources.some(({ mtime }) => mtime > built.mtime) ? "any" : "!any";
    },
  }),
};
