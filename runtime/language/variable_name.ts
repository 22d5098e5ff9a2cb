/** `namespace:scope.base[index][index]`, in which all but the base may be left out. */
export interface VariableName {
  readonly text: string;
  readonly namespace: string | undefined;
  readonly scope: string | undefined;
  readonly base: string;
  readonly indices: readonly string[];
  /** The base with its indices: the name inside its scope. */
  readonly key: string;
}

const NO_INDICES: readonly string[] = [];

function splitIndices(text: string): string[] {
  const indices: string[] = [];
  for (let depth = 0, from = 0, at = 0; at < text.length; at++) {
    if (text[at] === "[" && depth++ === 0) from = at + 1;
    else if (text[at] === "]" && --depth === 0) indices.push(text.slice(from, at));
  }
  return indices;
}

export function parseVariableName(text: string): VariableName {
  const bracket = text.indexOf("[");
  const head = bracket < 0 ? text : text.slice(0, bracket);
  const colon = head.indexOf(":");
  const dot = head.indexOf(".", colon + 1);
  const baseStart = Math.max(colon, dot) + 1;
  return {
    text,
    namespace: colon < 0 ? undefined : head.slice(0, colon),
    scope: dot < 0 ? undefined : head.slice(colon + 1, dot),
    base: head.slice(baseStart),
    indices: bracket < 0 ? NO_INDICES : splitIndices(text.slice(bracket)),
    key: text.slice(baseStart),
  };
}

export function isMatchVariable({ scope }: VariableName): boolean {
  return scope === "match";
}
