/** Messages to the system log, here or on another host. */
import { toBytes } from "../base/bytes.ts";
import { SystemError } from "../base/errors.ts";
import { ctime } from "./calendar.ts";
import { canCallLibc, cString, lastError, lazyLibc } from "./libc.ts";
import { lookUpAddresses } from "./resolver.ts";

const libc = lazyLibc({
  openlog: { parameters: ["buffer", "i32", "i32"], result: "void" },
  syslog: { parameters: ["i32", "buffer", "buffer"], result: "void" },
  closelog: { parameters: [], result: "void" },
  socket: { parameters: ["i32", "i32", "i32"], result: "i32" },
  sendto: { parameters: ["i32", "buffer", "u32", "i32", "buffer", "u32"], result: "i32" },
  close: { parameters: ["i32"], result: "i32" },
});

const PRIORITIES = ["emergency", "alert", "critical", "error", "warning", "notice", "info", "debug"] as const;
const LOG_PID = 1, SOCK_DGRAM_CLOEXEC = 2 | 0o2000000;
/** RFC 3164's limit on a packet. */
const PACKET_BYTES = 1024;

export type SyslogPriority = typeof PRIORITIES[number];

/** `facility` is spelled as in policy: LOG_USER, LOG_DAEMON, or LOG_LOCAL0 to LOG_LOCAL7. */
function priorityValue(facility: string, priority: SyslogPriority): number {
  const local = /^LOG_LOCAL([0-7])$/.exec(facility);
  const code = local ? 16 + Number(local[1]) : facility === "LOG_DAEMON" ? 3 : 1;
  return code * 8 + PRIORITIES.indexOf(priority);
}

/** Like syslog(3), it says nothing when there is no log to write to; nor is there one without FFI. */
export function sendToSyslog(
  facility: string,
  priority: SyslogPriority,
  program: string,
  message: string,
): void {
  if (!canCallLibc()) return;
  // libc keeps the pointer to the name until closelog, so the name shares a buffer with the format.
  const formatAndName = new Uint8Array(new ArrayBuffer(program.length + 4));
  formatAndName.set(toBytes(`%s\0${program}`));
  libc().openlog(formatAndName.subarray(3), LOG_PID, 0);
  libc().syslog(priorityValue(facility, priority), formatAndName, cString(message.replaceAll("\0", "\\0")));
  libc().closelog();
}

/** Sends one UDP packet. Throws `SystemError` when it cannot leave. */
export function sendToRemoteSyslog(
  server: { readonly host: string; readonly port: number },
  facility: string,
  priority: SyslogPriority,
  program: string,
  message: string,
): void {
  const attempt = `Cannot send to the syslog server '${server.host}'`;
  const header = `<${priorityValue(facility, priority)}>${ctime(new Date()).slice(4, 19)}`;
  const [address] = lookUpAddresses(server).addresses;
  if (!address) throw new SystemError("EHOSTUNREACH", `${attempt}: its name is unknown`);
  const packet = toBytes(
    `${header} ${Deno.hostname()} ${program}[${Deno.pid}]: ${message}`.slice(0, PACKET_BYTES),
  );
  const fd = libc().socket(address.family, SOCK_DGRAM_CLOEXEC, 0);
  if (fd < 0) throw lastError(attempt);
  try {
    if (libc().sendto(fd, packet, packet.length, 0, address.bytes, address.bytes.length) < 0) {
      throw lastError(attempt);
    }
  } finally {
    libc().close(fd);
  }
}
