/** All that the process on the network can ask of the keeper. Arguments and results are JSON values. */
import type { Client } from "./client.ts";

export interface RunOptions {
  readonly classes: readonly string[];
  readonly bundles: readonly string[];
}

export interface LoadedPolicy {
  /** For `parseServerPolicy`; undefined, with the errors logged, when the policy is invalid. */
  readonly json: string | undefined;
  /** What the policy has told the log. */
  readonly logPrefix: string | undefined;
  readonly secrets: readonly string[];
}

export interface Duties {
  /** Throws `Failure` for a policy that must not be served. */
  loadPolicy(): LoadedPolicy;
  /** The policy that was last loaded is being served, and the keeper judges by it from now on. */
  putPolicyInForce(): void;
  hasPolicySettledAnew(): boolean;
  /** For a key that is not filed under its digest: "known" under an old name, "new" and now saved, or neither. */
  judgeKey(client: Client, pem: string): "known" | "new" | "untrusted";
  recordContact(client: Client): void;
  persistentClasses(): string[];
  /** Starts `cfruncommand`, and gives a number for `readRun`. */
  startRun(client: Client, options: RunOptions): number;
  /** More output, or the exit code once there is none. */
  readRun(run: number): Promise<{ readonly output: string } | { readonly exitCode: number }>;
  /** As the daemon has, in the background. */
  leaveWorkingDirectory(): void;
}

/** The keeper as it is seen from another process. */
export type RemoteDuties = {
  [Name in keyof Duties]: (...args: Parameters<Duties[Name]>) => Promise<Awaited<ReturnType<Duties[Name]>>>;
};
