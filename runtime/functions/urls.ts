import { Failure } from "../base/errors.ts";
import { type Json, primitivesOf, selectJson, toJson } from "../base/json.ts";
import { compactJson } from "../base/json_writer.ts";
import { anyValue, type CommandContext, defineFunction } from "../evaluator/function_definition.ts";
import { Data } from "../language/values.ts";
import { fetchWithCurl } from "../net/curl.ts";
import { resolveCollection } from "./containers.ts";
import { anyText } from "./parameters.ts";

const DEFAULTS = { max_content: 4096, max_headers: 4096, timeout: 3 };

const responses = () => new Map<string, Data>();

function option(options: Json, name: string): string[] {
  return primitivesOf(selectJson(options, [`url.${name}`]) ?? null);
}

function numericOption(options: Json, name: keyof typeof DEFAULTS): number {
  const [text = DEFAULTS[name]] = option(options, name);
  if (!(Number(text) >= 0)) throw new Failure(`the option url.${name} must be a number, not '${text}'`);
  return Number(text);
}

function fetchUrl(context: CommandContext, url: string, options: Json): Data {
  const { exitCode, status, errorMessage, headers, content } = fetchWithCurl({
    run: (command) => context.runCommand(command),
  }, {
    url,
    timeoutSeconds: numericOption(options, "timeout"),
    referer: option(options, "referer").at(-1),
    userAgent: option(options, "user-agent").at(-1),
    headers: option(options, "headers"),
  });
  if (option(options, "verbose")[0] === "1") context.log.notice(`url_get: '${url}' answered:\n${headers}`);
  return new Data(toJson({
    returncode: status,
    rc: exitCode,
    success: exitCode === 0,
    error_message: errorMessage,
    content: content.slice(0, numericOption(options, "max_content")),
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
