/** `url_get`, through the curl program, whose result codes are those that policy expects. */
import { Failure, hasCode } from "../base/errors.ts";
import { type Json, primitivesOf, selectJson, toJson } from "../base/json.ts";
import { compactJson } from "../base/json_writer.ts";
import type { Context } from "../evaluator/context.ts";
import { anyValue, defineFunction } from "../evaluator/function_definition.ts";
import type { CommandResult } from "../host/processes/commands.ts";
import { Data } from "../language/values.ts";
import { resolveCollection } from "./containers.ts";
import { anyText } from "./parameters.ts";

const DEFAULTS = { max_content: 4096, max_headers: 4096, timeout: 3 };
/** Put after the content, as no other stream is free: the headers take standard error. */
const TRAILER = /\n(\d+) ([^\n]*)$/;
const ESCAPES: Readonly<Record<string, string>> = { "\n": "\\n", "\r": "\\r", '"': '\\"', "\\": "\\\\" };

const responses = () => new Map<string, Data>();

function option(options: Json, name: string): string[] {
  return primitivesOf(selectJson(options, [`url.${name}`]) ?? null);
}

function numericOption(options: Json, name: keyof typeof DEFAULTS): number {
  const [text = DEFAULTS[name]] = option(options, name);
  if (!(Number(text) >= 0)) throw new Failure(`the option url.${name} must be a number, not '${text}'`);
  return Number(text);
}

/** On standard input, because arguments would show secret headers to every user of the host. */
function curlConfig(url: string, options: Json): string {
  const settings = {
    url: [url],
    proto: ["=file,http,https,ftp,ftps"],
    "max-time": [String(numericOption(options, "timeout"))],
    "dump-header": ["/dev/stderr"],
    "write-out": ["\n%{response_code} %{errormsg}"],
    referer: option(options, "referer"),
    "user-agent": option(options, "user-agent"),
    // To curl, a header that starts with @ names a file of headers.
    header: option(options, "headers").filter((header) => !header.startsWith("@")),
  };
  return Object.entries(settings)
    .flatMap(([name, values]) =>
      values.map((value) => `${name} = "${value.replace(/[\n\r"\\]/g, (byte) => ESCAPES[byte])}"\n`)
    )
    .join("");
}

function runCurl(context: Context, input: string): CommandResult {
  try {
    const argv = ["curl", "--disable", "--silent", "--globoff", "--config", "-"];
    return context.host.commands.run({ argv, input, stderr: "capture" });
  } catch (error) {
    throw hasCode(error, "ENOENT") ? new Failure("it needs the curl program, which is not installed") : error;
  }
}

function fetchUrl(context: Context, url: string, options: Json): Data {
  const { output, errorOutput: headers, exitCode = -1 } = runCurl(context, curlConfig(url, options));
  const trailer = TRAILER.exec(output);
  if (option(options, "verbose")[0] === "1") context.log.notice(`url_get: '${url}' answered:\n${headers}`);
  return new Data(toJson({
    returncode: Number(trailer?.[1] ?? 0),
    rc: exitCode,
    success: exitCode === 0,
    error_message: trailer?.[2] || undefined,
    content: output.slice(0, Math.min(trailer?.index ?? Infinity, numericOption(options, "max_content"))),
    headers: headers.slice(0, numericOption(options, "max_headers")),
  }));
}

export const URL_FUNCTIONS = {
  url_get: defineFunction({
    doc: "Fetches a file, HTTP or FTP URL, once a run. Gives `content`, `headers`, the HTTP `returncode`, " +
      "`success`, curl's `rc` and, after a failure, `error_message`.",
    category: "communication",
    params: [
      anyText("The URL."),
      anyValue(
        "A container of options: `url.max_content` and `url.max_headers` (4096 bytes), `url.timeout` (3 seconds), " +
          "`url.referer`, `url.user-agent`, `url.headers` (an array) and `url.verbose`.",
      ),
    ],
    returns: "data",
    effects: "runs-command",
    run([url, given], context) {
      const options = resolveCollection(context, given);
      if (options === undefined) return undefined;
      const known = context.service(responses);
      const key = compactJson([url, options]);
      if (!known.has(key)) known.set(key, fetchUrl(context, url, options));
      return known.get(key);
    },
  }),
};
