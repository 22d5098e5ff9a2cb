/** The marker files by which hosts see that a hub's policy has changed and is valid. */
import { digestOf } from "../../../wasm-core/hash.ts";
import { fromBytes, toBytes } from "../../base/bytes.ts";
import { toJson } from "../../base/json.ts";
import { prettyJson } from "../../base/json_writer.ts";
import { joinPath, resolvePath } from "../../base/paths.ts";
import { savedText } from "../../base/saved_text.ts";
import type { Run } from "../../evaluator/run.ts";
import type { FileReader } from "../../host/files/file_system.ts";
import type { Host } from "../../host/host.ts";

const VALIDATED = "cf_promises_validated";
const RELEASE_ID = "cf_promises_release_id";

function* digestLines(files: FileReader, root: string, below = ""): Generator<string> {
  for (const name of files.list(joinPath(root, below)).sort()) {
    if (name === VALIDATED || name === RELEASE_ID || name === ".git") continue;
    const path = joinPath(root, below + name);
    if (files.lstat(path)?.kind === "directory") yield* digestLines(files, root, `${below}${name}/`);
    else if (files.stat(path)?.kind === "file") {
      yield `${digestOf("sha1", files.readFile(path))} ${below}${name}`;
    }
  }
}

function textIn(files: FileReader, path: string): string {
  return files.stat(path)?.kind === "file" ? fromBytes(files.readFile(path)).trim() : "";
}

function gitCommit(files: FileReader, folder: string): string | undefined {
  const head = textIn(files, joinPath(folder, ".git/HEAD"));
  const commit = head.startsWith("ref: ") ? textIn(files, joinPath(folder, ".git", head.slice(5))) : head;
  return /^[0-9a-f]{40,}$/.test(commit) ? commit : undefined;
}

/** Leaves the markers alone while the files are the same, since a new timestamp makes every host fetch them. */
export function tagRelease({ files, now }: Host, folder: string): void {
  const checksum = digestOf("sha1", [...digestLines(files, folder)].join("\n"));
  const markers = {
    [RELEASE_ID]: { releaseId: gitCommit(files, folder) ?? checksum },
    [VALIDATED]: { checksum, timestamp: now() },
  };
  for (const [name, marker] of Object.entries(markers)) {
    const path = joinPath(folder, name);
    const isCurrent = textIn(files, path).includes("releaseId" in marker ? marker.releaseId : checksum);
    if (!isCurrent) files.writeFile(path, toBytes(prettyJson(toJson(marker))), 0o600);
  }
}

/**
 * CFEngine's stock update policy fetches nothing until the marker changes, and leaves the marking to the hub's
 * agent. Masterfiles that differ from the inputs just validated wait for a later run.
 */
export function tagMasterfiles({ realHost: host, policy, log }: Run): void {
  const { files, directories: { inputs, masterfiles } } = host;
  const folder = joinPath(resolvePath(host.currentDirectory(), inputs), "");
  const unchecked = policy.files.find(({ source: { absolutePath, text } }) => {
    const master = joinPath(masterfiles, absolutePath.slice(folder.length));
    return absolutePath.startsWith(folder) && files.stat(master) &&
      savedText(files.readFile(master), master) !== text;
  });
  if (!unchecked) return tagRelease(host, masterfiles);
  log.verbose(
    `'${masterfiles}' is not marked as validated, since it differs from '${unchecked.source.path}'`,
  );
}
