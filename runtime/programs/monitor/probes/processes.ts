import { type Accounts, ifAnswered } from "../../../host/accounts.ts";
import { type ProcessEntry, readProcessTable } from "../../../host/processes/process_table.ts";
import { frequencies, type Probe } from "../sample.ts";

/** Without its arguments, which may hold secrets; kernel threads of one kind go together. */
function programOf({ command }: ProcessEntry): string {
  return command.startsWith("[") ? command.replace(/\/.*/s, "]") : command.split(" ", 1)[0];
}

export function processProbe(accounts: Accounts, readTable = readProcessTable): Probe {
  return (sample) => {
    const table = readTable();
    if (table.length === 0) return;
    accounts.forget();
    const owners = frequencies(
      table.map(({ uid }) => ifAnswered(() => accounts.userById(uid))?.name ?? String(uid)),
    );
    sample.values.set("users", owners.size);
    sample.sources.set("users", owners);
    sample.setCounts("rootprocs", frequencies(table.filter(({ uid }) => uid === 0).map(programOf)));
    sample.setCounts("otherprocs", frequencies(table.filter(({ uid }) => uid !== 0).map(programOf)));
  };
}
