/** `--strict`: which variable, if any, a promise still lacks. */
import { Failure } from "../base/errors.ts";
import type { Context } from "./open_run.ts";
import { expand } from "./expansion.ts";

/**
 * Only a reference that was looked up and not found counts. The same characters from `$(const.dollar)` or from
 * a file, as in a shell's `$(date)`, are meant literally.
 */
export function unresolvedIn({ frame: { promise } }: Context, text: string): string | undefined {
  const list = /(?:^|")@[({]([\w.:[\]]+)[)}](?:$|")/.exec(text)?.[1];
  return list ??
    [...promise?.misses ?? []].find((name) => text.includes(`$(${name})`) || text.includes(`\${${name}}`));
}

export class UnresolvedVariable extends Failure {
  constructor(name: string, place: string) {
    super(`The variable '${name}' in ${place} is unresolved, which --strict does not allow`);
  }
}

/** Expands text that is about to be written, such as a template's. */
export function expandForWriting(context: Context, text: string, place: string): string {
  const expanded = expand(context, text);
  const name = context.settings.strict && expanded.includes("$")
    ? unresolvedIn(context, expanded)
    : undefined;
  if (name !== undefined) throw new UnresolvedVariable(name, place);
  return expanded;
}
