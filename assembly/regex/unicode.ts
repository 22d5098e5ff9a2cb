/** What the host knows of Unicode, so that no table is in this module. See wasm-core/regex_unicode.ts. */
import { Dialect } from "./program";

/** A number for the property that `\p{name}` names, or -1. */
export declare function findProperty(name: usize, length: i32, caseless: bool, dialect: Dialect): i32;

export declare function hasProperty(property: i32, code: i32): bool;

/** The next in the ring of characters that differ only in case. */
export declare function nextCase(code: i32): i32;

/** The bytes in the first extended grapheme cluster of a text that is not empty. */
export declare function clusterLength(text: usize, length: i32, isUtf: bool): i32;

export declare function isScriptRun(text: usize, length: i32, isUtf: bool): bool;
