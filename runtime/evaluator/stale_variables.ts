import type { Gaps } from "./gaps.ts";
import type { Scope, Variable } from "./variables.ts";

/**
 * The variables that a bundle has from a call with other arguments. They stay, as in 3.21, but one must not stand in
 * for a value that an error keeps this call from getting: one file would be given what was read for another.
 */
export class StaleVariables {
  private readonly variables: ReadonlyMap<string, Variable>;
  private readonly lossesBefore: number;

  constructor(
    private readonly scope: Scope,
    private readonly gaps: Gaps,
    private readonly parameters: readonly string[],
  ) {
    this.variables = new Map(scope.variables);
    this.lossesBefore = gaps.losses;
  }

  /** For a variable whose promise has given no value. True if it had an old one, which has now gone. */
  drop(key: string): boolean {
    const old = this.variables.get(key);
    if (!old || this.gaps.losses === this.lossesBefore || this.parameters.includes(key)) return false;
    if (this.scope.variables.get(key) !== old) return false;
    this.scope.delete(key);
    return true;
  }
}
