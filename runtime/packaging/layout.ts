/** Where things stand below dist/ and below the prefix of an installation. */
export const DIST = "dist";
export const LIB = "lib/troth";
export const RUNTIME = `${LIB}/deno`;
export const CODE_CACHE = `${LIB}/cache`;
export const POLICIES = "share/troth/policies";
export const DOCS = "share/doc/troth";
export const NOTICES = `${DOCS}/third-party-notices.txt`;
