/** Servers as a sandboxed run reaches them: through its supervisor, since TLS needs native calls. */
import { supervised } from "../host/supervisor.ts";
import type { FileServer, RemoteFile } from "./client.ts";
import { CONNECTION_FAILURES, Refusal } from "./errors.ts";
import { PublicKey } from "./keys.ts";
import type { PoolSettings, Target } from "./pool.ts";
import type { RemoteStatus } from "./replies.ts";

export type Answer<Result> = { readonly result: Result } | { readonly refusal: string };

export interface Contact {
  readonly digest: string;
  readonly address: string;
  /** The PEM of a key that was taken on trust. */
  readonly newKey?: Uint8Array;
}

type Compared = Parameters<FileServer["differsAll"]>[0];

export interface ServerService {
  connect(
    settings: Omit<PoolSettings, "keys" | "user">,
    target: Target,
  ): { id: number; contacts: readonly Contact[] };
  statAll(id: number, paths: readonly string[]): Answer<RemoteStatus>[];
  listAll(id: number, paths: readonly string[]): Answer<string[]>[];
  differsAll(id: number, files: Compared): Answer<boolean>[];
  readAll(id: number, files: readonly RemoteFile[]): Answer<Uint8Array>[];
  /** Sends the content piece by piece. */
  download(id: number, file: RemoteFile, sink: (bytes: Uint8Array) => void): void;
  sendsDeltas(id: number): boolean;
  downloadDelta(id: number, path: string, signature: Uint8Array, sink: (bytes: Uint8Array) => void): void;
  close(): void;
}

function fromAnswers<Result>(answers: readonly Answer<Result>[]): (Result | Refusal)[] {
  return answers.map((answer) => "refusal" in answer ? new Refusal(answer.refusal) : answer.result);
}

export class SupervisedPool {
  readonly #service = supervised<ServerService>("servers", CONNECTION_FAILURES)!;

  constructor(private readonly settings: PoolSettings) {}

  connect(target: Target): FileServer {
    const service = this.#service;
    const { keys, user, onNewKey, onContact, ...limits } = this.settings;
    const { id, contacts } = service.connect(limits, target);
    for (const { digest, address, newKey } of contacts) {
      if (newKey) {
        keys.trust(user, PublicKey.fromPem(newKey, address));
        onNewKey?.(digest);
      }
      onContact?.(digest, address);
    }
    return {
      statAll: (paths) => fromAnswers(service.statAll(id, paths)),
      listAll: (paths) => fromAnswers(service.listAll(id, paths)),
      differsAll: (files) => fromAnswers(service.differsAll(id, files)),
      readAll: (files) => fromAnswers(service.readAll(id, files)),
      download: (file, sink) => service.download(id, file, sink),
      sendsDeltas: () => service.sendsDeltas(id),
      downloadDelta: (path, signature, sink) => service.downloadDelta(id, path, signature, sink),
    };
  }

  close(): void {
    this.#service.close();
  }
}
