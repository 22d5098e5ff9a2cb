/** The attributes of files promises. */
import { absolutePath, body, flag, integer, oneOf, RANGES, text, textList } from "../../language/kinds.ts";
import { type Attrs, type BodyAttrs, defineBody } from "../../language/schema.ts";
import { aclBody } from "./acl/schema.ts";
import { CHANGES_ATTRIBUTES } from "./changes/schema.ts";
import { bsdFlags, modeRule } from "./common_kinds.ts";
import { COPY_ATTRIBUTES } from "./copy/schema.ts";
import { EDIT_ATTRIBUTES } from "./edit/schema.ts";
import { depthSearchBody, fileSelectBody } from "./search/schema.ts";

const ACCOUNT = { range: "[a-zA-Z0-9_$.-]+" };

const permsBody = defineBody({
  name: "perms",
  doc: "The file's mode, owner and group.",
  attributes: {
    mode: modeRule(
      "Such as `644`, `+111` or `u+x,go-w`. A bit that any clause clears stays clear, and a new file starts with none.",
    ),
    rxdirs: flag("Gives a directory `x` wherever it has `r`."),
    owners: textList(
      "The users, by name or id, who may own the file; else the first that exists gets it. `none` alone is an unknown user.",
      ACCOUNT,
    ),
    groups: textList("The groups that may own the file, in the same way as `owners`.", ACCOUNT),
    bsdflags: bsdFlags("BSD file flags.", { ignored: "Linux has no such flags" }),
  },
});

const deleteBody = defineBody({
  name: "delete",
  doc: "Removes the file.",
  attributes: {
    rmdirs: flag("Removes directories too, once they are empty."),
    dirlinks: oneOf(
      ["delete", "tidy", "keep"],
      "`keep` spares links to directories; by default they are removed.",
    ),
  },
});

const renameBody = defineBody({
  name: "rename",
  doc: "Renames, disables or rotates the file.",
  attributes: {
    newname: text("The file's new path, or its new name in the same directory."),
    disable: flag("Moves the file aside, or into the repository. A symbolic link is removed."),
    disable_suffix: text("What is added to a disabled file's name; `.cfdisabled` by default."),
    disable_mode: modeRule("The mode of a disabled file."),
    rotate: integer("Copies the file to `NAME.1`, keeping this many such copies, and empties it in place.", {
      range: "0,99",
    }),
  },
});

const linkFromBody = defineBody({
  name: "link_from",
  doc: "Makes the file a link.",
  attributes: {
    source: text("What the link leads to. A relative path starts from the link's directory.", {
      range: ".+",
    }),
    link_type: oneOf<"symlink" | "hardlink" | "relative" | "absolute" | "none">(
      ["symlink", "hardlink", "relative", "absolute"],
      "`symlink`, the default, holds `source` as it is written. `none` makes a copy instead.",
      { synonyms: { hard: "hardlink", none: "none" } },
    ),
    when_no_source: oneOf(
      ["force", "delete", "nop"],
      "Without a source: link anyway, remove a dead link, or fail (the default).",
      { aliases: ["when_no_file"] },
    ),
    link_children: flag("The promiser is a directory, with a link for each entry of `source`."),
    when_linking_children: oneOf(
      ["override_file", "if_no_such_file"],
      "Whether a file in a child link's place is moved aside, or stays (the default).",
    ),
    copy_patterns: textList(
      "Regexes on the name or path of files that are copied, when newer, instead of linked.",
    ),
  },
});

const fsattrsBody = defineBody({
  name: "fsattrs",
  since: "3.27",
  doc: "Flags of the promiser, if that is a regular file. They do not reach the files of a `depth_search`.",
  attributes: {
    immutable: flag(
      "True makes the file immutable, and lifts that for each change that this promise makes. False clears it first.",
    ),
  },
});

export const FILES_ATTRIBUTES = {
  pathtype: oneOf(
    ["literal", "regex", "guess"],
    "Unless it is `literal`, each name in the promiser with `*`, `+`, `[...]` or `(a|b)` in it is a regex.",
  ),
  create: flag(
    "Makes the file, with its directories, when it is missing. A path that ends in `/.` is a directory.",
  ),
  file_type: oneOf(["regular", "fifo"], "What `create` makes."),
  touch: flag("Sets the file's times to now, making it if need be."),
  content: text("The file's whole content. It is made unless `create` is false.", { range: RANGES.anything }),
  transformer: absolutePath("A command to run on the file, which is `$(this.promiser)`, whenever it exists."),
  move_obstructions: flag("Moves aside what stands in the place of a link, copy or directory."),
  repository: absolutePath("The folder for this file's backups."),
  validate_with: absolutePath(
    "A command that gets the path of the new content as its last argument. The old file stays unless it exits with 0.",
    { origin: "troth" },
  ),
  perms: body(permsBody),
  acl: body(aclBody),
  fsattrs: body(fsattrsBody, fsattrsBody.doc, { since: "3.27" }),
  delete: body(deleteBody),
  rename: body(renameBody),
  link_from: body(linkFromBody),
  depth_search: body(depthSearchBody),
  file_select: body(fileSelectBody),
  ...COPY_ATTRIBUTES,
  ...CHANGES_ATTRIBUTES,
  ...EDIT_ATTRIBUTES,
};

export type FilesAttrs = Attrs<typeof FILES_ATTRIBUTES>;
export type Perms = BodyAttrs<typeof permsBody>;
export type Deletion = BodyAttrs<typeof deleteBody>;
export type Renaming = BodyAttrs<typeof renameBody>;
export type LinkFrom = BodyAttrs<typeof linkFromBody>;
