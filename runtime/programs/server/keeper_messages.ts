/** What passes between cf-serverd's two processes: lines of JSON, on the keeper's standard input and output. */
import type { Host } from "../../host/host.ts";
import type { Log, LogLevel } from "../../output/log.ts";
import type { Duties } from "./duties.ts";
import type { KeeperOptions } from "./keeper.ts";

/** Set for the keeper. */
export const KEEPER_VARIABLE = "TROTH_KEEPER";

/** The first line, which is sent before any client can have been heard. */
export interface Opening {
  readonly options: Omit<KeeperOptions, "host" | "log">;
  readonly directories: Host["directories"];
  readonly log: Pick<Log, "colour" | "timestamps">;
}

export interface Request {
  readonly id: number;
  readonly duty: keyof Duties;
  readonly args: readonly unknown[];
  /** Signals change it in the first process. */
  readonly logLevel: LogLevel;
}

export type Reply =
  | { readonly kind: "result"; readonly id: number; readonly result: unknown }
  | { readonly kind: "failure" | "fault"; readonly id: number; readonly message: string }
  | { readonly kind: "write" | "writeError"; readonly text: string }
  | { readonly kind: "logged"; readonly level: LogLevel; readonly message: string };

export function encodeLine(message: Opening | Request | Reply): Uint8Array<ArrayBuffer> {
  return new TextEncoder().encode(`${JSON.stringify(message)}\n`);
}

export async function* messagesIn<Message>(stream: ReadableStream<Uint8Array>): AsyncGenerator<Message> {
  const decoder = new TextDecoder();
  let partial = "";
  for await (const chunk of stream) {
    const lines = decoder.decode(chunk, { stream: true }).split("\n");
    lines[0] = partial + lines[0];
    partial = lines.pop() ?? "";
    for (const line of lines) yield JSON.parse(line);
  }
}
