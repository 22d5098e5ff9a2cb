/** Mails a run's output when it is news, and keeps the link outputs/previous. */
import { compileRegex } from "../../../wasm-core/regex.ts";
import { fromBytes } from "../../base/bytes.ts";
import { SystemError } from "../../base/errors.ts";
import { joinPath } from "../../base/paths.ts";
import type { FileSystem } from "../../host/files/file_system.ts";
import type { Host } from "../../host/host.ts";
import type { Log } from "../../output/log.ts";
import { sendMail } from "./mail.ts";
import type { MailSettings, Settings } from "./settings.ts";
import type { Transcript } from "./transcript.ts";

const TIMESTAMP = /\d{4}-\d\d-\d\dT\d\d:\d\d:\d\d[+-]\d{4} /;
const LONGEST_MAILED_LINE = 4096;

function wantedLines(lines: readonly string[], { include, exclude }: MailSettings): string[] {
  const matchesAny = (line: string, patterns: readonly string[]) =>
    patterns.some((pattern) => compileRegex(pattern).matches(line));
  return lines.filter((line) =>
    (include.length === 0 || matchesAny(line, include)) && !matchesAny(line, exclude)
  );
}

/** The log's timestamps make no difference. */
function sayTheSame(these: readonly string[], those: readonly string[]): boolean {
  return these.length === those.length &&
    these.every((line, index) => line.replace(TIMESTAMP, "") === those[index].replace(TIMESTAMP, ""));
}

/** None when the file has been tidied away. */
function linesOf(files: FileSystem, path: string): string[] {
  try {
    return fromBytes(files.readFile(path)).split("\n").filter((line) => line !== "");
  } catch (error) {
    if (error instanceof SystemError) return [];
    throw error;
  }
}

function mailText(lines: readonly string[], mostLines: number, whereIsAll: string): string {
  const shown = lines.slice(0, mostLines).map((line) => line.slice(0, LONGEST_MAILED_LINE));
  const isCut = lines.some((line, index) => line !== shown[index]);
  return [...shown, ...isCut ? ["", `[The output is truncated here. ${whereIsAll}]`] : [], ""].join("\n");
}

function moveLink({ files, self }: Host, link: string, target: string): void {
  const staged = `${link}.${self.pid}`;
  if (files.lstat(staged)) files.remove(staged);
  files.symlink(target, staged);
  files.rename(staged, link);
}

/** Throws `Failure` when the mail is not taken. The link then stays, so the next run tries again. */
export async function reportChange(
  host: Host,
  transcript: Transcript,
  { mail, hostName }: Settings,
  log: Log,
): Promise<void> {
  if (transcript.lines.length === 0) return log.verbose("The run printed nothing");
  const link = joinPath(host.directories.outputs, "previous");
  if (mail) {
    const lines = wantedLines(transcript.lines, mail);
    if (lines.length === 0 || sayTheSame(lines, wantedLines(linesOf(host.files, link), mail))) {
      log.verbose("The output holds no news, so it is not mailed");
    } else {
      const whereIsAll = transcript.isSaved
        ? `All of it is in ${transcript.path} on ${hostName}`
        : "The rest could not be saved";
      const refused = await sendMail(mail, hostName, mailText(lines, mail.mostLines, whereIsAll));
      if (refused.length === 0) log.info(`Mailed the output to ${mail.to}`);
      else {log.error(
          `'${mail.server}' refused the mail for ${refused.join(", ")}; the other recipients got it`,
        );}
    }
  }
  if (transcript.isSaved) moveLink(host, link, transcript.path);
}
