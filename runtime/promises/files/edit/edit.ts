/** The edit and template step of a files promise. */
import { sameBytes, toBytes } from "../../../base/bytes.ts";
import { Failure } from "../../../base/errors.ts";
import { onDemand } from "../../../base/on_demand.ts";
import { agentControl } from "../../../controls/agent.ts";
import type { Changes } from "../../../evaluator/change.ts";
import { setMatchVariables } from "../../../evaluator/lookup.ts";
import { variableOf } from "../../../evaluator/variables.ts";
import type { FileStatus } from "../../../host/files/file_system.ts";
import { hasContent } from "../../../host/files/same_content.ts";
import type { Basis } from "../../../host/files/steps/steps.ts";
import type { BundleCall } from "../../../language/schema.ts";
import { DEFAULT_NAMESPACE } from "../../../language/syntax_tree.ts";
import { LineFile } from "../../edit_line/line_file.ts";
import { XmlFile } from "../../edit_xml/xml_file.ts";
import type { FileJob } from "../job.ts";
import { obstructingLink } from "../obstructions.ts";
import type { FilesAttrs } from "../schema.ts";
import type { EditedFile } from "./edited_file.ts";
import { expandTemplate } from "./native_template.ts";
import { openForEditing, readForEditing, saveEdited } from "./storage.ts";
import { mustacheRendering, templateOf } from "./templates.ts";

const NOTHING = new Uint8Array(0);
const MOST_ATTEMPTS = 10;

export function hasEdits(attrs: FilesAttrs): boolean {
  return (attrs.edit_line ?? attrs.edit_xml ?? attrs.edit_template ?? attrs.edit_template_string) !==
    undefined;
}

/** Runs `work` with the `edit` variables set, and without the promiser's matches, as `$(match.N)` is the edits'. */
function withEditVariables({ context }: FileJob, path: string, isEmptied: boolean, work: () => void): void {
  const scope = context.variables.scope(DEFAULT_NAMESPACE, "edit");
  scope.replaceInPassing([
    ["filename", variableOf(path, ["source=promise"])],
    ["empty_before_use", variableOf(String(isEmptied), ["source=promise"])],
  ]);
  setMatchVariables(context, []);
  try {
    work();
  } finally {
    scope.replaceInPassing([]);
  }
}

/** A link that is to be moved aside counts as no file. */
function statusForEditing(job: FileJob, path: string): FileStatus | undefined {
  return obstructingLink(job, path) ? undefined : job.stat(path);
}

function runEdits({ context, attrs }: FileJob, call: BundleCall, subject: EditedFile): void {
  context.callBundle(call, { inherit: attrs.edit_defaults?.inherit, subject });
}

/** `basis` is what the edits began from. False when the file has been changed by another writer since. */
function* save(
  job: FileJob,
  file: EditedFile,
  content: Uint8Array | undefined,
  basis: Basis | undefined,
  noun: string,
): Changes<boolean> {
  const what = `${noun} '${file.path}'`;
  const loss = content && file.lossIfSaved();
  if (loss) throw new Failure(`'${file.path}' is left as it is: ${loss}`);
  if (!content) job.kept();
  else {yield* saveEdited(
      job,
      file.path,
      content,
      { intent: `edit ${what}`, done: `Edited ${what}`, basis },
      file.untold,
    );}
  return !basis?.isStale;
}

function* untilUndisturbed(path: string, edit: () => Changes<boolean>): Changes {
  for (let attempt = 0; attempt < MOST_ATTEMPTS; attempt++) if (yield* edit()) return;
  throw new Failure(
    `'${path}' is left as it is: another program changed it during each of ${MOST_ATTEMPTS} attempts to edit it`,
  );
}

/** With `start`, the edits begin from those bytes and not from the file's. */
function* keepLines(job: FileJob, path: string, start?: Uint8Array): Changes<boolean> {
  const { edit_line, edit_defaults: defaults = {} } = job.attrs;
  const template = templateOf(job.attrs);
  const isNative = template?.method === "cfengine";
  const isEmptied = template !== undefined || defaults.empty_file_before_editing === true;
  const old = job.stat(path) && (start ? readForEditing : openForEditing)(job, path, isEmptied);
  using file = new LineFile(path, start ?? old ?? NOTHING, {
    joinsContinued: defaults.recognize_join,
    mayBeMixed: job.context.release.editsMixedLineEnds,
    padding: job.context.control(agentControl).binarypaddingchar,
  });
  if (isEmptied && !start) file.lines.empty();
  else if (job.context.release.editsMixedLineEnds) file.refuseLoneReturns();
  file.isRebuilt = isEmptied && !start;
  withEditVariables(job, path, isEmptied, () => {
    if (isNative) onDemand(expandTemplate)(job, template.path, file);
    if (edit_line) runEdits(job, edit_line, file);
  });
  const content = file.changedContent() ?? start ?? (old ? undefined : NOTHING);
  const isSame = start && old instanceof Uint8Array && content && sameBytes(old, content);
  const basis = old && !isEmptied ? (old instanceof Uint8Array ? { bytes: old } : file.basis()) : undefined;
  return yield* save(job, file, isSame ? undefined : content, basis, "file");
}

function* keepXml(job: FileJob, path: string, call: BundleCall): Changes<boolean> {
  const isEmptied = job.attrs.edit_defaults?.empty_file_before_editing === true;
  const old = statusForEditing(job, path) && readForEditing(job, path, isEmptied);
  const file = new (onDemand(XmlFile))(path, old ?? NOTHING, isEmptied);
  file.isRebuilt = isEmptied;
  withEditVariables(job, path, isEmptied, () => runEdits(job, call, file));
  return yield* save(
    job,
    file,
    file.changedContent(),
    old && !isEmptied ? { bytes: old } : undefined,
    "xml file",
  );
}

function* keepRendering(job: FileJob, path: string, content: Uint8Array, source: string): Changes {
  const status = statusForEditing(job, path);
  if (status && status.kind !== "file") {
    throw new Failure(`Cannot render '${path}': it is not a regular file`);
  }
  if (!status || !hasContent(job.files, path, status, content)) {
    const what = `rendering of '${path}' from mustache template '${source}'`;
    yield* saveEdited(job, path, content, { intent: `update ${what}`, done: `Updated ${what}` });
    if (job.promise.outcome !== "repaired") return;
  }
  // After a repair too, as in 3.21.
  job.kept();
}

/** Called once for each promised path, after any create, copy or link. A template makes a missing file. */
export function* keepEdits(job: FileJob, path: string): Changes {
  const { edit_line, edit_xml, create } = job.attrs;
  const template = templateOf(job.attrs);
  const exists = job.stat(path) !== undefined;
  if (!exists && create === false) {
    job.context.log.verbose(`Cannot ${template ? "render" : "edit"} file '${path}': file does not exist`);
    return job.kept();
  }
  // A file that is to be created is missing only if it is made from its edits, or if its copy has failed.
  if (!exists && (job.attrs.copy_from || (!template && !create && !job.attrs.touch))) {
    throw new Failure(`File '${path}' was marked for editing but could not be opened`);
  }
  if (template && "path" in template) job.promise.drawOn(template.path);
  if (template && template.method !== "cfengine") {
    const content = toBytes(mustacheRendering(job, template));
    const source = template.method === "mustache" ? template.path : "inline";
    yield* edit_line ? keepLines(job, path, content) : keepRendering(job, path, content, source);
  } else if (template || edit_line) yield* untilUndisturbed(path, () => keepLines(job, path));
  if (edit_xml) yield* untilUndisturbed(path, () => keepXml(job, path, edit_xml));
}
