/** Filters with which the whole process gives up system calls for good. See seccomp(2). */
import { forgoNewPrivileges } from "./landlock.ts";
import { lastError, lazyLibc } from "./libc.ts";
import { SYSTEM_CALLS } from "./system_call_numbers.ts";

const libc = lazyLibc({
  seccomp: { name: "syscall", parameters: ["i64", "u64", "u64", "buffer"], result: "i32" },
});

const NUMBERS = Deno.build.arch === "aarch64"
  ? { architecture: 0xc00000b7, seccomp: 277n, column: 1 }
  : { architecture: 0xc000003e, seccomp: 317n, column: 0 };

const SET_MODE_FILTER = 1n;
/** TSYNC and SPEC_ALLOW. Without the second, kernels before 5.16 slow a filtered process down. */
const FLAGS = 1n | 4n;
const LOAD = 0x20, IF_EQUAL = 0x15, IF_AT_LEAST = 0x35, RETURN = 0x06;
const NUMBER_AT = 0, ARCHITECTURE_AT = 4;
const ALLOW = 0x7fff0000, FAIL_WITH = 0x50000, EPERM = 1;
/** The x32 calls share x86-64's architecture, and are numbered from here. */
const X32 = 0x40000000;

/** A `sock_filter`. A test skips that many instructions. */
function instruction(code: number, value: number, skipIfTrue = 0, skipIfFalse = 0): number[] {
  return [code | skipIfTrue << 16 | skipIfFalse << 24, value];
}

/** The calls of other architectures go too, since they have other numbers. */
export function refuseSystemCalls(numbers: readonly number[], errno: number): void {
  const filter = Uint32Array.from([
    instruction(LOAD, ARCHITECTURE_AT),
    instruction(IF_EQUAL, NUMBERS.architecture, 0, numbers.length + 3),
    instruction(LOAD, NUMBER_AT),
    instruction(IF_AT_LEAST, X32, numbers.length + 1),
    ...numbers.map((number, index) => instruction(IF_EQUAL, number, numbers.length - index)),
    instruction(RETURN, ALLOW),
    instruction(RETURN, FAIL_WITH | errno),
  ].flat());
  // The `sock_fprog` shares a buffer with the filter that it points to, which so stays alive.
  const program = new BigUint64Array(new ArrayBuffer(16 + filter.byteLength));
  program.set([BigInt(filter.length / 2), Deno.UnsafePointer.value(Deno.UnsafePointer.of(program)) + 16n]);
  new Uint32Array(program.buffer, 16).set(filter);
  forgoNewPrivileges();
  if (libc().seccomp(NUMBERS.seccomp, SET_MODE_FILTER, FLAGS, program) !== 0) {
    throw lastError("Cannot set a seccomp filter");
  }
}

export function forgoSystemCalls(groups: readonly (keyof typeof SYSTEM_CALLS)[]): void {
  const calls = groups.flatMap((group) => Object.values<(number | undefined)[]>(SYSTEM_CALLS[group]));
  refuseSystemCalls(calls.flatMap((numbers) => numbers[NUMBERS.column] ?? []), EPERM);
}
