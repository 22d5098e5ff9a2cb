/** `old_kernel.ts PROGRAM ARGUMENT…` runs a program on x86-64, failing every system call newer than Linux 4.18. */
import assert from "node:assert/strict";
import { cString, lastError, lazyLibc } from "../../runtime/host/libc.ts";

const NEWEST_CALL = 334, PIDFD_OPEN = 434, ENOSYS = 38;
const PR_SET_SECCOMP = 22, PR_SET_NO_NEW_PRIVS = 38, SECCOMP_MODE_FILTER = 2n;
const LOAD_WORD = 0x20, JUMP_IF_GREATER = 0x25, RETURN = 0x06;
const FAIL = 0x50000, ALLOW = 0x7fff0000;

const libc = lazyLibc({
  prctl: { parameters: ["i32", "u64", "buffer", "u64", "u64"], result: "i32" },
  syscall: { parameters: ["i32", "i32", "i32"], result: "i32" },
  execv: { parameters: ["buffer", "buffer"], result: "i32" },
})();
const addressOf = (buffer) => Deno.UnsafePointer.value(Deno.UnsafePointer.of(buffer));

const instruction = (code, operand, skipIfFalse = 0) => [code | skipIfFalse << 24, operand];
const filter = new Uint32Array([
  instruction(LOAD_WORD, 0),
  instruction(JUMP_IF_GREATER, NEWEST_CALL, 1),
  instruction(RETURN, FAIL | ENOSYS),
  instruction(RETURN, ALLOW),
].flat());
const program = BigUint64Array.of(BigInt(filter.length / 2), addressOf(filter));

assert.equal(libc.prctl(PR_SET_NO_NEW_PRIVS, 1n, null, 0n, 0n), 0);
assert.equal(libc.prctl(PR_SET_SECCOMP, SECCOMP_MODE_FILTER, program, 0n, 0n), 0);
assert.equal(libc.syscall(PIDFD_OPEN, Deno.pid, 0), -1);
const words = Deno.args.map(cString);
libc.execv(words[0], BigUint64Array.of(...words.map(addressOf), 0n));
throw lastError(`Cannot run ${Deno.args[0]}`);
