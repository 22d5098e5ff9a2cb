/** Telling files apart: by all 64 bits of their inode numbers, and by the volumes that they are on. */
import type { FileStatus } from "./file_system.ts";

const FIRST_STAND_IN = 2 ** 52 + 2 ** 51;
const GOLDEN_RATIO = 0x9e3779b1;

/** An exact number for an inode that a double would round. It keeps the low half, in which neighbours differ. */
export function inodeStandIn(high: number, low: number): number {
  return FIRST_STAND_IN + (Math.imul(high, GOLDEN_RATIO) >>> 13) * 2 ** 32 + low;
}

export function identityOf({ device, inode, largeInode }: FileStatus): string {
  return `${device}:${largeInode ?? inode}`;
}

/** Never true where there are no inode numbers, as on some servers. */
export function isSameFile(a: FileStatus | undefined, b: FileStatus | undefined): boolean {
  return a !== undefined && b !== undefined && a.inode !== 0 && a.inode === b.inode &&
    a.device === b.device && a.largeInode === b.largeInode;
}

/** For a directory met below one on `device`. A bind mount has the same device, yet its files live elsewhere. */
export function isOtherVolume(directory: FileStatus, device: number): boolean {
  return directory.device !== device || directory.isMountPoint === true;
}
