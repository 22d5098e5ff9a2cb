import { onDemand } from "../base/on_demand.ts";
import { agentControl } from "./agent.ts";
import { commonControl, fileControl, promiseBlock } from "./common.ts";
import type { BodyType } from "../language/schema.ts";
import { executorControl } from "./executor.ts";
import { hubControl } from "./hub.ts";
import { knowledgeControl } from "./knowledge.ts";
import { monitorControl } from "./monitor.ts";
import { reporterControl } from "./reporter.ts";
import { runagentControl } from "./runagent.ts";
import { serverControl } from "./server.ts";

/** Every control body. All programs validate all of them, so a component's schema lives in this folder. */
export const CONTROL_BODIES: Readonly<Record<string, () => BodyType>> = {
  common: () => commonControl,
  file: () => fileControl,
  promise: () => promiseBlock,
  agent: () => agentControl,
  monitor: () => onDemand(monitorControl),
  reporter: () => onDemand(reporterControl),
  knowledge: () => onDemand(knowledgeControl),
  server: () => onDemand(serverControl),
  runagent: () => onDemand(runagentControl),
  executor: () => onDemand(executorControl),
  hub: () => onDemand(hubControl),
};
