import { BackedFileSystem } from "./backed_file_system.ts";
import type { FileReader, FileSystem } from "./file_system.ts";
import { OverlayFolder } from "./overlay/folder.ts";
import { Layer, Node } from "./overlay/node.ts";

/** A file system whose changes stay in memory, over `base`. Dry runs rehearse on it. */
export function overlay(base: FileReader): FileSystem {
  const layer = new Layer(base);
  const root = new Node(layer, "/");
  return new BackedFileSystem({
    openRoot: () => new OverlayFolder(root, "/"),
    userId: () => layer.owner().uid,
    volumeStatus: (path) => base.volumeStatus(path),
  });
}
