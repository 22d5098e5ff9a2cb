/** Fetching a URL through the curl program, whose result codes are those that policy expects. */
import { Failure, hasCode } from "../base/errors.ts";
import type { CommandResult, Commands } from "../host/processes/commands.ts";
import { supervised } from "../host/supervisor.ts";

export interface UrlRequest {
  readonly url: string;
  readonly timeoutSeconds: number;
  readonly referer?: string;
  readonly userAgent?: string;
  readonly headers: readonly string[];
}

export interface UrlResponse {
  readonly exitCode: number;
  /** HTTP's or FTP's; 0 without one. */
  readonly status: number;
  readonly errorMessage: string | undefined;
  readonly headers: string;
  readonly content: string;
}

export interface UrlService {
  fetch(request: UrlRequest): UrlResponse;
}

/** Put after the content, as no other stream is free: the headers take standard error. */
const TRAILER = /\n(\d+) ([^\n]*)$/;
const ESCAPES: Readonly<Record<string, string>> = { "\n": "\\n", "\r": "\\r", '"': '\\"', "\\": "\\\\" };

/** On standard input, because arguments would show secret headers to every user of the host. */
function curlConfig({ url, timeoutSeconds, referer, userAgent, headers }: UrlRequest): string {
  const settings = {
    url: [url],
    proto: ["=file,http,https,ftp,ftps"],
    "max-time": [String(timeoutSeconds)],
    "dump-header": ["/dev/stderr"],
    "write-out": ["\n%{response_code} %{errormsg}"],
    referer: referer === undefined ? [] : [referer],
    "user-agent": userAgent === undefined ? [] : [userAgent],
    // To curl, a header that starts with @ names a file of headers.
    header: headers.filter((header) => !header.startsWith("@")),
  };
  return Object.entries(settings)
    .flatMap(([name, values]) =>
      values.map((value) => `${name} = "${value.replace(/[\n\r"\\]/g, (byte) => ESCAPES[byte])}"\n`)
    )
    .join("");
}

function runCurl(commands: Pick<Commands, "run">, input: string): CommandResult {
  try {
    const argv = ["curl", "--disable", "--silent", "--globoff", "--config", "-"];
    return commands.run({ argv, input, stderr: "capture" });
  } catch (error) {
    throw hasCode(error, "ENOENT") ? new Failure("it needs the curl program, which is not installed") : error;
  }
}

/** Follows no redirection. */
export function fetchWithCurl(commands: Pick<Commands, "run">, request: UrlRequest): UrlResponse {
  const supervisor = supervised<UrlService>("urls");
  if (supervisor) return supervisor.fetch(request);
  const { output, errorOutput, exitCode = -1 } = runCurl(commands, curlConfig(request));
  const trailer = TRAILER.exec(output);
  return {
    exitCode,
    status: Number(trailer?.[1] ?? 0),
    errorMessage: trailer?.[2] || undefined,
    headers: errorOutput,
    content: output.slice(0, trailer?.index),
  };
}
