/** Functions of paths, and those that search directories. */
import { compileRegex } from "../../wasm-core/regex.ts";
import { Failure } from "../base/errors.ts";
import { basename, dirname, isAbsolute, joinPath, resolvePath } from "../base/paths.ts";
import { defineFunction, type FunctionContext, optional } from "../evaluator/function_definition.ts";
import { glob } from "../host/files/glob.ts";
import { absolutePath, flag, integer, text } from "../language/kinds.ts";
import { Data } from "../language/values.ts";
import { unlessRefused } from "./file_reading.ts";
import { statusOf } from "./file_tests.ts";
import { anyText } from "./parameters.ts";

const PATH = anyText("The path.");

function searchUpwards(context: FunctionContext, start: string, pattern: string, levels: number): string[] {
  if (statusOf(context, start)?.kind !== "directory") throw new Failure(`'${start}' is not a directory`);
  const found: string[] = [];
  for (let folder = resolvePath("/", start), level = 0; level <= levels; folder = dirname(folder), level++) {
    found.push(
      ...glob(context.host.files, joinPath(folder, pattern.replace(/^\/+/, "")), context.release.globbing),
    );
    if (folder === "/") break;
  }
  return [...new Set(found)];
}

const findfiles_up = defineFunction({
  doc: "An array of the paths that a glob matches in a directory and in each above it, nearest first.",
  category: "files",
  params: [
    absolutePath("The directory to start in."),
    text("The glob.", { range: ".+" }),
    optional(integer("How many levels to go up; by default all.")),
  ],
  returns: "data",
  effects: "reads-host",
  examples: [['findfiles_up("/dev", "etc/passw?")', '["/etc/passwd"]']],
  run: ([start, pattern, levels = Infinity], context) =>
    new Data(searchUpwards(context, start, pattern, levels)),
});

export const PATH_FUNCTIONS = {
  basename: defineFunction({
    doc: "The last name in a path.",
    category: "data",
    params: [PATH, optional(anyText("A suffix to remove, unless it is the whole name."))],
    returns: "string",
    effects: "none",
    examples: [['basename("/etc/ntp.conf", ".conf")', "ntp"], ['basename("/etc/ssh/")', "ssh"]],
    run([path, suffix = ""]) {
      const name = basename(path);
      return name !== suffix && name.endsWith(suffix) ? name.slice(0, name.length - suffix.length) : name;
    },
  }),
  dirname: defineFunction({
    doc: "A path without its last name.",
    category: "files",
    params: [PATH],
    returns: "string",
    effects: "none",
    examples: [['dirname("/etc//ssh/")', "/etc"], ['dirname("name")', "."]],
    run: ([path]) => path && dirname(path.replace(/\/+/g, "/")),
  }),
  translatepath: defineFunction({
    doc: "The path with this system's separators, which on Linux is the path itself.",
    category: "files",
    params: [absolutePath("The path.")],
    returns: "string",
    effects: "none",
    examples: [['translatepath("/a/b")', "/a/b"]],
    run: ([path]) => path,
  }),
  lsdir: defineFunction({
    doc:
      "The names in a directory, `.` and `..` among them, that a regex matches. They come in no fixed order.",
    category: "files",
    params: [
      text("The directory.", { range: ".+" }),
      anyText("A regex that must match a name in full; empty for all."),
      flag("Whether to put the directory before each name."),
    ],
    returns: "slist",
    effects: "reads-host",
    examples: [['lsdir("/etc", "pas+wd", "true")', ["/etc/passwd"]]],
    run([folder, pattern, withFolder], context) {
      const regex = compileRegex(pattern || ".*");
      const names = unlessRefused(context, () => [".", "..", ...context.host.files.list(folder)]) ?? [];
      return names.filter((name) => regex.matches(name)).map((name) =>
        withFolder ? `${folder}/${name}` : name
      );
    },
  }),
  findfiles: defineFunction({
    doc:
      "The paths that globs match. They may use `*`, `?`, `[a-z]`, `{a,b}`, and `**` for up to six levels.",
    category: "files",
    params: [],
    rest: anyText("An absolute glob."),
    returns: "slist",
    effects: "reads-host",
    examples: [['findfiles("/etc/passw?", "/dev/nul[l]")', ["/etc/passwd", "/dev/null"]]],
    run(_, context, patterns) {
      for (const pattern of patterns.filter((pattern) => !isAbsolute(pattern))) {
        context.reportOnce(`Non-absolute path in findfiles(), skipping: ${pattern}`, "warning");
      }
      return [
        ...new Set(
          patterns.filter(isAbsolute).flatMap((pattern) =>
            glob(context.host.files, pattern.replace(/\/+/g, "/"), context.release.globbing)
          ),
        ),
      ];
    },
  }),
  findfiles_up,
  search_up: {
    ...findfiles_up,
    doc: "Another name for `findfiles_up`.",
    examples: [['search_up("/dev", "etc", 0)', "[]"]] as const,
  },
};
