/** "both" has PCRE's meanings, and accepts whatever only PCRE2 does. The order is that of `Dialect` in the module. */
export const DIALECTS = ["pcre", "both", "pcre2"] as const;
export type Dialect = typeof DIALECTS[number];
