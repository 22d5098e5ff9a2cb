/** A throw-away folder with a work directory in it, and in-process runs of policy there. */
import assert from "node:assert/strict";
import { runAgent } from "../../runtime/programs/agent/agent.ts";
import { decodeText, encodeText, fromBytes, toBytes } from "../../runtime/base/bytes.ts";
import { runProgram } from "../../runtime/cli/program.ts";
import { Log } from "../../runtime/output/log.ts";

/** A log that keeps what is written to it, standard error included, in `text`. */
export function capturingLog(level = "notice") {
  const log = new Log((text) => log.text += text, (text) => log.text += text);
  return Object.assign(log, { level, text: "" });
}

/** Use it as `using scratch = new Scratch()`. File contents are byte strings. */
export class Scratch {
  dir;
  work;

  /** `inMemory` spares a test of thousands of writes the disk's flushes. */
  constructor({ inMemory = false } = {}) {
    const dir = inMemory ? "/dev/shm" : undefined;
    this.dir = Deno.realPathSync(Deno.makeTempDirSync({ prefix: "troth", dir }));
    this.work = `${this.dir}/work`;
  }

  path(name) {
    return `${this.dir}/${name}`;
  }

  write(name, content, mode = 0o644) {
    const path = this.path(name);
    Deno.mkdirSync(path.slice(0, path.lastIndexOf("/")), { recursive: true });
    Deno.writeFileSync(path, toBytes(content));
    Deno.chmodSync(path, mode);
    return path;
  }

  read(name) {
    return fromBytes(Deno.readFileSync(this.path(name)));
  }

  exists(name) {
    try {
      return Boolean(Deno.lstatSync(this.path(name)));
    } catch {
      return false;
    }
  }

  mode(name) {
    return Deno.statSync(this.path(name)).mode & 0o7777;
  }

  /** Saves a policy as the entry file, with `$DIR` standing for the folder. */
  policy(text) {
    return this.write("work/inputs/promises.cf", encodeText(text.replaceAll("$DIR", this.dir)));
  }

  /** Runs the agent at the inform level and without locks, unless `options` (the agent's own) say otherwise. */
  run(policy, options = {}) {
    const log = capturingLog(options.level ?? "info");
    const changes = [];
    const outcomes = [];
    const events = [];
    const observer = {
      wantsDetails: true,
      wantsDiffs: options.withDiffs,
      changeEnded: ({ kind, target }) => changes.push({ kind, target }),
      promiseEnded({ promiser, outcome, changes }) {
        outcomes.push([promiser, outcome]);
        events.push({ promiser, outcome, diffs: changes.flatMap(({ diff }) => diff ?? []) });
      },
    };
    const file = this.policy(policy);
    const observe = (context) => [observer, ...options.observe?.(context) ?? []];
    const tally = runAgent({ file, log, workDirectory: this.work, ignoreLocks: true, ...options, observe });
    const output = decodeText(log.text);
    const reports = [...output.matchAll(/^R: (.*)$/gm)].map((match) => match[1]);
    assert.doesNotMatch(output, /Internal fault/);
    return { status: tally.status, tally, output, reports, changes, outcomes, events };
  }

  /** Asserts that a dry run predicts the repairs, their diffs and the exit status, a run makes them, and the next finds none. Gives the run. */
  converge(policy, given = {}) {
    const options = { ...given, withDiffs: true };
    const predicted = this.run(policy, { ...options, mode: "predict" });
    const run = this.run(policy, options);
    assert.doesNotMatch(run.output, /error:/);
    assert.notDeepEqual(run.changes, [], "nothing was repaired");
    assert.deepEqual(predicted.changes, run.changes, `the dry run predicted otherwise:\n${predicted.output}`);
    assert.deepEqual(predicted.events, run.events);
    assert.equal(predicted.tally.exitStatus(true), run.tally.exitStatus(true));
    const again = this.run(policy, options);
    assert.deepEqual(again.changes, [], `repaired again:\n${again.output}`);
    return run;
  }

  /** Runs a `program` from runtime/cli in this process, with this work directory. */
  async cli(program, ...words) {
    const log = capturingLog();
    const workdir = program.flags.workdir ? ["--workdir", this.work] : [];
    const code = await runProgram(program, [...workdir, ...words].map(encodeText), log);
    return { code, output: decodeText(log.text) };
  }

  [Symbol.dispose]() {
    Deno.removeSync(this.dir, { recursive: true });
  }
}

/** The reports of a policy that needs no files. */
export function reportsOf(policy, options) {
  using scratch = new Scratch();
  const { reports, output } = scratch.run(policy, options);
  assert.doesNotMatch(output, /error:/);
  return reports;
}
