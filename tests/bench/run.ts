/**
 * `run.ts [--runs N] [--scale FACTOR] [WORKLOAD… | kernels | growth]` times the built agent beside the other tools that
 * are installed. Every result is checked. The files go to TMPDIR, which needs 2 GB and a million inodes.
 */
import assert from "node:assert/strict";
import { Failure } from "../../runtime/base/errors.ts";
import { Arguments, UsageError } from "../../runtime/cli/arguments.ts";
import { runScript } from "../../runtime/packaging/steps.ts";
import { PROJECT } from "../support/packaging.ts";
import { Scratch } from "../support/scratch.ts";
import { hasTool, shell } from "../support/tools.ts";
import { measureGrowth } from "./growth.ts";
import { KERNELS } from "./kernels.ts";
import { figure, printHeading, printRow, takeTurns, timeCommand, timeFunction } from "./timing.ts";
import { WORKLOADS } from "./workloads.ts";

const FLAGS = {
  runs: { value: "N", doc: "Timed runs of each contestant" },
  scale: { value: "FACTOR", doc: "Multiplies the size of each workload" },
  rows: { value: "REGEX", doc: "Picks rows of the growth table" },
};

/** The folder of CFEngine's own programs, if there is one. */
function findCFEngine() {
  const folders = [Deno.env.get("TROTH_CFENGINE_BIN"), "/var/cfengine/bin", "/usr/sbin"].filter(Boolean);
  return folders.find((bin) =>
    /^CFEngine Core [\d.]+\n/.test(shell("/", `'${bin}/cf-agent' --version || :`))
  );
}

function agent(name, bin, scratch, { policy, flags = "-K" }) {
  const path = scratch.write(`${name}/inputs/promises.cf`, `${policy}\n`);
  // CFEngine checks a policy anew for as long as it is not older than its last check.
  Deno.utimeSync(path, 0, Date.now() / 1000 - 60);
  Deno.symlinkSync(bin, scratch.path(`${name}/bin`));
  const run = () =>
    timeCommand([`${bin}/cf-agent`, flags], { CFENGINE_TEST_OVERRIDE_WORKDIR: scratch.path(name) });
  return { name, warmUp: run, run };
}

function tool([name, { command, first = command }]) {
  return {
    name,
    warmUp: () => timeCommand(["sh", "-c", first]),
    run: () => timeCommand(["sh", "-c", command]),
  };
}

function measureWorkload({ title, size, prepare }, { runs, scale, cfengine }) {
  using scratch = new Scratch();
  const scaled = Math.ceil(size * scale), workload = prepare(scratch.dir, scaled);
  const contestants = [
    agent("Troth", `${PROJECT}/dist/bin`, scratch, workload),
    ...cfengine ? [agent("CFEngine", cfengine, scratch, workload)] : [],
    ...Object.entries(workload.rivals).filter(([name]) => hasTool(name)).map(tool),
  ];
  for (const { warmUp } of contestants) warmUp();
  const turns = contestants.map(({ name, run }) => () => {
    workload.disturb?.();
    const result = run();
    assert.ok(workload.isRight(result.output), `${name} got it wrong:\n${result.output.slice(-1000)}`);
    return result;
  });
  const cells = takeTurns(turns, runs).map(({ seconds, megabytes }) =>
    `${figure(seconds)} s${megabytes ? `, ${Math.round(megabytes)} MB` : ""}`
  );
  const ours = cells.shift(), theirs = cfengine ? cells.shift() : "not installed";
  const others = contestants.slice(contestants.length - cells.length).map(({ name }, i) =>
    `${name} ${cells[i]}`
  );
  printRow([title.replace("#", scaled.toLocaleString("en")), ours, theirs, others.join("; ")]);
}

function measureKernel([title, plainWay, prepare]) {
  const ways = prepare(), core = timeFunction(ways.core), plain = timeFunction(ways.plain);
  assert.deepEqual(core.result, plain.result, `${title}: the results differ`);
  const times = [core, plain].map(({ milliseconds }) => `${figure(milliseconds)} ms`);
  printRow([title, times[0], `${times[1]}, ${plainWay}`, figure(plain.milliseconds / core.milliseconds)]);
}

await runScript("bench", () => {
  const args = new Arguments(FLAGS, Deno.args);
  const known = [...Object.keys(WORKLOADS), "kernels", "growth"],
    chosen = args.operands.length > 0 ? args.operands : known;
  const unknown = chosen.find((name) => !known.includes(name));
  if (unknown) throw new UsageError(`'${unknown}' is not one of ${known.join(", ")}`);
  const [runs, scale] = [Number(args.value("runs") ?? 5), Number(args.value("scale") ?? 1)];
  if (!(runs > 0 && scale > 0)) throw new UsageError("--runs and --scale take a number above 0");

  const processor = /model name\s*: (.*)/.exec(Deno.readTextFileSync("/proc/cpuinfo"))?.[1] ??
    Deno.build.arch;
  console.log(`${processor}, ${navigator.hardwareConcurrency} cores; the median of up to ${runs} runs`);
  const workloads = chosen.flatMap((name) => WORKLOADS[name] ?? []), cfengine = findCFEngine();
  if (workloads.length > 0) printHeading(["Work", "Troth", "CFEngine", "Other tools"]);
  for (const workload of workloads) measureWorkload(workload, { runs, scale, cfengine });
  if (chosen.includes("kernels")) {
    printHeading(["Kernel", "WASM core", "Plain Deno", "Times as fast"]);
    KERNELS.forEach(measureKernel);
  }
  const steep = chosen.includes("growth") ? measureGrowth(new RegExp(args.value("rows") ?? ""), scale) : [];
  if (steep.length > 0) throw new Failure(`these grow faster than their work: ${steep.join("; ")}`);
});
