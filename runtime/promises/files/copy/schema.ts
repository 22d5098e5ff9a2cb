import { PROTOCOL_NAMES } from "../../../controls/common.ts";
import {
  ALWAYS_ENCRYPTED,
  body,
  flag,
  integer,
  integerRange,
  oneOf,
  text,
  textList,
} from "../../../language/kinds.ts";
import { type BodyAttrs, defineBody } from "../../../language/schema.ts";

const copyFromBody = defineBody({
  name: "copy_from",
  doc: "Makes the file a copy of another, on this host or on a server.",
  attributes: {
    source: text("The path to copy from.", { range: ".+" }),
    servers: textList("The servers to try, in order; `localhost` stands for a local copy.", {
      range: "[A-Za-z0-9_.:\\-\\[\\]]+",
    }),
    portnumber: text("The servers' port, as a number or a service's name."),
    compare: oneOf(
      ["atime", "mtime", "ctime", "digest", "hash", "exists", "binary"],
      "What makes a copy stale: a newer `mtime` (the default) or `ctime`; other content for `digest`, `hash` " +
        "and `binary`; either for `atime`; only its absence for `exists`.",
    ),
    copy_backup: oneOf(
      ["true", "false", "timestamp"],
      "Whether the old file is kept as `NAME.cfsaved`, as by default, or with the time in that name.",
    ),
    copy_size: integerRange("Only sources of this size are copied.", { range: "0,inf" }),
    check_root: flag("Applies `preserve`, `perms` and `acl` to the top directory of a tree too."),
    collapse_destination_dir: flag("Puts all of a tree's files in the one promised directory."),
    copylink_patterns: textList("Regexes on links whose targets are copied instead."),
    linkcopy_patterns: textList("Regexes on files that are linked instead."),
    link_type: oneOf<"symlink" | "hardlink" | "relative" | "absolute" | "none">(
      ["symlink", "hardlink", "relative", "absolute"],
      "The kind of any links that are made; `none` copies what they lead to.",
      { synonyms: { hard: "hardlink", none: "none" } },
    ),
    force_update: flag("Copies whether or not the file is stale."),
    missing_ok: flag("A missing source keeps the promise."),
    preserve: flag(
      "Gives the copy the source's mode, owner and group, and a local source's extended attributes.",
    ),
    purge: flag("Removes what the source tree does not have."),
    stealth: flag("Keeps the source's time stamps."),
    type_check: flag(
      "True refuses to replace anything but a file with a file; false replaces even a full directory.",
    ),
    verify: flag("Compares the copy with the source before it takes the file's place."),
    findertype: oneOf(["MacOSX"], "Copies the Finder's data too.", { ignored: "only macOS has such data" }),
    encrypt: flag("Encrypts the transfer.", ALWAYS_ENCRYPTED),
    force_ipv4: flag("Connects over IPv4 only."),
    protocol_version: oneOf(
      PROTOCOL_NAMES,
      "The protocol to ask for.",
    ),
    timeout: integer("Seconds to wait for a server.", { range: "1,3600" }),
    trustkey: flag("Trusts, and stores, the key of a server that is not yet known."),
  },
});

export const COPY_ATTRIBUTES = { copy_from: body(copyFromBody) };

export type CopyFrom = BodyAttrs<typeof copyFromBody>;
