/** cf-monitord's round: read the policy, look at the host, learn, and hand the findings to the agent. */
import { Failure } from "../../base/errors.ts";
import type { Host } from "../../host/host.ts";
import type { sendToSyslog } from "../../host/syslog.ts";
import { listSystemDirectory, readSystemTable } from "../../host/system_files.ts";
import { copyToSyslog, type SyslogSettings } from "../../output/system_log.ts";
import type { Measurement } from "../../promises/measurements/measurements.ts";
import { openState, Session, type SessionOptions } from "../../session/session.ts";
import { type Findings, writeFindings } from "../../state/env_data.ts";
import type { State } from "../../state/state.ts";
import { readNetworkInterfaces } from "../../host/network_interfaces.ts";
import { usableForgetRate } from "./learning.ts";
import { isAlarm, observe } from "./observe.ts";
import { type MonitorSettings, settingsOf, takeMeasurements } from "./policy.ts";
import { logProbes } from "./probes/logs.ts";
import { PacketCounter, tcpdumpArguments } from "./probes/packets.ts";
import { processProbe } from "./probes/processes.ts";
import * as resources from "./probes/resources.ts";
import { socketProbe } from "./probes/sockets.ts";
import { type Probe, Sample } from "./sample.ts";
import { appendToMeasureLog, writeHistograms } from "./state_files.ts";
import { slotAt, slotName } from "./week.ts";

export interface MonitorOptions extends Omit<SessionOptions, "component"> {
  readonly host: Host;
  /** These two win over the control body when true. */
  readonly histograms?: boolean;
  readonly tcpdump?: boolean;
  /** In place of the host's own. */
  readonly probes?: readonly Probe[];
  readonly syslog?: typeof sendToSyslog;
}

function hostProbes({ files, accounts }: Host): Probe[] {
  return [
    processProbe(accounts),
    resources.freeSpaceProbe(files),
    resources.loadProbe(readSystemTable),
    resources.processorProbe(readSystemTable),
    resources.memoryProbe(readSystemTable),
    resources.diskTrafficProbe(readSystemTable, listSystemDirectory),
    resources.temperatureProbe(readSystemTable, listSystemDirectory),
    socketProbe(readSystemTable),
    ...logProbes(files),
  ];
}

export class Monitor implements AsyncDisposable {
  private readonly state: State;
  private readonly packets: PacketCounter;
  private readonly probes: readonly Probe[];
  private readonly syslogCopy: Disposable | undefined;
  private settings: MonitorSettings = {};
  private hasHadPolicy = false;

  constructor(private readonly options: MonitorOptions) {
    const { host, log, mode = "repair" } = options;
    const ownAddresses = () => readNetworkInterfaces().addresses.map(({ address }) => address);
    this.state = openState(host, log);
    this.state.readOnly = mode !== "repair";
    this.packets = new PacketCounter(ownAddresses, log);
    this.probes = [...options.probes ?? hostProbes(host), this.packets.probe];
    if (!this.state.readOnly) {
      this.syslogCopy = copyToSyslog(log, "cf-monitord", () => this.syslogSettings(), options.syslog);
    }
  }

  /** Loads the policy without measuring anything. False if it cannot be used. */
  checkPolicy(): boolean {
    using session = new Session({ ...this.options, component: "monitor" });
    return this.load(session);
  }

  sample(): Findings {
    const { host, log } = this.options;
    const now = host.now();
    const sample = this.probeHost(now);
    const measurements = this.measure();
    const histograms = this.options.histograms || (this.settings.histograms ?? true);
    const learner = { forgetRate: usableForgetRate(this.settings.forgetrate), random: Math.random };
    const findings = observe(this.state, sample, measurements, { ...learner, histograms }, now);
    log.verbose(
      `Sampled ${sample.values.size + measurements.length} observables at ${slotName(slotAt(now))}`,
    );
    for (const name of findings.classes.filter(isAlarm)) log.info(`Unusual for this time: ${name}`);
    if (this.state.readOnly) return findings;
    writeFindings(host.files, host.directories.state, findings, now);
    if (histograms) writeHistograms(host, this.state);
    for (const one of measurements) if (one.history === "log") appendToMeasureLog(host, one, now);
    return findings;
  }

  /** Starts or stops tcpdump, as the last policy that was read asks. */
  async watchPackets(): Promise<void> {
    const { host, log, tcpdump } = this.options;
    const { tcpdumpcommand } = this.settings;
    const isWanted = tcpdump || (this.settings.tcpdump ?? tcpdumpcommand !== undefined);
    const argv = isWanted ? tcpdumpArguments(host.files, tcpdumpcommand) : undefined;
    if (isWanted && !argv) log.info("Packets are not counted, since tcpdump is not installed");
    await this.packets.follow(argv);
  }

  async [Symbol.asyncDispose](): Promise<void> {
    await this.packets.follow(undefined);
    this.state.close();
    this.syslogCopy?.[Symbol.dispose]();
  }

  private syslogSettings(): SyslogSettings {
    return {
      facility: this.settings.monitorfacility ?? "LOG_USER",
      level: this.settings.syslogLevel ?? "notice",
    };
  }

  private probeHost(now: number): Sample {
    const sample = new Sample();
    for (const probe of this.probes) {
      try {
        probe(sample, now);
      } catch (error) {
        if (!(error instanceof Failure)) throw error;
        this.options.log.verbose(error.message);
      }
    }
    return sample;
  }

  /** A host that has no policy yet is watched all the same. */
  private load(session: Session): boolean {
    if (!session.loadIfPresent()) return false;
    this.settings = settingsOf(session.context);
    return this.hasHadPolicy = true;
  }

  private measure(): Measurement[] {
    const { log } = this.options;
    using session = new Session({ ...this.options, component: "monitor" });
    try {
      if (this.load(session)) return takeMeasurements(session.context);
    } catch (error) {
      if (!(error instanceof Failure)) throw error;
      log.error(error.message);
    }
    if (!this.hasHadPolicy) throw new Failure("The monitor does not start, since its policy cannot be used");
    log.error(
      "The policy cannot be used, so the last settings stay in force and its measurements are left out",
    );
    return [];
  }
}
