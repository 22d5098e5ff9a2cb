/** What a package is made for and how. Of all that is shipped, only the runtime depends on the processor. */
import { Failure } from "../base/errors.ts";
import { installation } from "./installation.ts";
import { RUNTIME } from "./layout.ts";
import { bytesOf, readFile, type Tree, type TreeFile } from "./tree.ts";

export interface Architecture {
  /** As `uname -m` and rpm call it. */
  readonly machine: string;
  readonly debian: string;
}

export interface Target {
  readonly architecture: Architecture;
  readonly runtime: TreeFile;
  /** Tells packages of one version apart. */
  readonly revision?: string;
  /** Spend no time on compression. */
  readonly quick: boolean;
}

const ELF_MAGIC = 0x7f454c46;
const ELF_MACHINE_OFFSET = 18;
const BY_ELF_MACHINE = new Map<number, Architecture>([
  [62, { machine: "x86_64", debian: "amd64" }],
  [183, { machine: "aarch64", debian: "arm64" }],
]);

export function runtimeAt(path: string): Pick<Target, "architecture" | "runtime"> {
  const runtime = { ...readFile(path), executable: true };
  const header = new DataView(bytesOf(runtime).slice(0, 64).buffer);
  const isElf = header.byteLength === 64 && header.getUint32(0) === ELF_MAGIC;
  const architecture = isElf && BY_ELF_MACHINE.get(header.getUint16(ELF_MACHINE_OFFSET, true));
  if (!architecture) throw new Failure(`${path} is not a Linux program for x86-64 or ARM64`);
  return { architecture, runtime };
}

export async function installationFor({ runtime }: Target, prefix: string): Promise<Tree> {
  return (await installation(prefix)).set(RUNTIME, runtime);
}
