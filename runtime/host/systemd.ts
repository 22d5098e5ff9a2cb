/** Services, through systemctl. */
import type { Commands } from "./processes/commands.ts";
import { runSystemTool } from "./processes/system_tool.ts";

export type UnitAction = "start" | "stop" | "restart" | "reload" | "enable" | "disable";

export interface UnitState {
  readonly exists: boolean;
  /** Running, or on its way there. */
  readonly isActive: boolean;
  /** Undefined for a unit that cannot be enabled or disabled, such as a static one. */
  readonly isEnabled: boolean | undefined;
}

const SYSTEMCTL_SECONDS = 600;
const ENABLED_BY_STATE: Readonly<Record<string, boolean>> = {
  "enabled": true,
  "enabled-runtime": false,
  "disabled": false,
  "masked": false,
  "linked": false,
};

function systemctl(commands: Commands, words: readonly string[], unit: string): string {
  return runSystemTool(commands, ["systemctl", "--no-ask-password", ...words, "--", unit], SYSTEMCTL_SECONDS);
}

export function unitState(commands: Commands, unit: string): UnitState {
  const output = systemctl(commands, ["show", "--property=LoadState,ActiveState,UnitFileState"], unit);
  const property = (name: string) => new RegExp(`^${name}=(.*)`, "m").exec(output)?.[1] ?? "";
  return {
    exists: !["", "not-found"].includes(property("LoadState")),
    isActive: ["active", "activating", "reloading"].includes(property("ActiveState")),
    isEnabled: ENABLED_BY_STATE[property("UnitFileState")],
  };
}

export function controlUnit(commands: Commands, action: UnitAction, unit: string): void {
  systemctl(commands, [action], unit);
}
