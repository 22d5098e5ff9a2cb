/** Going through fewer items is quicker than looking the answer up. */
export const FEWEST_REMEMBERED = 64;

/** Has `work` go through each large collection only once. The collections must never change. */
export function rememberedForLarge<Items extends readonly unknown[] | ReadonlyMap<unknown, unknown>, Answer>(
  work: (items: Items) => Answer,
): (items: Items) => Answer {
  const answers = new WeakMap<Items, Answer>();
  return (items) => {
    if (("length" in items ? items.length : items.size) < FEWEST_REMEMBERED) return work(items);
    if (!answers.has(items)) answers.set(items, work(items));
    return answers.get(items)!;
  };
}

const LONGEST_REMEMBERED = 64 * 1024;

/** Has `work` see each text only once, as long as no more than `most` of them take turns. */
export function rememberedByText<Answer>(
  most: number,
  work: (text: string) => Answer,
): (text: string) => Answer {
  const answers = new Map<string, Answer>();
  return (text) => {
    let answer = answers.get(text);
    if (answer !== undefined) return answer;
    answer = work(text);
    if (answers.size >= most) answers.clear();
    if (text.length <= LONGEST_REMEMBERED) answers.set(text, answer);
    return answer;
  };
}
