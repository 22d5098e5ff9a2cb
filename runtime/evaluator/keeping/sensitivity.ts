/** `sensitive`: which promises have it, and what may still be said of them. */
import { lineOfPromise } from "../../language/positions.ts";
import { type PromiseNode, valueOf } from "../../language/syntax_tree.ts";
import { HIDDEN } from "../../output/redactor.ts";
import type { Context } from "../open_run.ts";
import { expand } from "../expansion.ts";

/** Their promisers are names; any other may be the content itself, as a command or an inserted line is. */
const NAMED_OPENLY = /^(?:files|users|packages|services|databases|storage|methods|vars|meta|defaults)$/;
const FALSE = /^(?:false|no|off)$/;

/** Known before the other attributes are evaluated, whose errors quote values. What is not plainly false is true. */
export function isMarkedSensitive(context: Context, node: PromiseNode): boolean {
  const mark = valueOf(node, "sensitive");
  return mark !== undefined && !(mark.kind === "scalar" && FALSE.test(expand(context, mark.text)));
}

export function sensitivePromiser(node: PromiseNode, promiser: string): string {
  return NAMED_OPENLY.test(node.section.type.text) ? promiser : HIDDEN;
}

/** Names a sensitive promise in the log. */
export function veilOf(node: PromiseNode, promiser: string): string {
  const { type, bundle } = node.section;
  const place = `${bundle.file.path}:${lineOfPromise(node)}`;
  return `Sensitive ${type.text} promise '${sensitivePromiser(node, promiser)}' at ${place}`;
}
