export const NO_ITEMS: readonly never[] = [];

/** A copy to keep for long: an array that was filled by pushing has room for 17 items. */
export function compact<Item>(items: readonly Item[]): readonly Item[] {
  return items.length > 0 ? items.slice() : NO_ITEMS;
}
