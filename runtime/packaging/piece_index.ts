/** The head of the archive of pieces. */

export const INDEX_BYTES = 16384;

/**
 * The stamp is a digest of the script, and part of its name in the code cache. Deno tells long scripts of one
 * name apart only by their length, and would run the code of an earlier release.
 */
export type PieceIndex = Record<string, [offset: number, length: number, stamp: string]>;
