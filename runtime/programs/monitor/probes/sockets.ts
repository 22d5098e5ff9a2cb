/** Connections by service, and the ports on which the host listens. */
import { formatAddress } from "../../../base/ip_address.ts";
import { SERVICE_PORTS } from "../catalogue.ts";
import { frequencies, type Probe, type Sample, type TableReader } from "../sample.ts";

interface Socket {
  readonly protocol: string;
  readonly localAddress: string;
  readonly localPort: number;
  readonly remoteAddress: string;
  /** 0 when it listens. */
  readonly remotePort: number;
}

const TABLES = { tcp4: "tcp", tcp6: "tcp6", udp4: "udp", udp6: "udp6" };

/** The kernel prints an address as little-endian words of 32 bits. */
function addressOf(hex: string): string {
  const bytes = (hex.match(/.{8}/g) ?? [])
    .flatMap((word) => [6, 4, 2, 0].map((at) => parseInt(word.slice(at, at + 2), 16)));
  if (bytes.length === 4 || hex.startsWith("0000000000000000FFFF0000")) return bytes.slice(-4).join(".");
  return formatAddress([...bytes]);
}

function socketIn(protocol: string, [, local, remote]: readonly string[]): Socket {
  const [[localHex, localPort], [remoteHex, remotePort]] = [local.split(":"), remote.split(":")];
  return {
    protocol,
    localAddress: addressOf(localHex),
    localPort: parseInt(localPort, 16),
    remoteAddress: addressOf(remoteHex),
    remotePort: parseInt(remotePort, 16),
  };
}

function portsOf(sockets: readonly Socket[]): string[] {
  return [...new Set(sockets.map(({ localPort }) => localPort))].sort((a, b) => a - b).map(String);
}

function noteListeners({ variables }: Sample, listeners: readonly Socket[]): void {
  variables.set("listening_ports", portsOf(listeners));
  for (const name of Object.keys(TABLES)) {
    variables.set(`listening_${name}_ports`, portsOf(listeners.filter(({ protocol }) => protocol === name)));
  }
  for (const { protocol, localPort, localAddress } of listeners) {
    variables.set(`${protocol}_port_addr[${localPort}]`, localAddress);
  }
}

export function socketProbe(read: TableReader): Probe {
  return (sample) => {
    const tables = Object.entries(TABLES).map(([protocol, file]) => ({
      protocol,
      rows: read(`/proc/net/${file}`),
    }));
    if (tables.every(({ rows }) => rows.length === 0)) return;
    const sockets = tables.flatMap(({ protocol, rows }) =>
      rows.slice(1).map((row) => socketIn(protocol, row))
    );
    const connections = sockets.filter(({ remotePort }) => remotePort !== 0);
    const peers = (end: "localPort" | "remotePort", port: number) =>
      frequencies(connections.filter((socket) => socket[end] === port).map((socket) => socket.remoteAddress));
    for (const [service, port] of Object.entries(SERVICE_PORTS)) {
      sample.setCounts(`${service}_in`, peers("localPort", port));
      sample.setCounts(`${service}_out`, peers("remotePort", port));
    }
    noteListeners(sample, sockets.filter(({ remotePort }) => remotePort === 0));
  };
}
