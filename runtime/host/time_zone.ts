import { canCallLibc, lazyLibc, readCString } from "./libc.ts";
import { supervised } from "./supervisor.ts";

const libc = lazyLibc({
  tzset: { parameters: [], result: "void" },
  localtime_r: { parameters: ["buffer", "buffer"], result: "pointer" },
});

const TM_BYTES = 56;
const TM_ZONE_OFFSET = 48;
const HALF_YEAR = 182 * 86_400;

export interface TimeZoneService {
  zoneAbbreviationAt(seconds: number): string | undefined;
  localZoneNames(): string[];
}

function abbreviationAt(seconds: number): string {
  const tm = new ArrayBuffer(TM_BYTES);
  libc().localtime_r(new BigInt64Array([BigInt(seconds)]), tm);
  const zone = Deno.UnsafePointer.create(new DataView(tm).getBigUint64(TM_ZONE_OFFSET, true));
  return zone ? readCString(zone) : "";
}

/** Such as "CEST". Undefined without native calls. */
export function zoneAbbreviationAt(seconds: number): string | undefined {
  if (canCallLibc()) return abbreviationAt(seconds);
  return supervised<TimeZoneService>("timeZone")?.zoneAbbreviationAt(seconds);
}

/** What the local time zone goes by: its abbreviations in both seasons, such as CET and CEST, and its full name. */
export function localZoneNames(): string[] {
  const fullName = new Intl.DateTimeFormat().resolvedOptions().timeZone;
  if (!canCallLibc()) return supervised<TimeZoneService>("timeZone")?.localZoneNames() ?? [fullName];
  libc().tzset();
  const now = Math.floor(Date.now() / 1000);
  return [abbreviationAt(now), abbreviationAt(now + HALF_YEAR), fullName];
}
