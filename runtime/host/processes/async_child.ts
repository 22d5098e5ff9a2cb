/** Commands of the daemons, which watch them on the event loop. Like all others, they get what the user gave. */
import { decodeText } from "../../base/bytes.ts";
import { messageOf } from "../../base/errors.ts";
import { variablesForCommand } from "../self/environment.ts";
import { withholdInheritedDescriptors } from "../self/inherited_descriptors.ts";
import { underUsersFileLimit } from "../self/open_file_limit.ts";

interface AsyncOptions extends Pick<Deno.CommandOptions, "stdin" | "stdout" | "stderr" | "detached" | "cwd"> {
  /** Added to the user's. */
  readonly environment?: Readonly<Record<string, string>>;
}

/** `argv` and the environment are byte strings. The command has no input, unless that is asked for. */
export function spawnAsync(
  argv: readonly string[],
  { environment, ...options }: AsyncOptions,
): Deno.ChildProcess {
  const [program, ...args] = argv.map(decodeText);
  const variables = Object.entries(variablesForCommand(environment)).map((pair) => pair.map(decodeText));
  const command = new Deno.Command(program, {
    stdin: "null",
    ...options,
    args,
    env: Object.fromEntries(variables),
  });
  withholdInheritedDescriptors();
  try {
    return underUsersFileLimit(() => command.spawn());
  } catch (error) {
    // A busy server may itself hold more descriptors than that limit allows.
    if (!messageOf(error).includes("Too many open files")) throw error;
    return command.spawn();
  }
}
