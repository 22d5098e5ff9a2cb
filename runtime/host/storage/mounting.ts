import type { Commands } from "../processes/commands.ts";
import { runSystemTool } from "../processes/system_tool.ts";
import type { Mount } from "./mount_table.ts";

/** A server that does not answer must not hold up the run. */
const TIMEOUT_SECONDS = 60;

export function mount(commands: Commands, { source, target, type, options }: Mount): void {
  const optionArguments = options.length > 0 ? ["-o", options.join(",")] : [];
  runSystemTool(commands, ["mount", "-t", type, ...optionArguments, "--", source, target], TIMEOUT_SECONDS);
}

export function mountAll(commands: Commands): void {
  runSystemTool(commands, ["mount", "-a"], TIMEOUT_SECONDS);
}

export function unmount(commands: Commands, target: string): void {
  runSystemTool(commands, ["umount", "--", target], TIMEOUT_SECONDS);
}
