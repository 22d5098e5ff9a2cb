import { Failure } from "../base/errors.ts";
import { defineFunction } from "../evaluator/function_definition.ts";
import { RANGES, text } from "../language/kinds.ts";

function matching(doc: string) {
  const pattern = (part: string) => text(`A pattern for the package's ${part}.`, { range: RANGES.anything });
  return defineFunction({
    doc,
    category: "system",
    params: [pattern("name"), pattern("version"), pattern("architecture"), pattern("method or module")],
    returns: "data",
    effects: "reads-host",
    run() {
      throw new Failure("Lists of packages are not supported");
    },
  });
}

export const PACKAGE_FUNCTIONS = {
  packagesmatching: matching("The installed packages that match, from the stored lists."),
  packageupdatesmatching: matching("The available updates that match, from the stored lists."),
};
