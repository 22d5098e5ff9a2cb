/** What a package manager lists: its installed packages, and the patches that it offers. */
import { compileRegex } from "../../../../wasm-core/regex.ts";
import { Failure } from "../../../base/errors.ts";
import type { CheckContext } from "../../../evaluator/promise_type.ts";
import type { Host } from "../../../host/host.ts";
import {
  type InventoryItem,
  type ListKind,
  writeInventoryFile,
} from "../../../host/packages/inventory_files.ts";
import type { Package } from "../../../host/packages/package.ts";
import type { TestCommand } from "../../../host/processes/commands.ts";
import { isFresh, outdateInstalledLists } from "../../../state/package_lists.ts";
import { PACKAGE_LISTS, storedList, storeList } from "../stored_lists.ts";
import { captured, hasAnswered, type Manager, programName } from "./manager.ts";

const DEFAULT_UPDATE_MINUTES = 24 * 60;

type Patterns = readonly [name: string | undefined, version: string | undefined, arch: string | undefined];

/** By the settings that made each list. */
const listsOfRun = () => new Map<string, readonly Package[]>();
const inventoryOfRun = (): Record<ListKind, Map<string, InventoryItem[]>> => ({
  installed: new Map(),
  updates: new Map(),
});
const updateCommandsRun = () => new Set<string>();

function defaultArchitecture(manager: Manager): string {
  const command = manager.method.package_default_arch_command;
  if (command === undefined) return "default";
  const arch = manager.ask(command).output.split("\n")[0].trim();
  if (arch === "") throw new Failure("Unable to obtain default architecture for package manager - aborting");
  return arch;
}

/** Each record is the lines about one package. */
function readRecords(manager: Manager, records: readonly string[][], patterns: Patterns): Package[] {
  const fallbackArch = defaultArchitecture(manager);
  return records.flatMap((lines) => {
    const [name, version = "", arch = fallbackArch] = patterns.map((pattern) =>
      lines.map((line) => captured(pattern, line)).find((text) => text !== undefined)
    );
    return name === undefined ? [] : [{ name, version, arch }];
  });
}

function isWhole(pattern: string | undefined, line: string): boolean {
  return pattern !== undefined && compileRegex(pattern).matches(line);
}

function listInstalled(manager: Manager, command: TestCommand, patterns: Patterns): Package[] {
  const { package_multiline_start: start, package_installed_regex: installed } = manager.method;
  const { exitCode, output } = manager.ask(command);
  if (exitCode !== 0) {
    throw new Failure(`Unable to obtain a list of installed packages - aborting: '${command}' failed`);
  }
  const records: string[][] = [];
  for (const line of output.split("\n")) {
    if (isWhole(start ?? installed, line)) records.push([line]);
    else if (start !== undefined) records.at(-1)?.push(line);
  }
  return readRecords(manager, records, patterns);
}

/** The time of the last run is kept as that of an empty list, under the command's own name. */
export function updateIndexesIfDue(manager: Manager, host: Host): void {
  const { package_list_update_command: command, package_list_update_ifelapsed: minutes } = manager.method;
  const { context } = manager;
  const done = context.service(updateCommandsRun);
  if (!command || done.has(command)) return;
  const now = context.host.now();
  if (isFresh(storedList(context, command, "updates"), minutes ?? DEFAULT_UPDATE_MINUTES, now)) {
    return;
  }
  done.add(command);
  if (manager.run(host, command).result.exitCode !== 0) {
    return context.log.warning(`The command '${command}' failed`);
  }
  storeList(context, command, "updates", { fetchedAt: now, packages: [] });
}

function publish({ context }: Manager, kind: ListKind, command: string, packages: readonly Package[]): void {
  const lists = context.service(inventoryOfRun)[kind];
  const method = programName(command);
  lists.set(command, packages.map((item) => ({ ...item, method })));
  context.record(PACKAGE_LISTS, (records) => writeInventoryFile(records, kind, [...lists.values()].flat()));
}

export function installedPackages(manager: Manager): readonly Package[] {
  const { method } = manager;
  const command = method.package_list_command!;
  const patterns = [
    method.package_list_name_regex,
    method.package_list_version_regex,
    method.package_list_arch_regex,
  ] as const;
  const source = [
    command,
    ...patterns,
    method.package_installed_regex,
    method.package_multiline_start,
    method.package_default_arch_command,
  ].join("\n");
  const lists = manager.context.service(listsOfRun);
  if (!lists.has(source)) {
    const packages = listInstalled(manager, command, patterns);
    lists.set(source, packages);
    publish(manager, "installed", command, packages);
  }
  return lists.get(source)!;
}

/** Some managers tell by the exit code that there are patches, so that need not be 0. */
export function pendingPatches(manager: Manager): readonly Package[] {
  const { method } = manager;
  const { package_patch_list_command: command, package_patch_installed_regex: applied } = method;
  if (command === undefined) return [];
  const patterns = [
    method.package_patch_name_regex,
    method.package_patch_version_regex,
    method.package_patch_arch_regex,
  ] as const;
  const source = [command, ...patterns, applied].join("\n");
  const lists = manager.context.service(listsOfRun);
  if (!lists.has(source)) {
    const result = manager.ask(command);
    if (!hasAnswered(result)) {
      throw new Failure(`Unable to obtain a list of patches: '${command}' did not run to its end`);
    }
    const records = result.output.split("\n").filter((line) => !isWhole(applied, line)).map((
      line,
    ) => [line]);
    lists.set(source, readRecords(manager, records, patterns));
    publish(manager, "updates", command, lists.get(source)!);
  }
  return lists.get(source)!;
}

export function forgetLists(context: CheckContext): void {
  context.service(listsOfRun).clear();
  context.record(PACKAGE_LISTS, ({ state }) => outdateInstalledLists(state));
}
