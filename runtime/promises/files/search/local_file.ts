import { systemError } from "../../../host/errno.ts";
import {
  type FileKind,
  type FileReader,
  type FileStatus,
  type Location,
  pathOf,
} from "../../../host/files/file_system.ts";
import type { Subject } from "../job.ts";
import type { Candidate } from "./criteria.ts";

/** A file on this host as a candidate for selection. Its status is read at most once, and only when asked for. */
export class LocalFile implements Candidate {
  constructor(
    private readonly files: FileReader,
    readonly location: Location,
    readonly name: string,
    readonly kind: FileKind,
    private known?: FileStatus,
  ) {}

  get path(): string {
    return pathOf(this.location);
  }

  /** ENOENT when the file has vanished. */
  status(): FileStatus {
    this.known ??= this.files.lstat(this.location);
    if (!this.known) throw systemError("ENOENT", `Cannot examine '${this.path}'`);
    return this.known;
  }

  linkTarget(): string {
    return this.files.readLink(this.location);
  }

  asSubject(): Subject {
    return { location: this.location, path: this.path, status: this.status() };
  }
}
