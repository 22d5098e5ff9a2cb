export const TROTH_VERSION = "0.1.0";

/** What Troth calls itself to peers. Policy sees the `version` of the release that it follows. */
export const CFENGINE_VERSION = "3.21.0";
