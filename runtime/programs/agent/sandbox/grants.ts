/** What a sandboxed run may do, and Deno's flags for that. */
import { decodeText } from "../../../base/bytes.ts";
import { Failure, hasCode, SystemError } from "../../../base/errors.ts";
import { isAbsolute, joinPath, resolvePath } from "../../../base/paths.ts";
import { withoutLinks } from "../../../host/files/without_links.ts";
import type { HostView } from "../../../host/host.ts";
import { programRefusal } from "../../../host/processes/portable_child.ts";
import { environmentVariable } from "../../../host/self/environment.ts";
import { type Endpoint, formatEndpoint, parseEndpoint } from "../../../net/endpoint.ts";

export interface Allowances {
  /** Each of these two is a path, or several with commas between them. */
  readonly write: readonly string[];
  readonly run: readonly string[];
  /** Each is HOST, for all its ports, or HOST:PORT. */
  readonly net: readonly string[];
}

/** With these, the loader could be made to run other code than an allowed program's. */
export const LOADER_VARIABLE = /^(?:LD|DYLD)_/;

const DEFAULT_PATH = "/usr/bin:/bin";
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

/** Splitting the name of a file that exists would allow two places that nobody meant. */
function pathsIn(values: readonly string[], { files }: HostView): string[] {
  function exists(path: string): boolean {
    try {
      return files.lstat(path) !== undefined;
    } catch (error) {
      if (error instanceof SystemError) return false;
      throw error;
    }
  }
  return values.flatMap((value) =>
    exists(value) ? [value] : value.split(",").map((path) => path.trim()).filter(Boolean)
  );
}

export class Grants {
  /** Absolute, and without links. */
  readonly folders: readonly string[];
  private readonly programs: readonly string[];
  private readonly hosts: readonly { host: string; port?: number }[];

  constructor(allowances: Allowances, private readonly host: HostView) {
    // Deno compares paths as they are spelled, and the agent hands it only paths without links.
    this.folders = [host.directories.work, ...pathsIn(allowances.write, host)]
      .map((path) => withoutLinks(host.files, resolvePath(host.currentDirectory(), path)));
    this.programs = pathsIn(allowances.run, host);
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
      ...flag("net", hosts),
    ];
  }

  get allowsPrograms(): boolean {
    return this.programs.length > 0;
  }

  /** Gives the path to run. Throws a denial unless `--allow-run` names the same file, by whatever name. */
  requireProgram(name: string, folder: string): string {
    const path = this.locate(name, folder);
    const wanted = this.host.files.stat(path);
    const isAllowed = this.programs.map((granted) => this.locate(granted, ".")).some((granted) => {
      const found = wanted && this.host.files.stat(granted);
      return granted === path || (found && found.device === wanted.device && found.inode === wanted.inode);
    });
    if (!isAllowed) throw programRefusal(name);
    return path;
  }

  /** A bare name is looked for on the user's PATH, which policy cannot change here. */
  private locate(name: string, folder: string): string {
    const from = (base: string, path: string) => isAbsolute(path) ? path : joinPath(base, path);
    const here = this.host.currentDirectory();
    if (name.includes("/")) return from(from(here, folder), name);
    const places = (environmentVariable("PATH") ?? DEFAULT_PATH).split(":")
      .map((place) => joinPath(from(here, place), name));
    return places.find((path) => this.isProgram(path)) ?? places[0];
  }

  private isProgram(path: string): boolean {
    try {
      const status = this.host.files.stat(path);
      return status?.kind === "file" && (status.mode & 0o111) !== 0;
    } catch (error) {
      if (hasCode(error, "EACCES")) return false;
      throw error;
    }
  }

  /** Throws a denial unless `folder`, which holds no links, is an allowed one or lies below one. */
  requireFolder(folder: string, attempt: string): void {
    if (this.folders.some((allowed) => joinPath(folder, "").startsWith(joinPath(allowed, "")))) return;
    throw new SystemError(
      "EACCES",
      `${attempt}: the sandbox does not allow it without --allow-write=${folder}`,
    );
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
