/** Reading /proc, /sys and /etc, where a file that is missing or refused is only a fact not known. */
import { fromBytes } from "../base/bytes.ts";
import { canCallLibc, lazyLibc, writeCString } from "./libc.ts";
import { supervised } from "./supervisor.ts";

const libc = lazyLibc({
  open: { parameters: ["buffer", "i32"], result: "i32" },
  read: { parameters: ["i32", "buffer", "u32"], result: "i32" },
  close: { parameters: ["i32"], result: "i32" },
});

const O_NONBLOCK_CLOEXEC = 0o4000 | 0o2000000;

/** Deno keeps /proc and /sys from a confined program, so a sandboxed run asks its supervisor. */
export interface SystemFilesService {
  readSystemFile(path: string): string | undefined;
  listSystemDirectory(path: string): string[];
}

let scratch: Uint8Array<ArrayBuffer> | undefined;

/** Most of the files asked for do not exist, and Deno's exception for each costs more than the reading. */
function readNatively(path: string): string | undefined {
  scratch ??= new Uint8Array(16384);
  const fd = libc().open(writeCString(path, scratch), O_NONBLOCK_CLOEXEC);
  if (fd < 0) return undefined;
  let text = "";
  for (let count; (count = libc().read(fd, scratch, scratch.length)) > 0;) {
    text += fromBytes(scratch.subarray(0, count));
  }
  libc().close(fd);
  return text;
}

/** The file as a byte string. A directory may read as empty. */
export function readSystemFile(path: string): string | undefined {
  if (canCallLibc()) return readNatively(path);
  const supervisor = supervised<SystemFilesService>("systemFiles");
  if (supervisor) return supervisor.readSystemFile(path);
  try {
    return fromBytes(Deno.readFileSync(path));
  } catch {
    return undefined;
  }
}

/** The blank-separated fields of each line that has any. */
export function readSystemTable(path: string): string[][] {
  return (readSystemFile(path) ?? "").split("\n").map((line) => line.match(/[^ \t\r]+/g) ?? [])
    .filter((fields) => fields.length > 0);
}

export function listSystemDirectory(path: string): string[] {
  const supervisor = supervised<SystemFilesService>("systemFiles");
  if (supervisor) return supervisor.listSystemDirectory(path);
  try {
    return Array.from(Deno.readDirSync(path), (entry) => entry.name);
  } catch {
    return [];
  }
}

/** Asks Deno something that its permissions may refuse. */
export function ifPermitted<Answer>(ask: () => Answer): Answer | undefined {
  try {
    return ask();
  } catch (error) {
    if (error instanceof Deno.errors.NotCapable) return undefined;
    throw error;
  }
}
