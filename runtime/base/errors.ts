/** A failure that the user can act on: its message, a byte string, names the place and the cause. */
export class Failure extends Error {}

/** A failed system call. `code` is the errno name, such as "ENOENT". */
export class SystemError extends Failure {
  constructor(readonly code: string, message: string) {
    super(message);
  }

  get isDenial(): boolean {
    return this.code === "EACCES" || this.code === "EPERM";
  }
}

/** The host could not be asked, which must not be taken for a "no": whatever depends on the answer fails. */
export class Unanswered extends Failure {}

export function hasCode(error: unknown, ...codes: string[]): boolean {
  return error instanceof SystemError && codes.includes(error.code);
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}
