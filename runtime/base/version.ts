export const TROTH_VERSION = "0.1.0";

/** The CFEngine release whose language and protocol Troth speaks: what `sys.cf_version` and `@if` see. */
export const CFENGINE_VERSION = "3.21.0";
