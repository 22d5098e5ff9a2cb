/** Finds the subtrees in which no file matters. It only ever rules out: whatever is in doubt is left to the search. */
import { batchBytes, markMatchingNames, MATCHED } from "../../../../wasm-core/directory_batch.ts";
import { compileRegex, type Regex } from "../../../../wasm-core/regex.ts";
import { Failure } from "../../../base/errors.ts";
import { joinPath } from "../../../base/paths.ts";
import { cStringIn } from "../../libc.ts";
import * as c from "../linux/calls.ts";
import { NAME, RECORD_LENGTH, TYPE } from "../linux/listing.ts";
import { statusAt, TYPE_NUMBERS } from "../linux/status.ts";
import { statusMatters, type SurveyRules } from "./rules.ts";

const OPEN_FLAGS = c.O_DIRECTORY | c.O_NOFOLLOW | c.O_CLOEXEC;
/** Each level holds a descriptor and a frame of the stack. */
const MOST_LEVELS = 64;
/** A search warns of it. */
const SUSPICIOUS_NAME = "...";
const DOT = 0x2e;
const UNKNOWN_TYPE = 0;

const nameCopy = new Uint8Array(4096);

function matchesAny(regexes: readonly Regex[], text: string): boolean {
  for (let i = 0; i < regexes.length; i++) if (regexes[i].matches(text)) return true;
  return false;
}

/** How one thread's survey keeps in touch with the other's. */
export interface Partner {
  /** The two start from opposite ends, and meet in the middle. */
  readonly goesBackwards: boolean;
  /** Asked before each directory; an answer spares the look. */
  verdictOn(path: string, namesSeen: number): boolean | undefined;
  foundClear?(path: string, level: number): void;
}

export class Surveyor {
  /** The largest subtrees in which nothing matters. */
  readonly clear = new Set<string>();
  private readonly names: readonly Regex[] | undefined;
  private readonly excluded: readonly Regex[];
  private namesSeen = 0;

  constructor(private readonly rules: SurveyRules, private readonly partner: Partner) {
    this.names = rules.names?.map(compileRegex);
    this.excluded = rules.excluded.map(compileRegex);
  }

  survey(descriptor: number, path: string): void {
    if (this.isClear(descriptor, ".", path, 1)) this.clear.add(path);
  }

  private isClear(parent: number, name: string, path: string, level: number): boolean {
    const known = this.partner.verdictOn(path, this.namesSeen);
    if (known !== undefined || level > MOST_LEVELS) return known ?? false;
    const descriptor = c.reading().openat(parent, c.cName(name), OPEN_FLAGS, 0);
    if (descriptor < 0) return false;
    try {
      const isClear = this.holdsNothing(descriptor, path, level);
      if (isClear) this.partner.foundClear?.(path, level);
      return isClear;
    } catch (error) {
      if (error instanceof Failure) return false;
      throw error;
    } finally {
      c.reading().close(descriptor);
    }
  }

  /** Whether a file of the batch matters. Adds its directories to the list, to be judged in their turn. */
  private sift(descriptor: number, size: number, directories: string[]): boolean {
    for (const regex of this.names ?? []) markMatchingNames(regex, size);
    const batch = batchBytes(), { rules } = this, takesAll = this.names === undefined;
    let matters = false;
    for (let at = 0, next; at < size; at = next) {
      next = at + (batch[at + RECORD_LENGTH] | batch[at + RECORD_LENGTH + 1] << 8);
      const type = batch[at + TYPE] & ~MATCHED, isNamed = takesAll || batch[at + TYPE] !== type;
      this.namesSeen++;
      if (batch[at + NAME] === DOT && cStringIn(batch, at + NAME) === SUSPICIOUS_NAME) matters = true;
      if (type === TYPE_NUMBERS.directory) directories.push(cStringIn(batch, at + NAME));
      else if (type === UNKNOWN_TYPE || (type === TYPE_NUMBERS.symlink && rules.followsLinks)) matters = true;
      else if (isNamed && !matters) {
        for (let i = 0; (nameCopy[i] = batch[at + NAME + i]) !== 0; i++);
        const status = statusAt(descriptor, nameCopy, c.AT_SYMLINK_NOFOLLOW);
        matters = !status || statusMatters(status, rules);
      }
    }
    return matters;
  }

  private holdsNothing(descriptor: number, path: string, level: number): boolean {
    const directories: string[] = [];
    let isClear = true;
    for (let size = 1; size > 0;) {
      const batch = batchBytes();
      size = c.getdents(descriptor, batch);
      if (size < 0 || (size > 0 && this.sift(descriptor, size, directories))) isClear = false;
    }
    const clearChildren: string[] = [];
    for (const name of this.partner.goesBackwards ? directories.reverse() : directories) {
      if (name === "." || name === "..") continue;
      const child = joinPath(path, name);
      if (matchesAny(this.excluded, name) || matchesAny(this.excluded, child)) continue;
      const status = statusAt(descriptor, name, c.AT_SYMLINK_NOFOLLOW);
      if (!status || ((!this.names || matchesAny(this.names, name)) && statusMatters(status, this.rules))) {
        isClear = false;
      }
      if (level >= this.rules.levels) continue;
      // Another volume may be one that the search stays off.
      if (status?.isMountPoint === false && this.isClear(descriptor, name, child, level + 1)) {
        clearChildren.push(child);
      } else isClear = false;
    }
    if (isClear) return true;
    for (const child of clearChildren) this.clear.add(child);
    return false;
  }
}
