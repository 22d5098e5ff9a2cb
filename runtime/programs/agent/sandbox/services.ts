/** All that a sandboxed run can ask of its supervisor. Whatever writes, runs or connects asks the grants first. */
import { fromBytes } from "../../../base/bytes.ts";
import { Failure } from "../../../base/errors.ts";
import { basename, dirname, joinPath } from "../../../base/paths.ts";
import { nameServices } from "../../../host/accounts/name_services.ts";
import { type KernelService, readKernel } from "../../../host/facts/kernel.ts";
import { SECURITY_LABEL } from "../../../host/files/linux/security_labels.ts";
import type { LinksService } from "../../../host/files/portable/backend.ts";
import type { ReadingService } from "../../../host/files/portable/kernel_files.ts";
import type { Host } from "../../../host/host.ts";
import { type InterfacesService, readNetworkInterfaces } from "../../../host/network_interfaces.ts";
import { isAlive, type LivenessService } from "../../../host/processes/signals.ts";
import { listSystemDirectory, readSystemFile, type SystemFilesService } from "../../../host/system_files.ts";
import { type TimeZoneService, zoneAt } from "../../../host/time_zone.ts";
import { fetchWithCurl, type UrlService } from "../../../net/curl.ts";
import { askOverTcp, type TcpService } from "../../../net/tcp_query.ts";
import type { Grants } from "./grants.ts";
import { programsService } from "./programs_service.ts";
import { serverService } from "./server_service.ts";

export type Services = Readonly<Record<string, object>>;

const LARGEST_KERNEL_FILE = 16 << 20;
const DEFAULT_PORTS: Readonly<Record<string, number>> = {
  "http:": 80,
  "https:": 443,
  "ftp:": 21,
  "ftps:": 990,
};

function readingService({ files }: Host): ReadingService {
  return {
    status: (path, follow) => follow ? files.stat(path) : files.lstat(path),
    list: (path) => files.list(path),
    readLink: (path) => files.readLink(path),
    readFile: (path) => files.readFile(path, LARGEST_KERNEL_FILE),
    listAttributes: (path) => files.listAttributes(path),
    securityType(path) {
      const label = files.getAttribute(path, SECURITY_LABEL);
      return label && fromBytes(label).split(":")[2];
    },
  };
}

/** Deno makes links only with leave to write everywhere. What a link leads to is judged when it is followed. */
function linksService({ files }: Host, grants: Grants): LinksService {
  return {
    symlink(target, path) {
      const folder = files.realPath(dirname(path));
      grants.requireFolder(folder, `Cannot make the link '${path}'`);
      files.symlink(target, joinPath(folder, basename(path)));
    },
  };
}

/** curl is given the URL as it was understood here, so that the two cannot disagree about its host. */
function urlService({ commands }: Host, grants: Grants): UrlService {
  return {
    fetch(request) {
      const url = URL.parse(request.url.includes("://") ? request.url : `http://${request.url}`);
      if (!url) throw new Failure(`'${request.url}' is not a URL`);
      if (url.protocol !== "file:") {
        const host = url.hostname.replace(/^\[|\]$/g, "");
        grants.requireHost({ host, port: url.port || DEFAULT_PORTS[url.protocol] });
      }
      return fetchWithCurl(commands, { ...request, url: url.href });
    },
  };
}

export function openServices(host: Host, grants: Grants): Services {
  return {
    accounts: nameServices,
    interfaces: { readNetworkInterfaces } satisfies InterfacesService,
    kernel: { readKernel } satisfies KernelService,
    links: linksService(host, grants),
    liveness: { isAlive } satisfies LivenessService,
    programs: programsService(grants),
    reading: readingService(host),
    servers: serverService(host, grants),
    systemFiles: { readSystemFile, listSystemDirectory } satisfies SystemFilesService,
    tcp: {
      ask(query) {
        grants.requireHost(query.endpoint);
        return askOverTcp(query);
      },
    } satisfies TcpService,
    timeZone: { zoneAt } satisfies TimeZoneService,
    urls: urlService(host, grants),
  };
}
