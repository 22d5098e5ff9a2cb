/** Which template a files promise names, and the rendering of mustache ones. */
import { fromBytes } from "../../../base/bytes.ts";
import { Failure, SystemError } from "../../../base/errors.ts";
import { enforceLimit } from "../../../base/limits.ts";
import { renderMustache } from "../../../base/mustache.ts";
import { refuseUtf16 } from "../../../base/saved_text.ts";
import { dataReading } from "../../../evaluator/data_reading.ts";
import { lazyDatastate } from "../../../evaluator/datastate.ts";
import type { FileReader } from "../../../host/files/file_system.ts";
import { readUndisturbed } from "../../../host/files/rewriting.ts";
import type { FileJob } from "../job.ts";
import type { FilesAttrs } from "../schema.ts";

type MustacheTemplate = { method: "mustache"; path: string } | { method: "inline_mustache"; text: string };
type Template = { method: "cfengine"; path: string } | MustacheTemplate;

/** As in 3.21, a template that does not suit `template_method` is not used. */
export function templateOf(attrs: FilesAttrs): Template | undefined {
  const { template_method: method = "cfengine", edit_template: path, edit_template_string: text } = attrs;
  if (method === "inline_mustache") return text === undefined ? undefined : { method, text };
  return path === undefined ? undefined : { method, path };
}

/** The bytes of a template or of a file to insert, line endings and all. `complaint` leads any error. */
export function readSource(files: FileReader, path: string, complaint: string): string {
  try {
    const status = files.stat(path);
    if (status && status.kind !== "file" && status.kind !== "directory" && path !== "/dev/null") {
      throw new Failure(`${complaint}: it is not a regular file`);
    }
    enforceLimit("editedFileBytes", status?.size ?? 0);
    const bytes = path === "/dev/null" ? new Uint8Array(0) : readUndisturbed(files, path);
    refuseUtf16(bytes, path);
    return fromBytes(bytes);
  } catch (error) {
    throw error instanceof SystemError ? new Failure(`${complaint}: ${error.message}`) : error;
  }
}

export function mustacheRendering({ files, attrs, context }: FileJob, template: MustacheTemplate): string {
  const isInline = template.method === "inline_mustache";
  const text = isInline
    ? template.text
    : readSource(files, template.path, `Template file '${template.path}' could not be opened for reading`);
  try {
    const rendering = renderMustache(
      text,
      attrs.template_data ? attrs.template_data.json : lazyDatastate(context),
      dataReading(context, isInline ? "the inline template" : `'${template.path}'`),
    );
    context.gaps.inspectInput(rendering, "the data of the template");
    return rendering;
  } catch (error) {
    if (!(error instanceof Failure)) throw error;
    throw new Failure(
      `Error rendering mustache template '${isInline ? "inline" : template.path}': ${error.message}`,
    );
  }
}
