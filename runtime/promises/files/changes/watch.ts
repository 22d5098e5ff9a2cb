/** What the parts of one promise's tripwire share. */
import type { HashAlgorithm } from "../../../../wasm-core/hash.ts";
import { canonify } from "../../../base/canonify.ts";
import { basename, dirname, resolvePath } from "../../../base/paths.ts";
import { agentControl } from "../../../controls/agent.ts";
import { defaultHandle } from "../../../evaluator/this_scope.ts";
import type { FileKey } from "../../../state/file_hashes.ts";
import type { FileJob } from "../job.ts";
import { Ledger } from "./ledger.ts";

export interface WatchedFile extends FileKey {
  /** As the policy spells it. */
  readonly path: string;
}

export function watchedFileAt(path: string): WatchedFile {
  const plain = resolvePath("/", path);
  return { directory: dirname(plain), name: basename(plain), path };
}

export class Watch {
  readonly ledger: Ledger;
  /** None when content is not watched. */
  readonly algorithms: readonly HashAlgorithm[];
  readonly watchesStatus: boolean;
  readonly keepsDiffs: boolean;
  /** Whether a change, once reported, becomes the baseline. */
  readonly accepts: boolean;
  /** 3.21 examines a lone file twice, and so logs twice what it does not accept. Its readers count on that. */
  readonly timesLogged: number;

  constructor(readonly job: FileJob) {
    const { context, promise: { common, node }, attrs } = job;
    const { hash = "md5", report_changes: scope, report_diffs, update_hashes } = attrs.changes ?? {};
    const watchesContent = scope === "all" || scope === "content";
    this.ledger = new Ledger(
      context,
      common.handle === undefined ? defaultHandle(node) : canonify(common.handle),
    );
    this.algorithms = !watchesContent ? [] : hash === "best" ? ["md5", "sha1"] : [hash];
    this.watchesStatus = scope === "all" || scope === "stats";
    this.keepsDiffs = watchesContent && !!report_diffs;
    this.accepts = update_hashes ?? context.control(agentControl).hashupdates ?? false;
    this.timesLogged = this.accepts || attrs.depth_search ? 1 : 2;
  }
}
