/** The edit and template steps. */
import { Failure } from "../../../base/errors.ts";
import type { Changes } from "../../../evaluator/promise_type.ts";
import type { FileJob } from "../job.ts";
import type { FilesAttrs } from "../schema.ts";

export function hasEdits(attrs: FilesAttrs): boolean {
  return (attrs.edit_line ?? attrs.edit_xml ?? attrs.edit_template ?? attrs.edit_template_string) !==
    undefined;
}

/** Whether a missing file is made when the promise does not set `create`. */
export function editsCreateFile({ template_method }: FilesAttrs): boolean {
  return template_method === "mustache" || template_method === "inline_mustache";
}

/** Called once for each promised path, after any create, copy or link. The file may be missing. */
export function keepEdits(_job: FileJob, path: string): Changes {
  throw new Failure(`Cannot edit '${path}': edits are not supported`);
}
