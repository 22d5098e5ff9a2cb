import { workDirectories } from "../../host/directories.ts";
import { openHost } from "../../host/host.ts";
import { KeyStore } from "../../net/key_store.ts";
import type { Log } from "../../output/log.ts";
import { openState } from "../../session/session.ts";

/** What the programs that read no policy need of the work directory. */
export function openKeyTool(log: Log) {
  const host = openHost(workDirectories());
  const { directories, files } = host;
  const state = openState(host, log);
  return {
    directories,
    files,
    state,
    keys: new KeyStore(files, directories.work),
    [Symbol.dispose]: () => state.close(),
  };
}
