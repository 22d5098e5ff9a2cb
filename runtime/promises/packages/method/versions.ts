import { Failure } from "../../../base/errors.ts";
import type { TestCommand } from "../../../host/processes/commands.ts";
import { fillIn, hasAnswered, inert, type Manager } from "./manager.ts";

export type Comparison = ">" | "<" | "==" | "!=" | ">=" | "<=";

/** Runs of digits go by their value, and the rest by its bytes. */
function compareParts(a: string, b: string): number {
  const [x, y] = [a, b].map((part) => part.replace(/\d+/g, (digits) => digits.padStart(40, "0")));
  if (x !== y) return x < y ? -1 : 1;
  return a === b ? 0 : a < b ? -1 : 1;
}

/** Part by part. Versions that are punctuated differently have no order. */
export function compareVersions(a: string, b: string): number {
  const [x, y] = [a, b].map((version) => version.split(/([^a-zA-Z0-9])/));
  const shared = x.slice(0, y.length);
  if (shared.some((mark, i) => i % 2 === 1 && mark !== y[i])) {
    throw new Failure(
      `Failure trying to compare package versions '${a}' and '${b}': set package_version_less_command`,
    );
  }
  return shared.map((part, i) => compareParts(part, y[i])).find((order) => order !== 0) ??
    x.length - y.length;
}

function holdsByCommand(manager: Manager, command: TestCommand, a: string, b: string): boolean {
  const result = manager.ask(command, (line) => fillIn(line, { v1: inert(a), v2: inert(b) }));
  if (hasAnswered(result)) return result.exitCode === 0;
  throw new Failure(
    `Cannot compare the package versions '${a}' and '${b}': '${command}' did not run to its end`,
  );
}

function isLess(manager: Manager, a: string, b: string): boolean {
  const command = manager.method.package_version_less_command;
  return command === undefined ? compareVersions(a, b) < 0 : holdsByCommand(manager, command, a, b);
}

function isEqual(manager: Manager, a: string, b: string): boolean {
  const { package_version_equal_command: equal, package_version_less_command: less } = manager.method;
  if (equal !== undefined) return holdsByCommand(manager, equal, a, b);
  return less === undefined ? a === b : !isLess(manager, a, b) && !isLess(manager, b, a);
}

/** An undefined `b` stands for any version, and satisfies every comparison. */
export function versionHolds(
  manager: Manager,
  a: string,
  comparison: Comparison,
  b: string | undefined,
): boolean {
  if (b === undefined) return true;
  if (comparison === "==" || comparison === "!=") return isEqual(manager, a, b) === (comparison === "==");
  if (comparison.endsWith("=") && isEqual(manager, a, b)) return true;
  return comparison.startsWith("<") ? isLess(manager, a, b) : isLess(manager, b, a);
}
