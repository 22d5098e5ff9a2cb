/** The supervisor's connections to cf-serverd. It writes nothing: new keys go back to the confined run. */
import { currentUserName } from "../../../host/current_user.ts";
import { overlay } from "../../../host/files/overlay.ts";
import type { Host } from "../../../host/host.ts";
import type { ServerClient } from "../../../net/client.ts";
import { DEFAULT_PORT } from "../../../net/endpoint.ts";
import { Refusal } from "../../../net/errors.ts";
import { KeyStore } from "../../../net/key_store.ts";
import { ConnectionPool } from "../../../net/pool.ts";
import type { Answer, Contact, ServerService } from "../../../net/supervised_pool.ts";
import type { Grants } from "./grants.ts";

function asAnswers<Result>(results: readonly (Result | Refusal)[]): Answer<Result>[] {
  return results.map((result) => result instanceof Refusal ? { refusal: result.message } : { result });
}

export function serverService({ files, directories }: Host, grants: Grants): ServerService {
  const rehearsal = overlay(files);
  const keys = new KeyStore(rehearsal, directories.work);
  const clients: ServerClient[] = [];
  const contacts: Contact[] = [];
  let newKey: Uint8Array | undefined;
  let pool: ConnectionPool | undefined;
  return {
    connect(settings, target) {
      grants.requireHost({ host: target.host, port: target.port || DEFAULT_PORT });
      pool ??= new ConnectionPool({
        ...settings,
        keys,
        user: currentUserName(),
        onNewKey: (digest) => newKey = rehearsal.readFile(keys.pathsOf(digest)[0]),
        onContact(digest, address) {
          contacts.push({ digest, address, newKey });
          newKey = undefined;
        },
      });
      const client = pool.connect(target);
      if (!clients.includes(client)) clients.push(client);
      return { id: clients.indexOf(client), contacts: contacts.splice(0) };
    },
    statAll: (id, paths) => asAnswers(clients[id].statAll(paths)),
    listAll: (id, paths) => asAnswers(clients[id].listAll(paths)),
    differsAll: (id, compared) => asAnswers(clients[id].differsAll(compared)),
    readAll: (id, wanted) => asAnswers(clients[id].readAll(wanted)),
    download: (id, file, sink) => clients[id].download(file, sink),
    sendsDeltas: (id) => clients[id].sendsDeltas(),
    downloadDelta: (id, path, signature, sink) => clients[id].downloadDelta(path, signature, sink),
    close: () => pool?.close(),
  };
}
