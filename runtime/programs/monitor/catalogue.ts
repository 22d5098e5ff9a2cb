/** The built-in observables. */

export interface Description {
  readonly units: string;
  readonly description: string;
}

export const SERVICE_PORTS = {
  netbiosns: 137,
  netbiosdgm: 138,
  netbiosssn: 139,
  irc: 194,
  cfengine: 5308,
  nfsd: 2049,
  smtp: 25,
  www: 80,
  ftp: 21,
  ssh: 22,
  wwws: 443,
  imap: 143,
  imaps: 993,
  microsoft_ds: 445,
  www_alt: 8080,
  ldap: 389,
  ldaps: 636,
  mongo: 27017,
  mysql: 3306,
  postgres: 5432,
  ipp: 631,
} as const;

export const PACKET_KINDS = {
  icmp: "ICMP packets",
  udp: "UDP datagrams",
  dns: "DNS packets",
  tcpsyn: "TCP session starts",
  tcpack: "TCP acknowledgements",
  tcpfin: "TCP session ends",
  tcpmisc: "Other TCP packets",
} as const;

/** The processors and temperature sensors that have an observable of their own. */
export const UNIT_NUMBERS = [0, 1, 2, 3];

type Row = readonly [name: string, units: string, description: string];

function bothWays(name: string, units: string, what: string): Row[] {
  return [[`${name}_in`, units, `${what}, incoming`], [`${name}_out`, units, `${what}, outgoing`]];
}

const ROWS: readonly Row[] = [
  ["users", "users", "Users with processes"],
  ["rootprocs", "processes", "Processes of root"],
  ["otherprocs", "processes", "Processes of other users"],
  ["diskfree", "percent", "Free space on /"],
  ["loadavg", "percent of a processor", "Load average"],
  ["cpu", "percent", "Processor use"],
  ...UNIT_NUMBERS.map((n): Row => [`cpu${n}`, "percent", `Use of processor ${n}`]),
  ["mem_total", "megabytes", "Memory"],
  ["mem_free", "megabytes", "Free memory"],
  ["mem_cached", "megabytes", "Page cache"],
  ["mem_swap", "megabytes", "Swap space"],
  ["mem_freeswap", "megabytes", "Free swap space"],
  ["io_reads", "per second", "Disk reads"],
  ["io_writes", "per second", "Disk writes"],
  ["io_readdata", "megabytes a second", "Data read from disk"],
  ["io_writtendata", "megabytes a second", "Data written to disk"],
  ...UNIT_NUMBERS.map((n): Row => [`temp${n}`, "degrees Celsius", `Temperature sensor ${n}`]),
  ...Object.entries(SERVICE_PORTS).flatMap(([name, port]) => bothWays(name, "sockets", `Port ${port}`)),
  ...Object.entries(PACKET_KINDS).flatMap(([name, what]) => bothWays(name, "packets", what)),
  ["webaccess", "lines", "Growth of the web server's access log"],
  ["weberrors", "lines", "Growth of the web server's error log"],
  ["syslog", "lines", "Growth of syslog"],
  ["messages", "lines", "Growth of the messages log"],
];

export const CATALOGUE: ReadonlyMap<string, Description> = new Map(
  ROWS.map(([name, units, description]) => [name, { units, description }]),
);
