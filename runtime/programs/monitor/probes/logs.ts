import type { FileReader } from "../../../host/files/file_system.ts";
import { type Bookmark, readNewLines } from "../../../host/files/growing_file.ts";
import type { Probe } from "../sample.ts";

const LOGS: Readonly<Record<string, readonly string[]>> = {
  webaccess: ["apache2/access.log", "apache2/access_log", "httpd/access_log", "nginx/access.log"],
  weberrors: ["apache2/error.log", "apache2/error_log", "httpd/error_log", "nginx/error.log"],
  syslog: ["syslog"],
  messages: ["messages"],
};

/** Counts the lines that are added to one log. It is first met at its end. */
function growthProbe(files: FileReader, name: string, path: string): Probe {
  let bookmark: Bookmark | undefined;
  return ({ values }) => {
    const status = files.stat(path);
    if (status?.kind !== "file") return;
    if (!bookmark) return void (bookmark = { inode: status.inode, offset: status.size });
    let count = 0;
    bookmark = readNewLines(files, path, bookmark, (lines) => count += lines.length);
    values.set(name, (values.get(name) ?? 0) + count);
  };
}

/** One for each log, so that one that cannot be read does not hide the others. */
export function logProbes(files: FileReader, directory = "/var/log"): Probe[] {
  return Object.entries(LOGS).flatMap(([name, paths]) =>
    paths.map((path) => growthProbe(files, name, `${directory}/${path}`))
  );
}
