/** Functions that ask who may use a file, and whether the agent can. */
import { SystemError } from "../base/errors.ts";
import { defineFunction, type FunctionContext, optional } from "../evaluator/function_definition.ts";
import type { Accounts } from "../host/accounts.ts";
import { ACCESS_ACL, type AclEntry, aclWithMode, decodeAcl, DEFAULT_ACL } from "../host/files/posix_acl.ts";
import { integer, oneOf } from "../language/kinds.ts";
import { FILE } from "./file_reading.ts";
import { statusOf } from "./file_tests.ts";

const DEFAULT_PATIENCE_SECONDS = 3;
const TAG_WORDS = {
  owner: "user",
  user: "user",
  owningGroup: "group",
  group: "group",
  mask: "mask",
  other: "other",
};

function entryText({ tag, id, permissions }: AclEntry, accounts: Accounts): string {
  const name = id === undefined
    ? ""
    : (tag === "user" ? accounts.userById(id) : accounts.groupById(id))?.name ?? id;
  const letters = [..."rwx"].map((letter, i) => permissions & (4 >> i) ? letter : "-");
  return `${TAG_WORDS[tag]}:${name}:${letters.join("")}`;
}

function aclOf(context: FunctionContext, path: string, type: "default" | "access"): AclEntry[] {
  const status = statusOf(context, path);
  if (!status || (type === "default" && status.kind !== "directory")) {
    context.reportOnce(
      `Failed to get ${type} ACLs for '${path}': ${status ? "it is no directory" : "it cannot be found"}`,
    );
    return [];
  }
  const stored = context.host.files.getAttribute(path, type === "access" ? ACCESS_ACL : DEFAULT_ACL);
  return stored ? decodeAcl(stored) : type === "access" ? aclWithMode(status.mode) : [];
}

function canRead(context: FunctionContext, path: string, seconds: number): boolean {
  const attempt = context.host.tryReading(path, seconds || undefined);
  const kind = attempt === "late" ? undefined : statusOf(context, path)?.kind;
  if (kind === undefined || kind === "directory") return false;
  if (kind !== "file" && attempt !== "untried") return attempt === "read";
  try {
    // Now it is known not to hang, and here a dry run's own files count too.
    context.host.files.readFile(path, 1);
    return true;
  } catch (error) {
    if (!(error instanceof SystemError)) throw error;
    context.log.verbose(error.message);
    return false;
  }
}

export const FILE_ACCESS_FUNCTIONS = {
  getacls: defineFunction({
    since: "3.27",
    doc:
      "The entries of a POSIX ACL, such as `user:ada:rw-`. Empty, with an error, if the file cannot have one.",
    category: "files",
    params: [FILE, oneOf(["default", "access"], "Which ACL; only a directory has a default one.")],
    returns: "slist",
    effects: "reads-host",
    examples: [['grep("user::.*", getacls("/etc/passwd", "access"))', ["user::rw-"]]],
    run: ([path, type], context) =>
      aclOf(context, path, type).map((entry) => entryText(entry, context.host.accounts)),
  }),
  isreadable: defineFunction({
    since: "3.24",
    doc: "True when a read of the file succeeds in time. An empty file is readable, and a directory is not.",
    category: "files",
    params: [FILE, optional(integer("Seconds to wait, 3 by default; 0 waits for ever."))],
    returns: "context",
    effects: "reads-host",
    examples: [['isreadable("/etc/passwd")', true], ['isreadable("/etc", 1)', false]],
    run: ([path, seconds = DEFAULT_PATIENCE_SECONDS], context) => canRead(context, path, seconds),
  }),
};
