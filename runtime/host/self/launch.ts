/** Takes over from packaging/launcher.sh, which puts aside what Deno must not meet. */
import { encodeText } from "../../base/bytes.ts";
import { canCallLibc, cString, lazyLibc } from "../libc.ts";
import { environmentVariable, setEnvironmentVariable, unsetEnvironmentVariable } from "./environment.ts";

const libc = lazyLibc({
  fchdir: { parameters: ["i32"], result: "i32" },
  close: { parameters: ["i32"], result: "i32" },
  unlink: { parameters: ["buffer"], result: "i32" },
  prctl: { parameters: ["i32", "buffer"], result: "i32" },
});

const PR_SET_NAME = 15;
const SET_FOR_DENO = [
  "DENO_NO_UPDATE_CHECK",
  "DENO_NO_PACKAGE_JSON",
  "DENO_DISABLE_NODE_SHIM",
  "DENO_DIR",
  "GLIBC_TUNABLES",
  "HOME",
];

/** How the user started this program. */
export interface Launch {
  /** The launcher's name as it was called; undefined without one. */
  readonly startedAs?: string;
  /** Byte strings. */
  readonly words: readonly string[];
  /** The soft limit, which Deno has since raised. */
  readonly openFiles?: bigint;
  /** If this file outlasts the process, the next start distrusts the code cache. */
  readonly mark?: string;
}

let launch: Launch = { words: [] };

export function ownLaunch(): Launch {
  return launch;
}

function take(name: string): string | undefined {
  const value = environmentVariable(name);
  unsetEnvironmentVariable(name);
  return value;
}

function returnToWorkingDirectory(): void {
  const descriptor = Number(take("TROTH_WAY_BACK"));
  // A sandboxed run has no such descriptor: its supervisor starts it in the right place.
  if (!descriptor || !canCallLibc()) return;
  libc().fchdir(descriptor);
  libc().close(descriptor);
  for (const name of ["PWD", "OLDPWD"]) unsetEnvironmentVariable(name);
}

function restoreEnvironment(): void {
  for (const name of SET_FOR_DENO) unsetEnvironmentVariable(name);
  for (const name of take("TROTH_PUT_ASIDE")?.match(/\S+/g) ?? []) {
    setEnvironmentVariable(name, take(`TROTH_OUTER_${name}`) ?? "");
  }
}

/** So that ps, pgrep and pkill know it by this name. */
export function nameProcess(name: string): void {
  if (canCallLibc()) libc().prctl(PR_SET_NAME, cString(name));
}

/** Gives the process the name, environment and working directory that a C program would have. */
export function takeOverLaunch(program: string): Launch {
  nameProcess(program);
  const words = Deno.args.map(encodeText);
  const startedAs = take("TROTH_STARTED_AS");
  if (startedAs === undefined) return launch = { words };
  returnToWorkingDirectory();
  restoreEnvironment();
  const openFiles = take("TROTH_OPEN_FILES") ?? "";
  return launch = {
    startedAs,
    mark: take("TROTH_MARK"),
    words: words.map((word, index) => word === `TROTH_ARGUMENT_${index}` ? take(word) ?? word : word),
    openFiles: /^\d+$/.test(openFiles) ? BigInt(openFiles) : undefined,
  };
}

/** Tells the next start that the cached code has worked. */
export function vouchForCodeCache(): void {
  if (launch.mark && canCallLibc()) libc().unlink(cString(launch.mark));
}
