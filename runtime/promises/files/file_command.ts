import { splitCommandLine } from "../../host/processes/command_line.ts";

const PLACEHOLDER = "\0";

/** The words of a command about a file. Spaces and quotes in the file's path cannot start another word. */
export function wordsOfCommand(command: string, path: string): string[] {
  const words = splitCommandLine(command.split(path).join(PLACEHOLDER));
  return words.map((word) => word.split(PLACEHOLDER).join(path));
}
