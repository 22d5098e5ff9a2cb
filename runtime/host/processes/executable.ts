import type { FileReader } from "../files/file_system.ts";

/** What rules out running the file at `path`, in 3.21's words; nothing when it may be run. */
export function objectionsToRunning(files: FileReader, path: string): string[] | undefined {
  const status = files.stat(path);
  if (!status) return [`Proposed executable file '${path}' doesn't exist`];
  // Whoever can write to it could have root run anything.
  if (status.mode & 0o002) return [`SECURITY ALERT: promised executable '${path}' is world writable`];
  return status.kind === "file" && status.mode & 0o111 ? undefined : [];
}
