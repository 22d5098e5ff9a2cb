/** What a sandboxed run may do, and Deno's flags for that. */
import { decodeText } from "../../../base/bytes.ts";
import { Failure, SystemError } from "../../../base/errors.ts";
import { resolvePath } from "../../../base/paths.ts";
import { withoutLinks } from "../../../host/files/without_links.ts";
import type { HostView } from "../../../host/host.ts";
import { type Endpoint, formatEndpoint, parseEndpoint } from "../../../net/endpoint.ts";

export interface Allowances {
  readonly write: readonly string[];
  readonly run: readonly string[];
  /** Each is HOST, for all its ports, or HOST:PORT. */
  readonly net: readonly string[];
}

const ANY_PORT = 65535;
const HOST_NAME = /^(?:[\w-]+(?:\.[\w-]+)*|[\da-f]*:[\da-f]*:[\da-f:.]*)$/i;

function readHostGrant(text: string): { host: string; port?: number } {
  const { host, port } = parseEndpoint(text, ANY_PORT);
  if (!HOST_NAME.test(host)) throw new Failure(`--allow-net takes HOST or HOST:PORT, not '${text}'`);
  return { host: host.toLowerCase(), port: text.endsWith(`:${port}`) ? port : undefined };
}

function flag(name: string, items: readonly string[]): string[] {
  const split = items.find((item) => item.includes(","));
  if (split) throw new Failure(`The sandbox cannot allow '${split}': Deno takes no comma in a path`);
  return items.length > 0 ? [`--allow-${name}=${decodeText(items.join(","))}`] : [];
}

export class Grants {
  private readonly folders: readonly string[];
  private readonly hosts: readonly { host: string; port?: number }[];

  constructor(private readonly allowances: Allowances, host: HostView) {
    // Deno compares paths as they are spelled, and the agent hands it only paths without links.
    this.folders = [host.directories.work, ...allowances.write]
      .map((path) => withoutLinks(host.files, resolvePath(host.currentDirectory(), path)));
    this.hosts = allowances.net.map(readHostGrant);
  }

  denoFlags(requestPipe: string): string[] {
    const hosts = this.hosts.map(({ host, port }) =>
      port ? formatEndpoint({ host, port }) : host.includes(":") ? `[${host}]` : host
    );
    return [
      "--no-prompt",
      "--allow-read",
      "--allow-env",
      "--allow-sys",
      ...flag("write", [...this.folders, requestPipe]),
      ...flag("run", this.allowances.run),
      ...flag("net", hosts),
    ];
  }

  /** Throws a denial unless `--allow-net` names the host as the policy spells it. */
  requireHost(endpoint: Endpoint): void {
    const isAllowed = this.hosts.some(({ host, port }) =>
      host === endpoint.host.toLowerCase() && (port === undefined || port === Number(endpoint.port))
    );
    if (isAllowed) return;
    throw new SystemError(
      "EACCES",
      `Cannot connect to ${formatEndpoint(endpoint)}: the sandbox does not allow it without ` +
        `--allow-net=${endpoint.host}`,
    );
  }
}
