/**
 * The whole program of an executable from `deno compile`: it becomes the unpacker that it carries. Troth does not
 * run on the base binary itself, whose permissions `--sandbox` could not narrow. It is compiled alone, so imports nothing.
 */
const carried = (name: string) => `${import.meta.dirname}/${name}`;

function becomeUnpacker(): never {
  const { execv } = Deno.dlopen("libc.so.6", {
    execv: { parameters: ["buffer", "buffer"], result: "i32" },
  }).symbols;
  const words = [
    "/bin/sh",
    "-c",
    Deno.readTextFileSync(carried("unpacker.sh")),
    Deno.execPath(),
    ...Deno.args,
  ]
    .map((word) => new TextEncoder().encode(`${word}\0`));
  const addresses = words.map((word) => Deno.UnsafePointer.value(Deno.UnsafePointer.of(word)));
  execv(words[0], BigUint64Array.of(...addresses, 0n));
  console.error(`${Deno.execPath()}: error: cannot run /bin/sh`);
  Deno.exit(1);
}

if (!Deno.env.has("TROTH_PRINT_PAYLOAD")) becomeUnpacker();
const payload = Deno.readFileSync(carried("payload.tar.gz"));
for (let at = 0; at < payload.length;) at += Deno.stdout.writeSync(payload.subarray(at));
