/** The files and texts that the benchmarks work on. The same seed gives the same sizes and shapes every time. */

const FILES_PER_FOLDER = 50;
const FOLDERS_PER_PARENT = 40;
const NOISE = crypto.getRandomValues(new Uint8Array(1 << 16));

/** Whole numbers below a limit. */
export function seededChoice(seed = 1) {
  return (limit) => Math.floor((seed = seed * 48271 % 2147483647) / 2147483647 * limit);
}

export function writeNoise(path, size) {
  using file = Deno.openSync(path, { write: true, create: true, truncate: true, mode: 0o644 });
  for (let left = size; left > 0;) left -= file.writeSync(NOISE.subarray(0, Math.min(left, NOISE.length)));
}

/** Gives the path of a file in the middle of the tree. */
export function writeTree(root, count, sizeOf) {
  const folderOf = (i) => {
    const folder = Math.floor(i / FILES_PER_FOLDER);
    return `${root}/${Math.floor(folder / FOLDERS_PER_PARENT)}/${folder % FOLDERS_PER_PARENT}`;
  };
  for (let i = 0; i < count; i++) {
    if (i % FILES_PER_FOLDER === 0) Deno.mkdirSync(folderOf(i), { recursive: true });
    writeNoise(`${folderOf(i)}/file${i}`, sizeOf());
  }
  return `${folderOf(count >> 1)}/file${count >> 1}`;
}

/** As under /usr: mostly a few kilobytes, and one in a hundred up to 4 MB. */
export function mixedSizes() {
  const choose = seededChoice();
  return () => 64 + choose(choose(100) === 0 ? 4 << 20 : 256 << choose(8));
}

/** A hosts file, and what it is without the retired hosts and with the domain renamed. */
export function hostsFile(count) {
  const lines = Array.from({ length: count }, (_, i) => {
    const name = `${i % 40 === 0 ? "retired" : "node"}-${i}`;
    return `10.${i >> 16}.${i >> 8 & 255}.${i & 255} ${name}.${
      i % 25 === 3 ? "lab" : "prod"
    }.example ${name}\n`;
  });
  const kept = lines.filter((line) => !line.includes("retired"));
  return { before: lines.join(""), after: kept.join("").replaceAll(".lab.example", ".test.example") };
}

/** Expressions over the classes `role0` and up, of which every third is set, with their values. */
export function classExpressions(classCount, count) {
  const choose = seededChoice();
  return Array.from({ length: count }, () => {
    const numbers = Array.from({ length: 5 }, () => choose(classCount));
    const [a, b, c, d, e] = numbers.map((number) => number % 3 === 0);
    const [A, B, C, D, E] = numbers.map((number) => `role${number}`);
    return { text: `(${A}|${B}).!(${C}.${D}).${E}`, value: (a || b) && !(c && d) && e };
  });
}
