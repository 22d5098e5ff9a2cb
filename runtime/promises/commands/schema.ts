import { Failure } from "../../base/errors.ts";
import {
  absolutePath,
  body,
  converted,
  flag,
  integer,
  oneOf,
  RANGES,
  text,
  textList,
} from "../../language/kinds.ts";
import { defineBody } from "../../language/schema.ts";

function parseUmask(octal: string): number {
  if (/^0*[0-7]{1,4}$/.test(octal)) return parseInt(octal, 8) & 0o777;
  throw new Failure(`'${octal}' is not an octal umask such as 022`);
}

export const containBody = defineBody({
  name: "contain",
  doc: "The surroundings in which a command runs.",
  attributes: {
    useshell: converted(
      oneOf(
        ["noshell", "useshell", "powershell", ...RANGES.boolean.split(",")],
        "Whether `/bin/sh` reads the command. By default it does not, so `|`, `>` and `$` are plain text.",
      ),
      (word) => word === "powershell" ? word : ["useshell", "true", "yes", "on"].includes(word),
    ),
    umask: converted(text("The command's umask, in octal; 077 by default."), parseUmask),
    exec_owner: text("The name or id of the user to run as. That user's groups come with it."),
    exec_group: text("The name or id of the primary group to run with."),
    exec_timeout: integer(
      "Seconds after which the command and its children are ended, and the promise has timed out.",
      { range: "1,3600" },
    ),
    chdir: absolutePath("The working directory; inside `chroot`, when both are set."),
    chroot: absolutePath("The directory that the command sees as `/`."),
    preview: flag(
      "Runs the command even in a dry run. Only for commands that change nothing, and not with `no_output`.",
    ),
    no_output: flag(
      "Keeps the command's output out of the log. The default is true for a module, and otherwise false.",
    ),
  },
});

export const COMMAND_ATTRIBUTES = {
  args: text("Text added to the command, after a space."),
  arglist: textList(
    "Items added after `args`, joined by spaces. An item with a space in it needs quotes of its own.",
    { range: RANGES.anything },
  ),
  contain: body(containBody),
  module: flag("Reads the output as the module protocol, which defines classes and variables."),
  inform: flag("Whether the start and end of the command are logged at the inform level; true by default."),
};
