/** How data is read: by its standard, or with the habits of a CFEngine release. */
export interface DataDialect {
  readonly roundsReals: boolean;
  readonly jsonEscapes: "once" | "twice" | "twice-but-unicode";
  readonly yamlNumberEndsAtSpace: boolean;
  readonly csvDialect: "as-saved" | "cfengine";
  readonly envDialect: "shell" | "cfengine";
  readonly mustacheDialect: "standard" | "cfengine";
}

export interface DataReading {
  readonly dialect: DataDialect;
  /** Hears of whatever was read in one of several possible ways, or was left out. */
  onDoubt(doubt: string): void;
}

/** For data that programs wrote. */
export const STANDARD_READING: DataReading = {
  dialect: {
    roundsReals: false,
    jsonEscapes: "once",
    yamlNumberEndsAtSpace: false,
    csvDialect: "as-saved",
    envDialect: "shell",
    mustacheDialect: "standard",
  },
  onDoubt() {},
};

/** Tells the line of an offset. A run of questions in rising order costs one pass over the text. */
export function lineFinder(text: string): (offset: number) => number {
  let [line, reached] = [1, 0];
  return (offset) => {
    if (offset < reached) [line, reached] = [1, 0];
    for (; reached < offset; reached++) {
      if (text[reached] === "\n" || (text[reached] === "\r" && text[reached + 1] !== "\n")) line++;
    }
    return line;
  };
}
