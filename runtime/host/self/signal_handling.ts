/**
 * What signals do to this process. A run is synchronous, so no JavaScript could answer one in time: the handlers
 * are functions of libc. Unlike an ignored signal, a handled one is back at its default in commands.
 */
import { canCallLibc, lazyLibc } from "../libc.ts";

const libc = lazyLibc({
  signal: { parameters: ["i32", "pointer"], result: "pointer" },
  sigprocmask: { parameters: ["i32", "buffer", "buffer"], result: "i32" },
  doNothing: { name: "abs", type: "pointer" },
  // It only stores its argument in that variable, which nothing else in this process reads.
  noteSignal: { name: "re_set_syntax", type: "pointer" },
  notedSignal: { name: "re_syntax_options", type: "pointer" },
});

const HUP = 1, BUS = 7, USR1 = 10, SEGV = 11, USR2 = 12, PIPE = 13, CHLD = 17, XFSZ = 25;
const SIG_DFL = null, SIG_IGN = 1n, SIG_SETMASK = 2;
const SIGNAL_SET_BYTES = 128;

/** Those that may be ignored here though the user did not ask for it: by Deno, or by glibc for its threads. */
export const SIGNALS_TO_RESET = [PIPE, CHLD, 32, 33];

let notedSignal = new Int32Array(1);

/** "on" after USR1, "off" after USR2, and undefined before either. */
export function debugLogSwitch(): "on" | "off" | undefined {
  const signal = notedSignal[0];
  return signal === 0 ? undefined : signal === USR1 ? "on" : "off";
}

function survive(signal: number): void {
  const before = libc().signal(signal, libc().doNothing);
  // Commands inherit what the user ignores.
  if (Deno.UnsafePointer.value(before) === SIG_IGN) libc().signal(signal, before);
}

export function handleSignals({ outlivesHangup = false }): void {
  if (!canCallLibc()) {
    for (const signal of ["SIGUSR1", "SIGUSR2"] as const) Deno.addSignalListener(signal, () => {});
    if (outlivesHangup) Deno.addSignalListener("SIGHUP", () => {});
    return;
  }
  notedSignal = new Int32Array(Deno.UnsafePointerView.getArrayBuffer(libc().notedSignal!, 4));
  for (const signal of [USR1, USR2]) libc().signal(signal, libc().noteSignal);
  // While it is ignored, the kernel discards the exit status of commands.
  libc().signal(CHLD, SIG_DFL);
  // The runtime's handler looks for an overflow of the stack, and swallows a signal that was sent.
  for (const signal of [BUS, SEGV]) libc().signal(signal, SIG_DFL);
  // A write past the limit on file size then fails like any other.
  survive(XFSZ);
  if (outlivesHangup) survive(HUP);
  libc().sigprocmask(SIG_SETMASK, new Uint8Array(SIGNAL_SET_BYTES), null);
}

/**
 * Call it before the event loop first turns, when Deno starts to listen for USR1 to open its debugger. Deno
 * installs its handler for a signal only once, so it is made to do that now, and the handler is replaced.
 */
export function keepDebuggerShut(): void {
  if (!canCallLibc()) return;
  Deno.addSignalListener("SIGUSR1", () => {});
  libc().signal(USR1, libc().noteSignal);
}
