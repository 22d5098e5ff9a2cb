import type { ActivePromise } from "../../evaluator/promise_type.ts";
import {
  absolutePath,
  body,
  bundle,
  flag,
  integer,
  oneOf,
  RANGES,
  text,
  textList,
} from "../../language/kinds.ts";
import { defineBody } from "../../language/schema.ts";

const passwordBody = defineBody({
  name: "password",
  doc: "An account's password.",
  attributes: {
    format: oneOf(
      ["plaintext", "hash"],
      "Whether `data` is the password itself or its hash for /etc/shadow.",
    ),
    data: text("The password or hash. It is never logged, nor put on a command line."),
  },
});

export const USER_ATTRIBUTES = {
  policy: oneOf(
    ["present", "absent", "locked"],
    "Whether the account exists; a locked one exists but cannot log in.",
  ),
  uid: integer("The user id.", { range: RANGES.integer }),
  description: text("The account's comment, usually the person's name."),
  password: body(passwordBody),
  group_primary: text("The name or id of the primary group, which must exist."),
  groups_secondary: textList("All the other groups, by name or id. The user leaves any that is not listed.", {
    range: RANGES.anything,
  }),
  home_dir: absolutePath("The home directory. It is neither created nor moved; see `home_bundle`."),
  home_bundle: bundle(["agent", "common"], "A bundle to run once the account has been created."),
  home_bundle_inherit: flag("Lets the home bundle see this bundle's own classes."),
  shell: absolutePath("The login shell."),
};

export type UserPromise = ActivePromise<typeof USER_ATTRIBUTES>;
