/** Stopwatches, and tables that can be pasted into the docs. */
import { hasTool } from "../support/tools.ts";

/** A contestant that takes longer than this is timed only once. */
const SLOW_SECONDS = 8;
const KERNEL_SECONDS = 0.5;

export function median(numbers) {
  return numbers.toSorted((a, b) => a - b)[numbers.length >> 1];
}

/** Gives seconds and all that the command printed; with GNU time, processor seconds and peak megabytes too. */
export function timeCommand(command, env = {}) {
  const [program, ...args] = hasTool("time") ? ["time", "-qf", "\n%M %U %S", ...command] : command;
  const startedAt = performance.now();
  const { code, stdout, stderr } = new Deno.Command(program, { args, env, stdin: "null" }).outputSync();
  const seconds = (performance.now() - startedAt) / 1000;
  const [output, errors] = [stdout, stderr].map((bytes) => new TextDecoder().decode(bytes));
  const [kilobytes, user, system] = program === "time"
    ? errors.trim().split("\n").at(-1).split(" ").map(Number)
    : [];
  return {
    code,
    seconds,
    processorSeconds: user + system,
    megabytes: kilobytes / 1024,
    output: output + errors,
  };
}

/** Calls each of `turns` in rotation, so that all meet the same noise. Gives the medians of each. */
export function takeTurns(turns, runs) {
  const results = turns.map(() => []);
  for (let run = 0; run < runs; run++) {
    turns.forEach((turn, i) => {
      if (!(results[i][0]?.seconds > SLOW_SECONDS)) results[i].push(turn());
    });
  }
  return results.map((all) => ({
    seconds: median(all.map(({ seconds }) => seconds)),
    megabytes: median(all.map(({ megabytes }) => megabytes)),
  }));
}

/** The median milliseconds of a call, once the JIT has had its time, and what it returned. */
export function timeFunction(work) {
  const times = [];
  let result;
  for (const end = performance.now() + 1000 * KERNEL_SECONDS; performance.now() < end || times.length < 3;) {
    const startedAt = performance.now();
    result = work();
    times.push(performance.now() - startedAt);
  }
  return { milliseconds: median(times.slice(times.length >> 1)), result };
}

export function figure(number) {
  return String(Number(number.toPrecision(number < 1 ? 2 : 3)));
}

export function printRow(cells) {
  console.log(`| ${cells.join(" | ")} |`);
}

export function printHeading(cells) {
  console.log();
  printRow(cells);
  printRow(cells.map(() => "---"));
}
