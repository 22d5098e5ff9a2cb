/** Judges a file's digest against the stored one. */
import { digestOf, type HashAlgorithm } from "../../../../wasm-core/hash.ts";
import { sameBytes } from "../../../base/bytes.ts";
import { agentControl } from "../../../controls/agent.ts";
import type { Changes } from "../../../evaluator/change.ts";
import { definePersistentClass } from "../../../evaluator/persistent_classes.ts";
import { fileDigest } from "../../../host/digests/file_digest.ts";
import { unifiedDiff } from "../../../output/unified_diff.ts";
import { findHash, findSnapshot, storeHash, storeSnapshot } from "../../../state/file_hashes.ts";
import type { Subject } from "../job.ts";
import type { Watch, WatchedFile } from "./watch.ts";

const ALERT_CLASS = "checksum_alerts";
const DEFAULT_ALERT_MINUTES = 10;
/** A larger file is not kept for diffs. */
const LARGEST_SNAPSHOT = 1 << 20;

export interface Expectation extends WatchedFile {
  readonly algorithm: HashAlgorithm;
  readonly stored: string | undefined;
}

function describe({ algorithm, path }: Expectation, digest: string): string {
  return `${algorithm} hash for '${path}' (${algorithm === "md5" ? "MD5" : "SHA"}=${digest})`;
}

function* storeFirst({ ledger }: Watch, file: Expectation, digest: string): Changes {
  yield {
    kind: "store-hash",
    target: file.path,
    intent: `store the ${file.algorithm} hash of '${file.path}'`,
    done: `Stored ${describe(file, digest)}`,
    apply: () => ledger.update((state) => storeHash(state, file, file.algorithm, digest)),
  };
}

/** There is no digest when something of another kind has taken the file's name. */
function* reportChange(
  watch: Watch,
  file: Expectation,
  digest: string | undefined,
  diff: string | undefined,
): Changes {
  const { job, ledger } = watch, { context } = job, { algorithm, path } = file;
  ledger.alert(`Hash '${algorithm}' for '${path}' changed!`, "info");
  if (diff) context.log.info(diff.trimEnd());
  function raiseAlarm(): void {
    const minutes = context.control(agentControl).checksum_alert_time ?? DEFAULT_ALERT_MINUTES;
    definePersistentClass(context, ALERT_CLASS, minutes);
    if (!watch.accepts) job.promise.fail(`Hash for file '${path}' changed, but not updating the records`);
  }
  yield {
    kind: "content-changed",
    target: path,
    intent: `record change of hash for file '${path}'`,
    done: `Recorded integrity changes in '${path}'`,
    before: file.stored,
    after: digest,
    foresee: () => job.promise.onlyWarns || raiseAlarm(),
    apply() {
      ledger.record({ path, kind: "content", detail: "Content changed", diff }, watch.timesLogged);
      raiseAlarm();
      if (!watch.accepts) return;
      ledger.update((state) => storeHash(state, file, algorithm, digest));
      if (digest !== undefined) job.promise.tell(`Updated ${describe(file, digest)}`);
    },
  };
}

/** For a digest that is not the stored one. */
export function judgeDigest(
  watch: Watch,
  file: Expectation,
  digest: string | undefined,
  diff?: string,
): Changes {
  return file.stored === undefined && digest !== undefined
    ? storeFirst(watch, file, digest)
    : reportChange(watch, file, digest, diff);
}

function contentForDiffs(
  { job, keepsDiffs }: Watch,
  { location, path, status }: Subject,
): Uint8Array | undefined {
  if (!keepsDiffs || status.kind !== "file" || status.size > LARGEST_SNAPSHOT) return undefined;
  const content = job.files.readFile(location, LARGEST_SNAPSHOT + 1);
  return content.length <= LARGEST_SNAPSHOT && job.promise.mayQuote(path, content) ? content : undefined;
}

/** Reads and judges one file at once. `judged` holds the digests that this promise has already dealt with. */
export function* checkContent(
  watch: Watch,
  file: WatchedFile,
  subject: Subject,
  judged?: Set<string>,
): Changes {
  const { job, ledger } = watch, { state } = job.context;
  const content = contentForDiffs(watch, subject);
  const snapshot = watch.keepsDiffs ? findSnapshot(state, file) : undefined;
  let isBaseline = true;
  for (const algorithm of watch.algorithms) {
    const digest = content
      ? digestOf(algorithm, content)
      : subject.status.kind === "file"
      ? fileDigest(job.files, subject.location, algorithm)
      : undefined;
    const stored = findHash(state, file, algorithm);
    if (digest === stored) continue;
    isBaseline &&= stored === undefined || watch.accepts;
    if (judged?.has(algorithm + digest)) continue;
    judged?.add(algorithm + digest);
    const showsDiff = content && snapshot && algorithm === watch.algorithms[0];
    const diff = showsDiff ? job.context.log.concealed(unifiedDiff(file.path, snapshot, content)) : undefined;
    yield* judgeDigest(watch, { ...file, algorithm, stored }, digest, diff);
  }
  const text = content?.includes(0) ? undefined : content;
  const isCurrent = text && snapshot ? sameBytes(text, snapshot) : text === snapshot;
  if (isCurrent || !isBaseline) return;
  job.promise.chore(() => ledger.update((state) => storeSnapshot(state, file, text)));
  // Snapshots are too large to wait for a batch.
  ledger.flush();
}
