/** Fails the calls of the Linux file back end, each of which stands for one system call, one at a time. */
import { systemError } from "../../runtime/host/errno.ts";
import { linuxBackend } from "../../runtime/host/files/linux/backend.ts";
import { LinuxFile, NamelessLinuxFile } from "../../runtime/host/files/linux/file.ts";
import { LinuxFolder } from "../../runtime/host/files/linux/folder.ts";

export const FAULTS = ["ENOSPC", "EIO", "EPERM", "EXDEV", "death"];

const CALLS = [
  [linuxBackend, "status"],
  [
    LinuxFile.prototype,
    "status read write resize sync syncVolume confirmWritten chmod chown setTimes setAttribute",
  ],
  [NamelessLinuxFile.prototype, "linkAs"],
  [
    LinuxFolder.prototype,
    "open openFolder forEachName lstat readLink createNameless listAttributes getAttribute setAttribute " +
    "makeDirectory makeSpecialFile symlink hardLink rename remove chmod chown setTimes",
  ],
];

/** Watches the calls on paths below `root` until it is disposed of. */
export class FaultInjector {
  /** The names of the calls since `arm`. */
  calls = [];
  #fault;
  #at = -1;
  #restorers = new DisposableStack();

  constructor(root) {
    for (const [owner, names] of CALLS) {
      for (const name of names.split(" ")) {
        const real = owner[name], meet = (call, args) => this.#meet(name, call, args);
        owner[name] = function (...args) {
          const call = (...given) => real.apply(this, given);
          return (this.path ?? args[0]).startsWith(root) ? meet(call, args) : call(...args);
        };
        this.#restorers.defer(() => owner[name] = real);
      }
    }
  }

  /** After "death" no further call has any effect, so the disk is left as a kill would leave it. */
  arm(fault = undefined, at = -1) {
    this.calls = [];
    this.#fault = fault;
    this.#at = at;
  }

  #meet(name, call, args) {
    const index = this.calls.push(name) - 1, isDead = this.#fault === "death" && index > this.#at;
    if (index !== this.#at && !isDead) return call(...args);
    if (name === "syncVolume") return false;
    // A write gets half-way.
    if (name === "write" && !isDead) call(args[0].subarray(0, args[0].length >> 1), args[1]);
    throw systemError(this.#fault === "death" ? "EIO" : this.#fault, `Injected into ${name}`);
  }

  [Symbol.dispose]() {
    this.#restorers.dispose();
  }
}
