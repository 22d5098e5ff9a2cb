/** What a client can ask, and its spelling in a frame. */

export const MD5_BYTES = 16;
/** The block size that clients name in a GET, and the multiple at which an error may interrupt file content. */
export const BLOCK_BYTES = 2048;
const LARGEST_BLOCK = 4096;
const LONGEST_NAME = 255;

export type Request =
  | { readonly kind: "version" }
  | { readonly kind: "stat"; readonly path: string; readonly clientTime: number }
  | { readonly kind: "list"; readonly path: string }
  | { readonly kind: "get"; readonly path: string }
  /** `digest` is the 16 raw bytes of the MD5 of the client's copy. */
  | { readonly kind: "compare"; readonly path: string; readonly digest: string }
  | { readonly kind: "variable"; readonly handle: string }
  | { readonly kind: "classes"; readonly pattern: string }
  | { readonly kind: "run"; readonly options: string }
  | { readonly kind: "query"; readonly name: string }
  | { readonly kind: "cookie" }
  | { readonly kind: "callback" };

export function formatRequest(request: Request): string {
  switch (request.kind) {
    case "version":
      return "VERSION";
    case "stat":
      return `SYNCH ${request.clientTime} STAT ${request.path}`;
    case "list":
      return `OPENDIR ${request.path}`;
    case "get":
      return `GET ${BLOCK_BYTES} ${request.path}`;
    case "compare":
      return `MD5 ${request.path}\0\0${request.digest}`;
    case "variable":
      return `VAR ${request.handle}`;
    case "classes":
      return `CONTEXT ${request.pattern}`;
    case "run":
      return `EXEC ${request.options}`.trimEnd();
    case "query":
      return `QUERY ${request.name}`;
    case "cookie":
      return "COOKIE";
    case "callback":
      return "SCALLBACK";
  }
}

const PARSERS = new Map<string, (argument: string, payload: string) => Request | undefined>([
  ["VERSION", () => ({ kind: "version" })],
  ["SYNCH", (argument) => {
    const match = /^([0-9]{1,15}) +STAT +([^ ].*)$/s.exec(argument);
    return match ? { kind: "stat", clientTime: Number(match[1]), path: match[2] } : undefined;
  }],
  ["OPENDIR", (path) => path === "" ? undefined : { kind: "list", path }],
  ["GET", (argument) => {
    const match = /^([0-9]+) +([^ ].*)$/s.exec(argument);
    const blockSize = Number(match?.[1]);
    return match && blockSize >= 1 && blockSize <= LARGEST_BLOCK
      ? { kind: "get", path: match[2] }
      : undefined;
  }],
  ["MD5", (path, payload) => {
    const start = payload.indexOf("\0") + 2;
    const digest = payload.slice(start, start + MD5_BYTES);
    return path !== "" && start > 1 && digest.length === MD5_BYTES
      ? { kind: "compare", path, digest }
      : undefined;
  }],
  ["VAR", (handle) => isName(handle) ? { kind: "variable", handle } : undefined],
  ["CONTEXT", (pattern) => isName(pattern) ? { kind: "classes", pattern } : undefined],
  ["EXEC", (options) => ({ kind: "run", options })],
  ["QUERY", (argument) => isName(argument) ? { kind: "query", name: argument.split(" ")[0] } : undefined],
  ["COOKIE", () => ({ kind: "cookie" })],
  ["SCALLBACK", () => ({ kind: "callback" })],
]);

function isName(text: string): boolean {
  return text !== "" && text.length <= LONGEST_NAME;
}

/** Undefined for an unknown or malformed request. */
export function parseRequest(payload: string): Request | undefined {
  const match = /^([A-Z0-9]+)(?: +([^\n\0]*)|\0|$)/.exec(payload);
  return match ? PARSERS.get(match[1])?.(match[2] ?? "", payload) : undefined;
}
