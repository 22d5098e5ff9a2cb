import { compileRegex } from "../../wasm-core/regex.ts";
import { fromBytes } from "../base/bytes.ts";
import { STANDARD_READING } from "../base/data_reading.ts";
import { toJson } from "../base/json.ts";
import { commonControl } from "../controls/common.ts";
import { defineFunction, type FunctionContext } from "../evaluator/function_definition.ts";
import { inventoryFile, type InventoryItem, type ListKind } from "../host/packages/inventory_files.ts";
import { RANGES, text } from "../language/kinds.ts";
import { Data } from "../language/values.ts";
import { findPackageList } from "../state/package_lists.ts";
import { parseCsv } from "./formats/csv.ts";

function listedByMethods({ host, log }: FunctionContext, kind: ListKind): InventoryItem[] {
  const path = inventoryFile(host, kind);
  if (!host.files.stat(path)) return [];
  const content = fromBytes(host.files.readFile(path));
  return parseCsv(content, { ...STANDARD_READING, onDoubt: (doubt) => log.verbose(`In '${path}', ${doubt}`) })
    .filter((fields) => fields.length === 4)
    .map(([name, version, arch, method]) => ({ name, version, arch, method }));
}

/** Undefined until one of the modules has been asked for its list. */
function inventory(context: FunctionContext, kind: ListKind): InventoryItem[] | undefined {
  const modules = context.control(commonControl).package_inventory ?? [];
  if (modules.length === 0) return listedByMethods(context, kind);
  const lists = modules.map((name) => name.replace(/^.*:/, "")).map((method) =>
    findPackageList(context.state, method, kind)?.packages.map((item) => ({ ...item, method }))
  );
  return lists.some(Boolean) ? lists.flatMap((list) => list ?? []) : undefined;
}

function matching(kind: ListKind, subject: string) {
  const pattern = (part: string) =>
    text(`A pattern for the whole of the ${part}.`, { range: RANGES.anything });
  return defineFunction({
    doc:
      `The ${subject} that match, each with its name, version, arch and method. They come from the stored lists ` +
      "of the `package_inventory` modules or, without those, of `package_method` bodies.",
    category: "system",
    params: [
      pattern("name"),
      pattern("version"),
      pattern("architecture"),
      pattern("module or manager's name"),
    ],
    returns: "data",
    effects: "reads-host",
    run(patterns, context) {
      const regexes = patterns.map((source) => compileRegex(source));
      const found = inventory(context, kind)?.filter(({ name, version, arch, method }) =>
        [name, version, arch, method].every((field, i) => regexes[i].matches(field))
      );
      return found && new Data(toJson(found));
    },
  });
}

export const PACKAGE_FUNCTIONS = {
  packagesmatching: matching("installed", "installed packages"),
  packageupdatesmatching: matching("updates", "available updates"),
};
