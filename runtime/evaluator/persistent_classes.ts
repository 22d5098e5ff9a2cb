import {
  forgetExpiredClasses,
  forgetPersistentClass,
  listPersistentClasses,
  persistClass,
} from "../state/persistent_classes.ts";
import type { ClassOptions } from "./classes.ts";
import type { HostContext } from "./host_context.ts";

/** It reads the whole table, so once a run must do. */
const sweep = () => ({ isDone: false });

function timerMessage(
  context: HostContext,
  name: string,
  minutes: number,
  timer: "reset" | "absolute",
): string {
  const now = context.host.now();
  const running = listPersistentClasses(context.state, now).find((known) => known.name === name);
  if (!running) {
    return `Creating persistent class '${name}' (${minutes} minutes, policy ${
      timer === "reset" ? timer : "preserve"
    })`;
  }
  const left = Math.floor((running.expiresAt - now) / 60);
  return timer === "reset"
    ? `Resetting persistent class '${name}' timer to ${minutes} minutes (was ${left} minutes remaining)`
    : `Persistent class '${name}' is already in a preserved state --  ${left} minutes to go`;
}

/** Defines a class that later runs see too, for `minutes`. */
export function definePersistentClass(
  context: HostContext,
  name: string,
  minutes: number,
  options: ClassOptions & { timer?: "reset" | "absolute" } = {},
): void {
  const now = context.host.now();
  const record = {
    name: context.classes.keyOf(name),
    expiresAt: now + minutes * 60,
    tags: options.tags ?? [],
  };
  context.classes.define(name, { ...options, scope: "namespace" });
  context.record(
    `the persistent class '${record.name}'`,
    ({ state }) => {
      if (!context.service(sweep).isDone) forgetExpiredClasses(state, now);
      context.service(sweep).isDone = true;
      const { timer = "reset" } = options;
      if (context.log.shows("verbose")) {
        context.log.verbose(timerMessage(context, record.name, minutes, timer));
      }
      persistClass(state, record, timer, now);
    },
  );
}

export function cancelClass(context: HostContext, name: string): void {
  if (context.classes.find(name)?.hard) {
    return context.reportOnce(`The hard class '${name}' cannot be cancelled`);
  }
  const key = context.classes.keyOf(name);
  context.classes.undefine(name);
  context.record(`the end of the class '${key}'`, ({ state }) => forgetPersistentClass(state, key));
}
