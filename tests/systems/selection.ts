// Passes over the tests that another system cannot run or adds nothing to, and says why. Import it first.

/** The script that starts this runtime under qemu-user, which cannot start another program of its kind by itself. */
const EMULATOR = Deno.env.get("TROTH_EMULATOR");

const EVERYWHERE = [[/^200 kills/, "it is slow, and makes no call of its own"]];
const UNDER_EMULATION = [
  [/cannot start|containment reaches/, "qemu-user does not report a failed exec to posix_spawn"],
  [/^askForHugePages/, "qemu-user passes madvise over"],
  [/^portable commands|permissions|every permission/, "it makes no native call"],
  [/^ServerClient|^ConnectionPool: trust/, "programs.ts has a server, and starts it more quickly"],
  [/full disk|bind.mount|name service that fails|stays in use/, "starting another runtime is slow"],
];

if (EMULATOR) Deno.execPath = () => EMULATOR;

const passedOver = EMULATOR ? [...EVERYWHERE, ...UNDER_EMULATION] : EVERYWHERE;
const { test } = Deno;
Deno.test = Object.assign((...words) => {
  const name = words[0].name ?? words[0];
  const reason = passedOver.find(([pattern]) => pattern.test(name))?.[1];
  return reason ? test.ignore(`${name} (skipped: ${reason})`, () => {}) : test(...words);
}, test);
