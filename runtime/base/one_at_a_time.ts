/** Jenkins's one-at-a-time hash. Policy can observe it in 3.21: in splayclass, shuffle and the order of keys. */
export function oneAtATime(text: string): number {
  let hash = 0;
  for (let i = 0; i < text.length; i++) {
    hash = hash + text.charCodeAt(i) | 0;
    hash = hash + (hash << 10) | 0;
    hash ^= hash >>> 6;
  }
  hash = hash + (hash << 3) | 0;
  hash ^= hash >>> 11;
  return hash + (hash << 15) >>> 0;
}
