/** A scratch host with a clock of its own and a monitor that samples what the test plants. */
import { workDirectories } from "../../runtime/host/directories.ts";
import { openHost } from "../../runtime/host/host.ts";
import { Monitor } from "../../runtime/programs/monitor/monitor.ts";
import { capturingLog, Scratch } from "./scratch.ts";

export const WEEK = 7 * 86_400;

export class WatchedHost extends Scratch {
  /** A Monday noon, less one sample, and weeks from any change to summer time. */
  time = new Date(2024, 0, 8, 12).getTime() / 1000 - 150;
  host = { ...openHost(workDirectories(this.work)), now: () => this.time };
  log = capturingLog();

  /** Takes a sample 150 seconds after the last. A value is a number, or a map of its sources. */
  sample(values = {}, options = {}) {
    const plant = (sample) => {
      for (const [name, value] of Object.entries(this.planted)) {
        if (value instanceof Map) sample.setCounts(name, value);
        else sample.values.set(name, value);
      }
    };
    this.planted = values;
    this.time += 150;
    this.monitor ??= new Monitor({ host: this.host, log: this.log, probes: [plant], ...options });
    return this.monitor.sample();
  }

  /** What the agent reports at this host's time. */
  reports(policy) {
    return this.run(policy, { host: this.host }).reports;
  }

  async [Symbol.asyncDispose]() {
    await this.monitor?.[Symbol.asyncDispose]();
    this[Symbol.dispose]();
  }
}
