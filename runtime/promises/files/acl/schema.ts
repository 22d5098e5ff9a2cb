import { converted, oneOf, RANGES, textList } from "../../../language/kinds.ts";
import { type BodyAttrs, defineBody, type KindOptions } from "../../../language/schema.ts";
import { itemsOf, type Value } from "../../../language/values.ts";
import { parseAce, parseNativeEntry } from "./entries.ts";

const ACE_RANGE =
  "((user|group):[^:]+:[-=+,rwx()dtTabBpcoD]*(:(allow|deny))?)|((all|mask):[-=+,rwx()]*(:(allow|deny))?)";

function aceList(doc: string, options?: KindOptions) {
  const readExpanded = (value: Value) => itemsOf(value).map(parseAce);
  return converted(textList(doc, { ...options, range: ACE_RANGE, readExpanded }), readExpanded);
}

export const aclBody = defineBody({
  name: "acl",
  doc: "The file's POSIX access control list.",
  attributes: {
    aces: aceList(
      "Entries such as `user:bob:rw`, `group:*:+r`, `all:` and `mask:rx`; `*` is the file's own user or group. " +
        "Without a `mask` entry, the mask is made wide enough for all the others.",
    ),
    acl_entry: converted(
      textList("Entries as `setfacl` writes them, such as `user::rw-`.", {
        origin: "manual",
        range: RANGES.anything,
      }),
      (entries) => entries.map(parseNativeEntry),
    ),
    acl_method: oneOf(
      ["append", "overwrite"],
      "Whether the entries change the present list (the default) or replace it, which needs `user:*`, `group:*` and `all`.",
      { synonyms: { set: "overwrite", prepend: "append" } },
    ),
    acl_type: oneOf(["generic", "posix", "ntfs"], "The kind of list; `ntfs` and `afs` fail as unsupported.", {
      synonyms: { linux: "posix", solaris: "posix", afs: "ntfs" },
    }),
    acl_default: oneOf(
      ["nochange", "access", "specify", "clear"],
      "A directory's default list: left alone, a copy of its own list, `specify_default_aces`, or none.",
    ),
    specify_default_aces: aceList('The default list\'s entries, with `acl_default => "specify"`.'),
    acl_directory_inherit: oneOf(
      ["nochange", "parent", "specify", "clear"],
      "The older name of `acl_default`, where `parent` means `access`.",
      { deprecated: true, warning: "'acl_directory_inherit' is deprecated: use 'acl_default'" },
    ),
    specify_inherit_aces: aceList("The older name of `specify_default_aces`.", {
      deprecated: true,
      warning: "'specify_inherit_aces' is deprecated: use 'specify_default_aces'",
    }),
    acl_inherit: oneOf(
      [...RANGES.boolean.split(","), "nochange"],
      "Whether the file inherits its parent's list.",
      { ignored: "only NTFS has that setting" },
    ),
  },
});

export type AclAttrs = BodyAttrs<typeof aclBody>;
