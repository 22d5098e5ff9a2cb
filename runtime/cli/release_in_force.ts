import { joinPath } from "../base/paths.ts";
import { TROTH_VERSION } from "../base/version.ts";
import { workDirectories } from "../host/directories.ts";
import { openHost } from "../host/host.ts";
import { type Release, releaseOf } from "../language/releases.ts";
import { chooseRelease } from "../session/release_choice.ts";
import type { ArgumentsWith } from "./arguments.ts";
import { namedRelease } from "./policy_flags.ts";

type Args = ArgumentsWith<"compat" | "workdir">;

/** For what is answered without loading a policy. */
export function releaseInForce(args: Args): Release {
  const named = namedRelease(args);
  if (named) return releaseOf(named);
  const host = openHost(workDirectories(args.value("workdir")));
  return releaseOf(chooseRelease(host, joinPath(host.directories.inputs, "promises.cf"), {}).name);
}

/** Starts as CFEngine's does, because policy and scripts read the version from it. */
export function versionText(args: Args): string {
  return `CFEngine Core ${releaseInForce(args).version} (Troth ${TROTH_VERSION})\n`;
}
