/** The first fault that a parser met. There are no exceptions here, so parsers record one and wind down. */

let cause: string | null = null;
let offset = 0;

export function clearProblem(): void {
  cause = null;
}

export function reportProblem(text: string, at: i32): void {
  if (hasProblem()) return;
  cause = text;
  offset = at;
}

export function hasProblem(): bool {
  return changetype<usize>(cause) != 0;
}

/** The address of the cause, in UTF-16. */
export function problemCause(): usize {
  return changetype<usize>(cause);
}

export function problemLength(): i32 {
  return changetype<string>(cause).length;
}

export function problemOffset(): i32 {
  return offset;
}
