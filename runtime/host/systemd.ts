/** Services, through systemctl. */
import { Failure } from "../base/errors.ts";
import type { Commands } from "./processes/commands.ts";
import { askSystemTool, runSystemTool } from "./processes/system_tool.ts";

export type UnitAction = "start" | "stop" | "restart" | "reload" | "enable" | "disable";

export interface UnitState {
  readonly exists: boolean;
  /** Running, or on its way there. */
  readonly isActive: boolean;
  /** It has died and waits to be started again, which systemd counts as being on its way. */
  readonly isCrashing: boolean;
  /** Undefined for a unit that cannot be enabled or disabled, such as a static one. */
  readonly isEnabled: boolean | undefined;
}

const SYSTEMCTL_SECONDS = 600;
const ENABLED_BY_STATE: Readonly<Record<string, boolean>> = {
  "enabled": true,
  "enabled-runtime": false,
  "disabled": false,
  "masked": false,
  "masked-runtime": false,
  "linked": false,
  "linked-runtime": false,
  "bad": false,
};

function commandFor(words: readonly string[], unit: string): string[] {
  return ["systemctl", "--no-ask-password", ...words, "--", unit];
}

/** For a unit made from an init script, only `is-enabled` asks the System V tools. */
function bootState(commands: Commands, unit: string, fileState: string): string {
  if (fileState !== "generated") return fileState;
  return askSystemTool(commands, commandFor(["is-enabled"], unit), SYSTEMCTL_SECONDS).trim();
}

export function unitState(commands: Commands, unit: string): UnitState {
  const question = commandFor(["show", "--property=LoadState,ActiveState,SubState,UnitFileState"], unit);
  const output = runSystemTool(commands, question, SYSTEMCTL_SECONDS);
  const property = (name: string) => new RegExp(`^${name}=(.*)`, "m").exec(output)?.[1] ?? "";
  // In a chroot systemctl ignores the request, and exits with 0.
  if (property("ActiveState") === "") throw new Failure(`systemctl did not tell the state of '${unit}'`);
  return {
    exists: !["", "not-found"].includes(property("LoadState")),
    isActive: ["active", "activating", "reloading", "refreshing"].includes(property("ActiveState")),
    isCrashing: property("SubState").startsWith("auto-restart"),
    isEnabled: ENABLED_BY_STATE[bootState(commands, unit, property("UnitFileState"))],
  };
}

export function controlUnit(commands: Commands, action: UnitAction, unit: string): void {
  runSystemTool(commands, commandFor([action], unit), SYSTEMCTL_SECONDS);
}
