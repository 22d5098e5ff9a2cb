/** Functions that put lists in order. */
import { leadingReal } from "../base/decimals.ts";
import { addressBytes } from "../base/ip_address.ts";
import { defineFunction, optional } from "../evaluator/function_definition.ts";
import { oneOf } from "../language/kinds.ts";
import { items, shownItems } from "./parameters.ts";

type Rank = number | bigint | undefined;

function ipRank(text: string): Rank {
  // 3.21 takes IPv6 only in lower case and without a dotted end, and its documentation shows the order that results.
  if (/[A-F]|:.*\./.test(text)) return undefined;
  // A port is left aside. The leading 1 puts the longer IPv6 addresses last.
  return addressBytes(/^([\d.]+):\d+$|^\[(.*)\](?::\d+)?$/.exec(text)?.findLast(Boolean) ?? text)?.reduce(
    (rank, byte) => rank << 8n | BigInt(byte),
    1n,
  );
}

function macRank(text: string): Rank {
  const octets = text.length > 12
    ? /^(?:[\da-f]+:){5}[\da-f]+/i.exec(text)?.[0].split(":")
    : /^[\da-f]{12}$/i.exec(text)?.[0].match(/../g);
  return octets?.reduce((rank, octet) => rank * 256 + parseInt(octet.slice(-2), 16), 0);
}

function wholeRank(text: string): Rank {
  const number = leadingReal(text);
  return number && Math.trunc(number);
}

const RANKINGS = {
  lex: (): Rank => undefined,
  int: wholeRank,
  real: leadingReal,
  IP: ipRank,
  ip: ipRank,
  MAC: macRank,
  mac: macRank,
};
type Order = keyof typeof RANKINGS;

const ORDER = oneOf(
  Object.keys(RANKINGS) as Order[],
  "Compare as text (`lex`), integers, reals, IP addresses or MAC addresses. Items of another form come first.",
);

export function compare<T>(a: T, b: T): number {
  return a < b ? -1 : a > b ? 1 : 0;
}

function sorted(list: readonly string[], order: Order): string[] {
  if (order === "lex") return list.toSorted();
  // Items of equal rank come out last first, as in 3.21.
  return list.toReversed().map((item) => ({ item, rank: RANKINGS[order](item) }))
    .sort((a, b) =>
      a.rank === undefined && b.rank === undefined
        ? compare(a.item, b.item)
        : compare(a.rank ?? -Infinity, b.rank ?? -Infinity)
    )
    .map(({ item }) => item);
}

const EXTREME = {
  category: "data",
  params: [shownItems(), ORDER],
  returns: "string",
  effects: "none",
} as const;

export const SORTING_FUNCTIONS = {
  sort: defineFunction({
    doc: "The items of a list in ascending order, by default as text.",
    category: "data",
    params: [items(), optional(ORDER)],
    returns: "slist",
    effects: "none",
    examples: [
      [`sort('[10, 9, "x"]')`, ["10", "9", "x"]],
      [`sort('[10, 9, "x"]', "int")`, ["x", "9", "10"]],
      [`sort('["1e2", 99]', "int")`, ["99", "1e2"]],
      [`sort('["::1", "10.0.0.1", "9.0.0.1"]', "ip")`, ["9.0.0.1", "10.0.0.1", "::1"]],
    ],
    run: ([list, order = "lex"]) => sorted(list, order),
  }),
  min: defineFunction({
    ...EXTREME,
    doc: "The item that `sort` would put first.",
    examples: [[`min('[10, 9]', "int")`, "9"]],
    run: ([list, order]) => sorted(list, order)[0],
  }),
  max: defineFunction({
    ...EXTREME,
    doc: "The item that `sort` would put last.",
    examples: [[`max('[10, 9]', "lex")`, "9"]],
    run: ([list, order]) => sorted(list, order).at(-1),
  }),
};
