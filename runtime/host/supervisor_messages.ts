/** What passes between a sandboxed run and its supervisor: a length, then JSON. */

export const LENGTH_BYTES = 4;

export interface Request {
  readonly service: string;
  readonly method: string;
  readonly args: readonly unknown[];
  /** The last argument is a function, which is called with each `piece`. */
  readonly takesPieces: boolean;
}

export interface Reply {
  /** More replies follow one that has this. */
  readonly piece?: Uint8Array;
  readonly result?: unknown;
  readonly failure?: { readonly type: string; readonly code?: string; readonly message: string };
}

export function sendMessage(pipe: Deno.FsFile, message: Request | Reply): void {
  const json = JSON.stringify(
    message,
    (_, value) => value instanceof Uint8Array ? { base64: value.toBase64() } : value,
  );
  const body = new TextEncoder().encode(json);
  for (const bytes of [new Uint8Array(Uint32Array.of(body.length).buffer), body]) {
    for (let at = 0; at < bytes.length;) at += pipe.writeSync(bytes.subarray(at));
  }
}

/** JSON has no `undefined`, and null stands for it. */
export function decodeMessage<Message>(body: Uint8Array): Message {
  return JSON.parse(
    new TextDecoder().decode(body),
    (_, value) =>
      typeof value?.base64 === "string" ? Uint8Array.fromBase64(value.base64) : value ?? undefined,
  );
}
