import { agentControl } from "../../evaluator/controls/agent.ts";
import { commonControl, fileControl, promiseBlock } from "../../evaluator/controls/common.ts";
import type { BodyType } from "../../language/schema.ts";
import { executorControl } from "./executor.ts";
import { hubControl } from "./hub.ts";
import { knowledgeControl } from "./knowledge.ts";
import { monitorControl } from "./monitor.ts";
import { reporterControl } from "./reporter.ts";
import { runagentControl } from "./runagent.ts";
import { serverControl } from "./server.ts";

/** Every control body. All programs validate all of them, so a component's schema lives in this folder. */
export const CONTROL_BODIES: readonly BodyType[] = [
  commonControl,
  fileControl,
  promiseBlock,
  agentControl,
  monitorControl,
  reporterControl,
  knowledgeControl,
  serverControl,
  runagentControl,
  executorControl,
  hubControl,
];
