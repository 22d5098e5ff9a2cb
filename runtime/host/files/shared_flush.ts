/** One flush for the content of many staged files before any is renamed, and one for their folders after. */

/** Flushing a volume also waits for what others have written to it, which a few files are not worth. */
const FEWEST_FILES = 16;

export interface FlushedFolder {
  lstat(name: string): { readonly device: number } | undefined;
  sync(): void;
  /** Flushes the whole volume. False if that failed, or would prove nothing on such a volume. */
  syncVolume?(): boolean;
}

interface Volume {
  readonly folders: Set<FlushedFolder>;
  fileCount: number;
  isFlushed: boolean;
}

/** The folders must stay open until `flushFolders`. */
export class SharedFlush {
  private readonly volumes = new Map<number, Volume>();
  private readonly volumeOfFolder = new Map<FlushedFolder, Volume>();

  /** Counts one more file in the folder. */
  add(folder: FlushedFolder): void {
    (this.volumeOfFolder.get(folder) ?? this.meet(folder)).fileCount++;
  }

  private meet(folder: FlushedFolder): Volume {
    const device = folder.lstat(".")?.device ?? -1;
    const volume = this.volumes.get(device) ?? { folders: new Set(), fileCount: 0, isFlushed: false };
    this.volumes.set(device, volume);
    this.volumeOfFolder.set(folder, volume);
    volume.folders.add(folder);
    return volume;
  }

  flushContent(): void {
    for (const volume of this.volumes.values()) {
      const [folder] = volume.folders;
      volume.isFlushed = volume.fileCount >= FEWEST_FILES && folder.syncVolume?.() === true;
    }
  }

  /** If not, each file must flush itself, and so learns whether a failure was its own. */
  hasFlushed(folder: FlushedFolder): boolean {
    return this.volumeOfFolder.get(folder)?.isFlushed === true;
  }

  flushFolders(): void {
    for (const { folders, isFlushed } of this.volumes.values()) {
      const [first] = folders;
      if (!isFlushed || !first.syncVolume?.()) { for (const folder of folders) folder.sync(); }
    }
  }
}
