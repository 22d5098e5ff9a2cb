/** Attributes that make no sense together. They are judged when the promise runs, as in 3.21. */
import { Failure } from "../../base/errors.ts";
import { isAbsolute } from "../../base/paths.ts";
import { hasEdits } from "./edit/edit.ts";
import type { FilesAttrs } from "./schema.ts";

function conflictIn(attrs: FilesAttrs): string | undefined {
  const edits = hasEdits(attrs);
  const { create, copy_from, link_from, rename, depth_search } = attrs;
  if (link_from && link_from.source === undefined) return "link_from has no source";
  if (link_from && copy_from) return "it cannot be both a copy of and a link to the source";
  if (copy_from && attrs.transformer !== undefined) return "it cannot be both a copy and transformed";
  if (attrs.delete && (create || copy_from || rename || edits)) {
    return "it cannot be deleted and exist at the same time";
  }
  if (rename && (create || copy_from || edits)) {
    return "it cannot be renamed and exist there at the same time";
  }
  if (attrs.delete && depth_search && !attrs.file_select) {
    return "recursive deletion needs a file_select body";
  }
  if (attrs.content !== undefined && edits) return "it cannot have both content and edits";
  if (depth_search && (edits || attrs.content !== undefined)) {
    return "a depth_search cannot edit files or set their content";
  }
  return undefined;
}

export function refuseConflicts(promiser: string, attrs: FilesAttrs): void {
  const conflict = isAbsolute(promiser) ? conflictIn(attrs) : "the path is not absolute";
  if (conflict) throw new Failure(`Cannot keep the promise about '${promiser}': ${conflict}`);
}

export function asksForNothing(attrs: FilesAttrs): boolean {
  const {
    create,
    touch,
    perms,
    acl,
    rename,
    copy_from,
    link_from,
    changes,
    depth_search,
    content,
    transformer,
  } = attrs;
  const acts = create || touch || perms || acl || attrs.delete || rename || copy_from || link_from || changes;
  return !acts && !depth_search?.rmdeadlinks && content === undefined && transformer === undefined &&
    !hasEdits(attrs);
}
