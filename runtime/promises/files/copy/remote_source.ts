/** Copying from a server. Each step asks about a batch of files, so a tree costs few round trips. */
import { Failure } from "../../../base/errors.ts";
import { onDemand } from "../../../base/on_demand.ts";
import { basename, joinPath } from "../../../base/paths.ts";
import type { CheckContext } from "../../../evaluator/promise_type.ts";
import { type Digested, DigestQueue } from "../../../host/digests/digest_queue.ts";
import type { FileKind } from "../../../host/files/file_system.ts";
import type { Content } from "../../../host/files/steps/steps.ts";
import type { FileServer } from "../../../net/client.ts";
import { downloadChanges } from "../../../net/delta/download.ts";
import { ConnectionTimeout, Refusal } from "../../../net/errors.ts";
import { CHANGED, type RemoteStatus } from "../../../net/replies.ts";
import { MD5_BYTES } from "../../../net/requests.ts";
import type { Subject } from "../job.ts";
import type { CopyFinder, Listing, Source, SourceFile, Wanted } from "./source.ts";

/** Files up to this size are fetched several at a time, into memory; larger ones are streamed. */
const LARGEST_BATCHED_BYTES = 1 << 20;
const BATCH_BYTES = 8 << 20;
const BATCH_FILES = 256;
/** A smaller file arrives sooner whole, in a batch, than by a round trip of its own. */
const SMALLEST_DELTA_BYTES = 32 << 10;

/** A comparison needs no more of the server's file than its path. */
interface Question {
  readonly from: { readonly path: string };
  readonly to: Subject;
}

class ServerFile implements SourceFile {
  readonly kind: FileKind;

  constructor(readonly path: string, readonly name: string, readonly remote: RemoteStatus) {
    this.kind = remote.kind;
  }

  status(): RemoteStatus {
    return this.remote;
  }

  linkTarget(): string {
    return this.remote.linkTarget;
  }
}

function isSparse(file: SourceFile): boolean {
  return file instanceof ServerFile && file.remote.sparse;
}

function isBatched(file: SourceFile): boolean {
  return file.status().size <= LARGEST_BATCHED_BYTES && !isSparse(file);
}

export class RemoteSource implements Source {
  readonly breadth = 128;
  #digests: DigestQueue<number> | undefined;
  #expected: readonly SourceFile[] = [];
  #fetched = new Map<SourceFile, Uint8Array | Refusal>();
  #timeout: ConnectionTimeout | undefined;

  /** With `needsLatest`, a version that was replaced on its way is turned down: it would look the newer for ever. */
  constructor(
    private readonly context: CheckContext,
    readonly host: string,
    private readonly client: FileServer,
    private readonly options: { readonly needsLatest: boolean },
  ) {}

  /** The server says the same of a missing file as of a forbidden one. */
  find(path: string): SourceFile | undefined {
    const [status] = this.client.statAll([path]);
    if (!(status instanceof Refusal)) return new ServerFile(path, basename(path), status);
    // A wrong clock fails every request, which `missing_ok` must not hide.
    if (status.message.includes("Clocks are too far")) throw status;
    this.context.log.verbose(status.message);
    return undefined;
  }

  /** The server follows links itself, and shows only those that lead nowhere. */
  follow(): undefined {
    return undefined;
  }

  list(directories: readonly SourceFile[], copyOf?: CopyFinder): (Listing | Failure)[] {
    const listings = this.client.listAll(directories.map(({ path }) => path)).map((names) =>
      names instanceof Refusal
        ? names
        : { names, files: [] as ServerFile[], current: [] as string[], [Symbol.dispose]() {} }
    );
    let unknown = listings.flatMap((listing, index) =>
      listing instanceof Refusal ? [] : listing.names.map((name) => ({
        listing,
        index,
        name,
        path: joinPath(directories[index].path, name),
      }))
    );
    if (copyOf) {
      const isCurrent = this.#areCurrent(unknown, copyOf);
      for (const [i, { listing, name }] of unknown.entries()) if (isCurrent[i]) listing.current.push(name);
      unknown = unknown.filter((_, i) => !isCurrent[i]);
    }
    this.client.statAll(unknown.map(({ path }) => path)).forEach((status, i) => {
      const { listing, path, name } = unknown[i];
      if (status instanceof Refusal) this.context.log.verbose(status.message);
      else listing.files.push(new ServerFile(path, name, status));
    });
    return listings;
  }

  /** Each local digest is worked out as its question goes, so that both hosts hash at the same time. */
  differ(comparisons: readonly Question[]): (boolean | Failure)[] {
    const digests = this.#localDigests(comparisons);
    const unreadable = new Map<number, Failure>();
    const answers = this.client.differsAll(comparisons.map(({ from: { path } }, index) => ({
      path,
      get md5() {
        const { digest } = digests.next().value!;
        if (typeof digest === "string") return Uint8Array.fromHex(digest);
        unreadable.set(index, digest);
        return new Uint8Array(MD5_BYTES);
      },
    })));
    return answers.map((answer, index) => unreadable.get(index) ?? answer);
  }

  expect(files: readonly Wanted[]): void {
    this.#expected = files.filter(({ from, present }) =>
      isBatched(from) && !this.#isWorthDelta(from, present)
    ).map(({ from }) => from);
  }

  content(file: SourceFile, present?: Subject): Content {
    const old = this.#notingTimeout(() => this.#isWorthDelta(file, present)) ? present : undefined;
    if (old || !isBatched(file)) {
      return (staged) =>
        this.#notingTimeout(() => {
          this.#download(file, old, (bytes) => staged.write(bytes, isSparse(file)));
          const [refusal] = this.#refuseSuperseded([file]);
          if (refusal) throw refusal;
        });
    }
    if (!this.#fetched.has(file)) this.#notingTimeout(() => this.#fetchFrom(file));
    const content = this.#fetched.get(file)!;
    if (content instanceof Refusal) throw content;
    return content;
  }

  requireAnswering(): void {
    if (this.#timeout) throw this.#timeout;
  }

  [Symbol.dispose](): void {
    this.#digests?.[Symbol.dispose]();
  }

  #notingTimeout<Result>(request: () => Result): Result {
    this.requireAnswering();
    try {
      return request();
    } catch (error) {
      if (error instanceof ConnectionTimeout) this.#timeout = error;
      throw error;
    }
  }

  /** Only what `old` lacks travels, if that is given. */
  #download(file: SourceFile, old: Subject | undefined, sink: (bytes: Uint8Array) => void): void {
    const { path } = file, { size } = file.status(), { host: { files }, log } = this.context;
    if (!old) return this.client.download({ path, size }, sink);
    const sizes = onDemand(downloadChanges)(
      this.client,
      { path, size },
      { files, location: old.location },
      sink,
    );
    log.verbose(`Sent ${sizes.signature} bytes and received ${sizes.delta} for the ${size} of '${path}'`);
  }

  /** For files that have just arrived. The server sends from the file that it opened, and misses a rename. */
  #refuseSuperseded(files: readonly SourceFile[]): (Refusal | undefined)[] {
    if (!this.options.needsLatest) return [];
    return this.client.statAll(files.map(({ path }) => path)).map((now, i) => {
      const { mtime, inode } = files[i].status();
      if (now instanceof Refusal || (now.mtime === mtime && now.inode === inode)) return undefined;
      return new Refusal(`Cannot get '${files[i].path}' from ${this.host}: ${CHANGED}`);
    });
  }

  #isWorthDelta(file: SourceFile, present: Subject | undefined): boolean {
    return present?.status.kind === "file" &&
      Math.min(present.status.size, file.status().size) >= SMALLEST_DELTA_BYTES &&
      this.client.sendsDeltas();
  }

  /** Most copies are current, and for those a digest is the only request needed. */
  #areCurrent(
    files: readonly { index: number; name: string; path: string }[],
    copyOf: CopyFinder,
  ): boolean[] {
    const comparisons: (Question & { at: number })[] = [];
    files.forEach((from, at) => {
      const to = copyOf(from.index, from.name);
      if (to) comparisons.push({ at, from, to });
    });
    const current = files.map(() => false);
    this.differ(comparisons).forEach((differs, i) => current[comparisons[i].at] = differs === false);
    return current;
  }

  /** In the order of `comparisons`. */
  *#localDigests(comparisons: readonly Question[]): Generator<Digested<number>, undefined> {
    // What an earlier batch left in the queue, when its connection broke, must not be taken for this one's.
    while (this.#digests?.next());
    const queue = this.#digests ??= new DigestQueue("md5"), { files } = this.context.host;
    for (const [index, { to }] of comparisons.entries()) {
      queue.add(files, to.location, index);
      for (let result; (result = queue.ready());) yield result;
    }
    for (let result; (result = queue.next());) yield result;
  }

  /** Fetches the file together with those expected after it. */
  #fetchFrom(first: SourceFile): void {
    const start = this.#expected.indexOf(first);
    let bytes = 0;
    const batch = (start < 0 ? [first] : this.#expected.slice(start, start + BATCH_FILES))
      .filter((file) => (bytes += file.status().size) <= BATCH_BYTES);
    const contents = this.client.readAll(
      batch.map((file) => ({ path: file.path, size: file.status().size })),
    );
    const refusals = this.#refuseSuperseded(batch);
    this.#fetched = new Map(batch.map((file, i) => [file, refusals[i] ?? contents[i]]));
  }
}
