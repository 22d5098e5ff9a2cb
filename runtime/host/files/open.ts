import { onDemand } from "../../base/on_demand.ts";
import { canCallLibc } from "../libc.ts";
import { BackedFileSystem } from "./backed_file_system.ts";
import type { FileSystem } from "./file_system.ts";
import { linuxBackend } from "./linux/backend.ts";
import { portableBackend } from "./portable/backend.ts";

/** This machine's file system: through libc where FFI is permitted, else through Deno's own calls. */
export function openFileSystem(): FileSystem {
  return new BackedFileSystem(canCallLibc() ? linuxBackend : onDemand(portableBackend));
}
