import { SystemError } from "../../base/errors.ts";
import { canCallLibc } from "../libc.ts";
import type { Spawn } from "./child.ts";
import type { Command, Commands, RunningCommand } from "./commands.ts";
import { spawnNative } from "./native_child.ts";
import { spawnPortable } from "./portable_child.ts";
import { SupervisedCommand } from "./running_command.ts";

export function commandsOn(spawn: Spawn): Commands {
  function begin(command: Command, keepInputOpen: boolean): RunningCommand {
    if (!command.argv[0]) throw new SystemError("ENOENT", "Cannot run an empty command");
    const child = spawn(command, keepInputOpen || command.input !== undefined);
    if (command.input) child.send(command.input);
    if (!keepInputOpen) child.endInput();
    return new SupervisedCommand(child, command);
  }
  return {
    run: (command) => begin(command, false).wait(),
    start: (command) => begin(command, false),
    converse: (command) => begin(command, true),
  };
}

export function permittedSpawn(): Spawn {
  // libc would start anything, so it is used only where Deno's permissions allow as much.
  const isNative = canCallLibc() && Deno.permissions.querySync({ name: "run" }).state === "granted";
  return isNative ? spawnNative : spawnPortable;
}

export function openCommands(): Commands {
  return commandsOn(permittedSpawn());
}
