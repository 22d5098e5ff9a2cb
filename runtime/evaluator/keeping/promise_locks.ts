/** Keeps a promise from running too often (`ifelapsed`) and in two agents at once (`expireafter`). */
import { onDemand } from "../../base/on_demand.ts";
import { Failure } from "../../base/errors.ts";
import { digestOf } from "../../../wasm-core/hash.ts";
import { processStamp, terminate } from "../../host/processes/lock_holders.ts";
import { displayName } from "../../language/policy.ts";
import { inheritedFinish } from "../../state/import/inherited_locks.ts";
import {
  findLock,
  hasInheritedLocks,
  holdLock,
  listLockLabels,
  lockJournal,
  type LockRecord,
  releaseLock,
} from "../../state/locks.ts";
import { agentControl } from "../../controls/agent.ts";
import type { Identity } from "../identity.ts";
import type { Run } from "../run.ts";
import { Account } from "./account.ts";
import type { SkipReason } from "./events.ts";
import type { KeptPromise } from "./kept_promise.ts";

const DEFAULT_IFELAPSED = 1;
const DEFAULT_EXPIREAFTER = 120;
/** Minutes between scheduled runs. */
const USUAL_INTERVAL = 5;
const LABEL_LENGTH = 200;
/** Leads the digest of an identity that is abridged. */
const ABRIDGED = "+";

const thisAgent = ({ realHost: { self } }: Run) => ({
  pid: self.pid,
  started: processStamp(self.pid) ?? "",
});

function minutesSince(time: number, now: number): number {
  return Math.floor((now - time) / 60);
}

function liveHolder(
  context: Run,
  lock: LockRecord | undefined,
): { pid: number; since: number } | undefined {
  if (!lock || lock.holderPid === null || lock.heldSince === null) return undefined;
  const isRunning = lock.holderPid !== context.realHost.self.pid &&
    processStamp(lock.holderPid) === lock.holderStarted;
  return isRunning ? { pid: lock.holderPid, since: lock.heldSince } : undefined;
}

function labelOf({ log }: Run, promise: KeptPromise): string {
  const { node: { section }, promiser: shownPromiser } = new Account(promise, log);
  return `${displayName(section.bundle)}.${section.type.text}.${shownPromiser.slice(0, LABEL_LENGTH)}`;
}

/**
 * 96 bits that tell promises apart. A digest from the WASM core would cost each run the loading of that module.
 * This one could be run backwards, so it is not for what is sensitive.
 */
function digestOfKey({ log }: Run, promise: KeptPromise, identity: string): string {
  if (promise.isSensitive || log.concealed(identity) !== identity) {
    return onDemand(digestOf)("sha256", identity);
  }
  let a = 0x243f6a88, b = 0x13198a2e, c = 0x03707344;
  for (let i = 0; i < identity.length; i++) {
    const byte = identity.charCodeAt(i);
    a = Math.imul(a ^ byte, 0x9e3779b1) ^ (c >>> 13);
    b = Math.imul(b ^ byte, 0x85ebca6b) ^ (a >>> 15);
    c = Math.imul(c ^ byte, 0xc2b2ae35) ^ (b >>> 11);
  }
  return `${(a >>> 0).toString(36)}-${(b >>> 0).toString(36)}-${(c >>> 0).toString(36)}`;
}

function lockDigest(context: Run, promise: KeptPromise, { key, isAbridged }: Identity): string {
  return (isAbridged ? ABRIDGED : "") + digestOfKey(context, promise, key);
}

const spelledOutLabels = ({ state }: Run) => new Set(listLockLabels(state, ABRIDGED));

/** The first release made its digests from long values in full, which is dear, so the label is asked first. */
function findSpelledOutLock(context: Run, promise: KeptPromise, identity: Identity): LockRecord | undefined {
  return identity.isAbridged && context.service(spelledOutLabels).has(labelOf(context, promise))
    ? findLock(context.state, digestOfKey(context, promise, identity.spelledOut()))
    : undefined;
}

function unlockedPromises(context: Run): [digest: string, label: string][] {
  const promises: [string, string][] = [];
  context.atEnd(() =>
    context.record(
      "the locks",
      ({ state, files }) => lockJournal(state, files).append({ finishedAt: context.host.now(), promises }),
    )
  );
  return promises;
}

/** For a promise that runs although it may be locked. */
export function noteUnlocked(context: Run, promise: KeptPromise, identity: Identity): undefined {
  context.service(unlockedPromises).push([lockDigest(context, promise, identity), labelOf(context, promise)]);
}

const absorbUnlockedRuns = ({ state, realHost }: Run) => lockJournal(state, realHost.files).absorb();

/** Why the locks cannot be had in this run, once that is known. */
const lockTrouble = (): { failure?: Failure } => ({});

/**
 * Gives the function that releases the lock, or the reason why it cannot be had. A full disk must not stop the
 * promises that would clear it, so without the database they run unlocked, save those that policy wants rare.
 */
export function acquireLock(
  context: Run,
  promise: KeptPromise,
  identity: Identity,
): (() => void) | SkipReason | undefined {
  const ifelapsed = promise.common.action?.ifelapsed ?? context.control(agentControl).ifelapsed ??
    DEFAULT_IFELAPSED;
  const trouble = context.service(lockTrouble);
  try {
    if (!trouble.failure) return takeLock(context, promise, identity, ifelapsed);
  } catch (error) {
    if (!(error instanceof Failure)) throw error;
    trouble.failure = error;
    context.outcomes.failBesidePromises(
      `${error.message}. Promises run without locks, unless their ifelapsed is over ${USUAL_INTERVAL} minutes`,
    );
  }
  return ifelapsed > USUAL_INTERVAL ? { kind: "no-lock", ifelapsed } : undefined;
}

const hasMovedIn = ({ state }: Run) => ({ withLocks: hasInheritedLocks(state) });

function finishUnderCfengine(
  context: Run,
  { node: { section }, promiser, attrs }: KeptPromise,
): number | undefined {
  if (!context.service(hasMovedIn).withLocks) return undefined;
  const scope = { bundle: section.bundle.name.text, type: section.type.text };
  return onDemand(inheritedFinish)(context.state, { ...scope, promiser, attrs });
}

function takeLock(
  context: Run,
  promise: KeptPromise,
  identity: Identity,
  ifelapsed: number,
): (() => void) | SkipReason {
  const { state, realHost: host } = context;
  const expireafter = promise.common.action?.expireafter ?? context.control(agentControl).expireafter ??
    DEFAULT_EXPIREAFTER;
  const digest = lockDigest(context, promise, identity);
  const now = host.now();
  context.service(absorbUnlockedRuns);
  let expired: number | undefined;

  const refusal = state.transaction((): SkipReason | undefined => {
    const lock = findLock(state, digest) ?? findSpelledOutLock(context, promise, identity);
    const holder = liveHolder(context, lock);
    // The command of an agent that was ended has run all the same, and may still be running.
    const cutShortAt = !holder && promise.node.section.type.text === "commands" ? lock?.heldSince : null;
    const finishedAt = cutShortAt ?? lock?.finishedAt ?? finishUnderCfengine(context, promise) ?? null;
    // A record from the future means that the clock was put back; it must not stop repairs until then.
    if (finishedAt !== null && finishedAt <= now && minutesSince(finishedAt, now) < ifelapsed) {
      return { kind: "too-soon", finishedAt, ifelapsed };
    }
    if (holder && minutesSince(holder.since, now) < expireafter) return { kind: "held", ...holder };
    expired = holder?.pid;
    holdLock(state, digest, labelOf(context, promise), context.service(thisAgent), now);
    return undefined;
  });
  if (refusal) return refusal;

  context.door.chore(undefined, () => {
    if (expired === undefined) return;
    context.log.info(`Lock expired after ${expireafter} minutes: ending process ${expired}, which holds it`);
    // Without /proc the id may be a stranger's by now, so the lock is taken and the process left alone.
    if (processStamp(expired)) terminate(expired);
  });
  return () => context.record("the end of a lock", ({ state }) => releaseLock(state, digest, host.now()));
}
