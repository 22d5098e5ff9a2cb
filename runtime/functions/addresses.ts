/** Functions that place this host, or an address, among names and networks. */
import { Failure } from "../base/errors.ts";
import { isIpAddress } from "../base/ip_address.ts";
import { defineFunction, type FunctionContext } from "../evaluator/function_definition.ts";
import { findValue } from "../evaluator/lookup.ts";
import { readNetworkInterfaces } from "../host/network_interfaces.ts";
import { addressesOf, nameOf } from "../host/resolver.ts";
import { integer } from "../language/kinds.ts";
import { addressRangeTest, type TextTest } from "../net/address_patterns.ts";
import { falseOnFailure } from "./failures.ts";
import { FILE, readText } from "./file_reading.ts";
import { anyText } from "./parameters.ts";
import { entriesOf } from "./tables.ts";

const TEST = { category: "communication", returns: "context", effects: "reads-host" } as const;
const LOOKUP = { category: "communication", returns: "string", effects: "reads-host", cached: true } as const;
const RANGE = anyText("A network such as `10.1.0.0/16`, or ranges of octets such as `10.1.0.1-20`.");
const PEERS = {
  category: "communication",
  params: [
    FILE,
    anyText("A regex for comments."),
    integer("How many hosts make a group.", { range: "2,64" }),
  ],
  effects: "reads-host",
} as const;

function sysText(context: FunctionContext, name: string): string {
  const value = findValue(context, `sys.${name}`);
  return typeof value === "string" ? value : "";
}

function ownNames(context: FunctionContext): string[] {
  return [sysText(context, "fqhost"), sysText(context, "uqhost")];
}

function rangeTest(range: string): TextTest {
  const test = addressRangeTest(range);
  if (!test) throw new Failure(`'${range}' is not a range of addresses`);
  return test;
}

/** The hosts of the file in groups, with "localhost" for this one. */
function peerGroups(
  context: FunctionContext,
  [path, comment, size]: readonly [string, string, number],
): string[][] | undefined {
  const text = readText(context, path);
  if (text === undefined) return undefined;
  const own = ownNames(context);
  const hosts = entriesOf(text, comment, "\n", Infinity).filter((line) => /\S/.test(line))
    .map((host) => own.includes(host) ? "localhost" : host);
  return Array.from(
    { length: Math.ceil(hosts.length / size) },
    (_, i) => hosts.slice(i * size, (i + 1) * size),
  );
}

const isOwnGroup = (group: string[]) => group.includes("localhost");

export const ADDRESS_FUNCTIONS = {
  host2ip: defineFunction({
    ...LOOKUP,
    doc: "The first address of a host name; the name itself if it has none.",
    params: [anyText("The name.")],
    examples: [['host2ip("127.0.0.1")', "127.0.0.1"]],
    run: ([name]) => addressesOf(name)[0] ?? name,
  }),
  ip2host: defineFunction({
    ...LOOKUP,
    doc: "The host name of an address; the address itself if it has none.",
    params: [anyText("The address.")],
    examples: [['ip2host("no address")', "no address"]],
    run: ([address]) => isIpAddress(address) && nameOf(address) || address,
  }),
  iprange: defineFunction({
    ...TEST,
    doc: "True when an address of this host is in the range.",
    params: [RANGE],
    rest: anyText("The interfaces to look at; by default all."),
    examples: [['iprange("127.0.0.0/8")', true], ['iprange("127.0.0.0/8", "eth0")', false]],
    run: ([range], context, interfaces) =>
      falseOnFailure(context, () => {
        const test = rangeTest(range);
        return readNetworkInterfaces().addresses
          .some(({ label, address }) =>
            (interfaces.length === 0 || interfaces.includes(label)) && test(address)
          );
      }),
  }),
  isipinsubnet: defineFunction({
    ...TEST,
    doc: "True when one of the addresses is in the range.",
    params: [RANGE],
    rest: anyText("An address."),
    effects: "none",
    examples: [['isipinsubnet("10.0.0.0/8", "11.0.0.1", "10.2.3.4")', true], [
      'isipinsubnet("10.0.0.1-5", "10.0.0.6")',
      false,
    ]],
    run: ([range], context, addresses) => falseOnFailure(context, () => addresses.some(rangeTest(range))),
  }),
  hostrange: defineFunction({
    ...TEST,
    doc: "True when this host's unqualified name is the prefix followed by a number in the range.",
    params: [anyText("The prefix; its case does not matter."), anyText("The range, such as `01-32`.")],
    examples: [['hostrange("no such host", "1-9")', false]],
    run([prefix, range], context) {
      const [, first, last] = /^\s*(\d+)-(\d+)/.exec(range)?.map(Number) ?? [];
      if (first === undefined) throw new Failure(`'${range}' is not a range such as 01-32`);
      const [, stem, digits] = /^(.*?)(\d+)$/.exec(sysText(context, "uqhost")) ?? [];
      return stem?.toLowerCase() === prefix.toLowerCase() && Number(digits) >= first &&
        Number(digits) <= last;
    },
  }),
  hostinnetgroup: defineFunction({
    ...TEST,
    doc: "True when this host is in the netgroup.",
    category: "system",
    params: [anyText("The netgroup.")],
    examples: [['hostinnetgroup("no such netgroup")', false]],
    run: ([netgroup], context) =>
      ownNames(context).some((host) => context.host.accounts.inNetgroup(netgroup, { host })),
  }),
  peers: defineFunction({
    ...PEERS,
    doc: "The other hosts of this host's group, when the names in a file, one a line, are taken in groups.",
    returns: "slist",
    run(args, context) {
      const groups = peerGroups(context, args);
      return groups && (groups.find(isOwnGroup) ?? []).filter((host) => host !== "localhost");
    },
  }),
  peerleader: defineFunction({
    ...PEERS,
    doc: "The first host of this host's group, as `peers` forms them; `localhost` if that is this one.",
    returns: "string",
    run: (args, context) => peerGroups(context, args)?.find(isOwnGroup)?.[0],
  }),
  peerleaders: defineFunction({
    ...PEERS,
    doc: "The first host of each group, as `peers` forms them, with `localhost` for this one.",
    returns: "slist",
    run: (args, context) => peerGroups(context, args)?.map(([leader]) => leader),
  }),
};
