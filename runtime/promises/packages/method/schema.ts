import {
  absolutePath,
  asTest,
  flag,
  integer,
  oneOf,
  RANGES,
  text,
  textList,
} from "../../../language/kinds.ts";
import { type BodyAttrs, defineBody } from "../../../language/schema.ts";

const command = (doc: string) => text(doc, { range: ".+" });
const signed = (doc: string) => integer(doc, { range: RANGES.integer });

export const packageMethodBody = defineBody({
  name: "package_method",
  doc: "The commands of a package manager, and the patterns that read their output.",
  attributes: {
    package_changes: oneOf(
      ["individual", "bulk"],
      "Whether a command is run for each package, the default, or once for all the packages of the bundle.",
    ),
    package_commands_useshell: flag("Whether `/bin/sh` reads the commands; true by default."),
    package_add_command: command(
      "Installs packages. Their names are added to this and the other commands, unless it ends in `$`.",
    ),
    package_delete_command: command("Removes packages."),
    package_update_command: command(
      "Updates packages. Without it, an update is a removal and an installation.",
    ),
    package_patch_command: command("Applies patches."),
    package_verify_command: asTest(command("Checks installed packages.")),
    package_noverify_regex: text(
      "A line of the verify command's output that matches this fails the promise.",
    ),
    package_noverify_returncode: signed("The exit code by which the verify command reports a fault."),
    package_name_convention: text(
      "How a package is named to the commands, from `$(name)`, `$(version)` and `$(arch)`.",
    ),
    package_delete_convention: text(
      "How a package is named for removal, if that differs. `$(firstrepo)` is the folder that holds its file.",
    ),
    package_file_repositories: textList(
      "Folders of package files. The name convention is then a pattern for a file's name.",
    ),
    package_name_regex: text("Captures the name from a promiser that has no `package_version`."),
    package_version_regex: text("Captures the version from such a promiser, or from a package file's name."),
    package_arch_regex: text("Captures the architecture from such a promiser."),
    package_default_arch_command: asTest(
      absolutePath("Prints the architecture of packages that state none."),
    ),
    package_list_command: asTest(command("Lists the installed packages.")),
    package_installed_regex: text(
      "Matches the whole of each line of the list that shows an installed package.",
    ),
    package_multiline_start: text(
      "Matches the first line of each package, in a list with several lines to each.",
    ),
    package_list_name_regex: text("Captures a package's name from the list."),
    package_list_version_regex: text("Captures a package's version from the list."),
    package_list_arch_regex: text("Captures a package's architecture from the list."),
    package_list_update_command: text("Refreshes what the package manager knows; it is run before listing."),
    package_list_update_ifelapsed: signed(
      "Minutes between runs of `package_list_update_command`. What is installed is asked in every run.",
    ),
    package_patch_list_command: asTest(command("Lists patches.")),
    package_patch_installed_regex: text("Matches the whole of each line that shows a patch already applied."),
    package_patch_name_regex: text("Captures a patch's name from the list of patches."),
    package_patch_version_regex: text("Captures a patch's version from the list of patches."),
    package_patch_arch_regex: text("Captures a patch's architecture from the list of patches."),
    package_version_less_command: asTest(command("Exits with 0 when version `$(v1)` is older than `$(v2)`.")),
    package_version_equal_command: asTest(
      command("Exits with 0 when versions `$(v1)` and `$(v2)` are the same."),
    ),
  },
});

export type PackageMethod = BodyAttrs<typeof packageMethodBody>;
