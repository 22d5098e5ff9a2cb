import {
  absolutePath,
  asTest,
  converted,
  flag,
  integer,
  integerRange,
  RANGES,
  someOf,
  text,
  textList,
} from "../../../language/kinds.ts";
import { type BodyAttrs, defineBody } from "../../../language/schema.ts";
import { bsdFlags, MODE_RANGE } from "../common_kinds.ts";
import { parseMode } from "../../../language/modes.ts";

const TIME = { range: "0,2147483647" };
const RESULT_RANGE =
  "[!*(leaf_name|path_name|file_types|mode|size|owner|group|atime|ctime|mtime|issymlinkto|" +
  "exec_regex|exec_program|bsdflags)[|&.]*]*";

export const depthSearchBody = defineBody({
  name: "depth_search",
  doc: "Applies the promise to what is below the promised directory.",
  attributes: {
    depth: integer(
      "How far down to go: `inf`, or 1 (the default) for the directory's own entries. " +
        "As in 3.21, a greater number N reaches N + 2 levels.",
    ),
    include_basedir: flag("Applies the promise to the directory itself too, though it is never deleted."),
    include_dirs: textList("Regexes on a directory's name or path; other directories are passed over.", {
      range: RANGES.anything,
    }),
    exclude_dirs: converted(
      textList("Regexes on the name or path of directories to pass over. A closing slash does not count.", {
        range: RANGES.anything,
      }),
      (patterns) => patterns.map((pattern) => pattern.replace(/(?<=[^\\/])\/+$/, "")),
    ),
    rmdeadlinks: flag("Removes the links that lead nowhere, selected or not."),
    traverse_links: flag("Goes through links to directories, unless they belong to another user."),
    xdev: flag("Stays on the promised directory's device."),
  },
});

export const fileSelectBody = defineBody({
  name: "file_select",
  doc: "Which files the promise applies to.",
  attributes: {
    leaf_name: textList("Regexes, one of which matches the whole name. Its groups become `$(match.N)`."),
    path_name: textList("Regexes, one of which matches the whole path.", { range: RANGES.absolutePath }),
    file_types: someOf(
      ["plain", "reg", "symlink", "dir", "socket", "fifo", "door", "char", "block"],
      "The kinds of file; `reg` is `plain`.",
      { aliases: ["filetypes"] },
    ),
    search_mode: converted(
      textList("Modes, one of which the file already has, such as `644` or `u+s`: the `mode` criterion.", {
        range: MODE_RANGE,
        acceptsScalar: true,
      }),
      (modes) => modes.map(parseMode),
    ),
    search_size: integerRange("The size in bytes: the `size` criterion.", { range: "0,inf" }),
    search_owners: textList(
      "Regexes on the owner's name or id; `none` is an unknown user: the `owner` criterion.",
    ),
    search_groups: textList(
      "Regexes on the group's name or id; `none` is an unknown group: the `group` criterion.",
      {
        aliases: ["search_group"],
      },
    ),
    search_bsdflags: bsdFlags("BSD file flags. Linux has none, so the `bsdflags` criterion never holds."),
    atime: integerRange("When the file was last read, in seconds since the epoch.", TIME),
    ctime: integerRange("When the file's content or metadata last changed.", TIME),
    mtime: integerRange("When the file's content last changed.", TIME),
    issymlinkto: textList("Regexes, one of which matches the whole text of a symbolic link."),
    exec_program: asTest(
      absolutePath("A command that exits with 0 for a wanted file, which is `$(this.promiser)`."),
    ),
    exec_regex: text("A regex that matches a whole line of `exec_program`'s output.", {
      range: RANGES.anything,
    }),
    file_result: text("A class expression over the criteria; by default, all that are given must hold.", {
      range: RESULT_RANGE,
    }),
  },
});

export type DepthSearch = BodyAttrs<typeof depthSearchBody>;
export type FileSelect = BodyAttrs<typeof fileSelectBody>;
