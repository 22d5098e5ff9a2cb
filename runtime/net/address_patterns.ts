/** The ways in which policy names IP addresses. */
import { compileRegex } from "../../wasm-core/regex.ts";
import { Failure } from "../base/errors.ts";
import { addressBytes, ipv4Bytes } from "../base/ip_address.ts";

export type TextTest = (text: string) => boolean;

function networkTest(pattern: string): TextTest | undefined {
  const [, address, length] = /^([^/]+)(?:\/(\d+))?$/.exec(pattern) ?? [];
  const network = address === undefined ? undefined : addressBytes(address);
  if (!network) return undefined;
  const bits = length === undefined ? network.length * 8 : Number(length);
  if (bits > network.length * 8) throw new Failure(`'${pattern}' has a prefix longer than its address`);
  return (text) => {
    const bytes = addressBytes(text);
    return bytes?.length === network.length &&
      bytes.every((byte, i) => (byte ^ network[i]) >> 8 - Math.min(8, Math.max(0, bits - i * 8)) === 0);
  };
}

/** Leading whole octets such as `10.1`, and ranges within octets such as `10.1.0.1-5`. */
function octetsTest(pattern: string): TextTest | undefined {
  if (!/^\d+(?:-\d+)?(?:\.\d+(?:-\d+)?){0,3}\.?$/.test(pattern)) return undefined;
  const ranges = pattern.split(".").filter(Boolean).map((octet) => octet.split("-").map(Number));
  return (text) => {
    const bytes = ipv4Bytes(text);
    return bytes !== undefined && ranges.every(([low, high = low], i) => bytes[i] >= low && bytes[i] <= high);
  };
}

/** Leading whole groups such as `2001:db8`. */
function groupsTest(pattern: string): TextTest | undefined {
  if (!/^[\da-f]{1,4}(?::[\da-f]{1,4})+:?$/i.test(pattern)) return undefined;
  const prefix = pattern.toLowerCase().replace(/:?$/, ":");
  return (text) => text.startsWith(prefix);
}

/** Throws `Failure` for a broken regex. */
export function wholeRegexTest(pattern: string): TextTest {
  const regex = compileRegex(pattern);
  return (text) => regex.matches(text);
}

/** An address, a network, leading octets or ranges of octets; undefined for any other pattern. */
export function addressRangeTest(pattern: string): TextTest | undefined {
  return networkTest(pattern) ?? octetsTest(pattern) ?? groupsTest(pattern);
}

/** A range of addresses, or else a regex over the whole address. */
export function addressTest(pattern: string): TextTest {
  return addressRangeTest(pattern) ?? wholeRegexTest(pattern);
}

/** Whether a pattern means just this one address, as the system spells it. */
export function isSingleIpv4(pattern: string): boolean {
  return ipv4Bytes(pattern)?.join(".") === pattern;
}
