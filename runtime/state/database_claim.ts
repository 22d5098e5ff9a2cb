/**
 * SQLite tells other processes that a database is in use by POSIX locks, and closing any descriptor of a file drops
 * all of a process's locks on it (fcntl(2)). So a policy that hashes or copies the state would invite the next
 * program to remove the log that is being written. A claim repeats those locks on open files of its own.
 */
import { canCallLibc, cString, lazyLibc } from "../host/libc.ts";

const libc = lazyLibc({
  open: { parameters: ["buffer", "i32"], result: "i32" },
  fcntl: { parameters: ["i32", "i32", "buffer"], result: "i32" },
  close: { parameters: ["i32"], result: "i32" },
});

const O_RDONLY_CLOEXEC = 0o2000000;
const F_SETLK = 6, F_OFD_SETLK = 37;
const F_RDLCK = 0n, F_UNLCK = 2n;

/** What each user of a database with a write-ahead log keeps locked; see SQLite's "WAL-mode File Format". */
const SHARED_RANGES = [
  { suffix: "", start: 0x40000002n, length: 510n },
  { suffix: "-shm", start: 128n, length: 1n },
];

export class DatabaseClaim {
  private readonly held: { descriptor: number; start: bigint; length: bigint }[];

  /** The database must be open, and in WAL mode. */
  constructor(path: string) {
    this.held = (canCallLibc() ? SHARED_RANGES : [])
      .map((range) => ({ ...range, descriptor: libc().open(cString(path + range.suffix), O_RDONLY_CLOEXEC) }))
      .filter(({ descriptor }) => descriptor >= 0);
    this.lock(F_OFD_SETLK, F_RDLCK);
  }

  /** Hands the locks back to SQLite for `close`, which must be able to find that it is the last user. */
  releaseFor(close: () => void): void {
    this.lock(F_SETLK, F_RDLCK);
    this.lock(F_OFD_SETLK, F_UNLCK);
    try {
      close();
    } finally {
      for (const { descriptor } of this.held) libc().close(descriptor);
    }
  }

  private lock(command: number, type: bigint): void {
    for (const { descriptor, start, length } of this.held) {
      libc().fcntl(descriptor, command, BigInt64Array.of(type, start, length, 0n));
    }
  }
}
