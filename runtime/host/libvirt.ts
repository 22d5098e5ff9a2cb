/** Guests, networks and disks of a hypervisor, through virsh. */
import { Failure } from "../base/errors.ts";
import type { Commands } from "./processes/commands.ts";
import { runSystemTool } from "./processes/system_tool.ts";

export type GuestState = "absent" | "off" | "stopping" | "paused" | "running";
export type GuestAction = "start" | "resume" | "suspend" | "shutdown" | "destroy";

export interface Guest {
  readonly state: GuestState;
  readonly cpus?: number;
  readonly memoryKiB?: number;
}

export interface NewVolume {
  readonly name: string;
  readonly bytes: number;
  readonly backing?: { readonly path: string; readonly format: "raw" | "qcow2" };
}

const VIRSH_SECONDS = 300;
const STATES: Readonly<Record<string, GuestState>> = {
  "shut off": "off",
  "crashed": "off",
  "in shutdown": "stopping",
  "paused": "paused",
};

export type HypervisorView = Pick<Hypervisor, "guest" | "network">;

export class Hypervisor {
  constructor(private readonly commands: Commands, private readonly uri: string) {}

  guest(name: string): Guest {
    if (!this.names("list", "--all").includes(name)) return { state: "absent" };
    const info = this.virsh(["dominfo", "--domain", name]);
    const field = (label: string) =>
      info.split("\n").find((line) => line.startsWith(label))?.slice(label.length).trim();
    const state = field("State:");
    if (!state) throw new Failure(`virsh did not tell the state of guest '${name}'`);
    return {
      state: STATES[state] ?? "running",
      cpus: parseInt(field("CPU(s):") ?? ""),
      memoryKiB: parseInt(field("Used memory:") ?? ""),
    };
  }

  /** The guest is transient: it lasts until it is shut down. */
  createGuest(xml: string, paused: boolean): void {
    this.virsh(["create", "/dev/stdin", ...paused ? ["--paused"] : []], xml);
  }

  control(action: GuestAction, name: string): void {
    this.virsh([action, "--domain", name]);
  }

  setCpus(name: string, count: number): void {
    this.virsh(["setvcpus", "--domain", name, "--count", String(count), "--live"]);
  }

  setMemory(name: string, kiB: number): void {
    this.virsh(["setmem", "--domain", name, "--size", String(kiB), "--live"]);
  }

  network(name: string): "absent" | "off" | "running" {
    if (this.names("net-list").includes(name)) return "running";
    return this.names("net-list", "--inactive").includes(name) ? "off" : "absent";
  }

  createNetwork(xml: string): void {
    this.virsh(["net-create", "/dev/stdin"], xml);
  }

  controlNetwork(action: "start" | "destroy", name: string): void {
    this.virsh([`net-${action}`, "--network", name]);
  }

  /** Gives the pool that has the volume. One that exists already holds the guest's data, and is left as it is. */
  provideVolume({ name, bytes, backing }: NewVolume): string {
    const pools = this.names("pool-list");
    const pool = pools.includes("default") ? "default" : pools[0];
    if (pool === undefined) {
      throw new Failure(`${this.uri} has no active storage pool for the disk '${name}'`);
    }
    const volumes = this.virsh(["vol-list", "--pool", pool]).split("\n").map((line) =>
      line.trim().split(/\s+/)[0]
    );
    if (volumes.includes(name)) return pool;
    const base = backing ? ["--backing-vol", backing.path, "--backing-vol-format", backing.format] : [];
    this.virsh([
      "vol-create-as",
      "--pool",
      pool,
      "--name",
      name,
      "--capacity",
      `${bytes}B`,
      "--format",
      "qcow2",
      ...base,
    ]);
    return pool;
  }

  private names(...listing: string[]): string[] {
    return this.virsh([...listing, "--name"]).split("\n").map((line) => line.trim()).filter(Boolean);
  }

  private virsh(words: readonly string[], input?: string): string {
    return runSystemTool(this.commands, ["virsh", "-q", "-c", this.uri, ...words], VIRSH_SECONDS, input);
  }
}
