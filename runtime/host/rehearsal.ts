/** The machine as it would be after the changes that have been held back. */
import { onDemand } from "../base/on_demand.ts";
import type { Accounts } from "./accounts.ts";
import { foreseenAccounts, foreseenLocalAccounts } from "./accounts/foreseen.ts";
import type { FileSystem } from "./files/file_system.ts";
import { overlay } from "./files/overlay.ts";
import type { Foreseen, HostView, Topic } from "./host.ts";

export class Rehearsal implements Foreseen {
  readonly files: FileSystem;
  readonly view: HostView;
  private readonly facts = new Map<Topic<unknown>, Map<string, unknown>>();
  private accounts: Accounts | undefined;

  constructor(base: HostView) {
    const files = this.files = overlay(base.files);
    this.view = Object.create(base, {
      files: { value: files },
      accounts: { get: () => this.accounts ??= onDemand(foreseenAccounts)(base, files) },
      localAccounts: { get: () => onDemand(foreseenLocalAccounts)(base, files) },
      assumed: {
        value: (topic: Topic<unknown>, key: string) =>
          this.facts.get(topic)?.has(key) ? this.facts.get(topic)!.get(key) : base.assumed(topic, key),
      },
    });
  }

  assume<Fact>(topic: Topic<Fact>, key: string, fact: Fact): void {
    this.facts.set(topic, (this.facts.get(topic) ?? new Map()).set(key, fact));
  }

  forgetAccounts(): void {
    this.accounts = undefined;
  }
}
