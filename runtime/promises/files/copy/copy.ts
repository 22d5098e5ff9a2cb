/** The `copy_from` step: finds a source that answers, and copies one file or a tree from it. */
import { Failure } from "../../../base/errors.ts";
import { dirname } from "../../../base/paths.ts";
import type { Changes } from "../../../evaluator/change.ts";
import { ConnectionFailure } from "../../../net/errors.ts";
import { serversOf } from "../../../peers/servers.ts";
import { makeDirectory } from "../directories.ts";
import type { FileJob } from "../job.ts";
import { chosenFile, copyBatch } from "./batch.ts";
import { Copying } from "./copying.ts";
import { LocalSource } from "./local_source.ts";
import { ensureDirectory } from "./occupants.ts";
import { keepCopiedPermissions } from "./preserve.ts";
import { RemoteSource } from "./remote_source.ts";
import type { CopyFrom } from "./schema.ts";
import type { Source, SourceFile } from "./source.ts";
import { trustsArrivalTime } from "./staleness.ts";
import { TreeCopy } from "./tree.ts";

const THIS_HOST = "localhost";
/** A promiser that ends so names a directory; with the dot, it may reach it through a link. */
const DIRECTORY_MARK = /\/\.?$/;

function* copyFile(copying: Copying, found: SourceFile, path: string): Changes {
  const { job } = copying;
  if (DIRECTORY_MARK.test(path)) {
    throw new Failure(`Cannot copy the file '${found.path}' to '${path}', which names a directory`);
  }
  const from = chosenFile(copying, found);
  if (!from) return job.kept();
  if (!(yield* makeDirectory(job, dirname(path), path, `Created parent directory for '${path}'`))) return;
  const to = job.files.locate(path, false);
  using _directory = to.directory;
  yield* copyBatch(copying, [{ from, to }]);
}

function* makeTop(job: FileJob, path: string): Changes<boolean> {
  const top = path.replace(/(?<=.)\/\.?$/s, ""), done = `Created parent directory for '${path}'`;
  if (path.endsWith("/.") || !job.files.lstat(top)) {
    return yield* makeDirectory(job, top, `${top}/.`, done);
  }
  const entry = job.files.locate(top, false);
  using _directory = entry.directory;
  return yield* ensureDirectory(job, entry, done);
}

function* copyTree(copying: Copying, from: SourceFile, path: string): Changes {
  const { job } = copying, search = job.attrs.depth_search;
  if (!(yield* makeTop(job, path))) return;
  if (!search || search.depth === 0) {
    throw new Failure(
      `Maximum recursion level reached at '${from.path}': copying a directory needs a depth_search`,
    );
  }
  using top = job.files.openDirectory(path);
  yield* new TreeCopy(copying, search, from, top).run();
  if (copying.settings.check_root) yield* keepCopiedPermissions(copying, from, job.find(top.entry(".")));
}

function* copyFrom(copying: Copying, sourcePath: string, path: string): Changes {
  const { job, settings, source } = copying;
  const found = source.find(sourcePath);
  if (!found && settings.missing_ok) return job.kept();
  if (!found) {
    throw new Failure(`Can't stat file '${sourcePath}' on '${source.host}' in files.copy_from promise`);
  }
  const target = found.kind === "symlink" ? source.follow(found) : found;
  yield* target?.kind === "directory" ? copyTree(copying, target, path) : copyFile(copying, found, path);
}

function openSource(job: FileJob, settings: CopyFrom, host: string): Source {
  const { context, files } = job;
  if (host === THIS_HOST) return new LocalSource(files);
  const client = serversOf(context).connect({
    host,
    port: settings.portnumber,
    trustKey: settings.trustkey,
    forceIpv4: settings.force_ipv4,
    timeoutSeconds: settings.timeout,
    protocolVersion: settings.protocol_version,
  });
  return new RemoteSource(context, host, client, { needsLatest: trustsArrivalTime(job, settings) });
}

/** `path` is as promised, and need not exist. A server that fails, even half-way, hands over to the next. */
export function* keepCopy(job: FileJob, path: string): Changes {
  const settings = job.focusOn(path) ? job.attrs.copy_from : undefined;
  if (!settings) return;
  if (settings.source === undefined) throw new Failure(`Body copy_from for '${path}' has no source`);
  const causes: string[] = [];
  for (const host of settings.servers?.length ? settings.servers : [THIS_HOST]) {
    try {
      using source = openSource(job, settings, host);
      return yield* copyFrom(new Copying(job, settings, source), settings.source, path);
    } catch (error) {
      if (!(error instanceof ConnectionFailure)) throw error;
      causes.push(error.message);
      job.context.log.info(`Unable to establish connection to '${host}'`);
    }
  }
  throw new Failure(`No suitable server found for '${path}': ${causes.join("; ")}`);
}
