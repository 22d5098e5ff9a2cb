/** Attributes that make no sense together. They are judged when the promise runs, as in 3.21. */
import { Failure } from "../../base/errors.ts";
import { isAbsolute } from "../../base/paths.ts";
import type { Policy } from "../../language/policy.ts";
import { asReference, type PromiseNode, valueOf } from "../../language/syntax_tree.ts";
import { hasEdits } from "./edit/edit.ts";
import type { FilesAttrs } from "./schema.ts";

const CREATED_COPY = `'create' makes an empty file that link_type "none" then takes for an up-to-date copy`;

function conflictIn(attrs: FilesAttrs): string | undefined {
  const edits = hasEdits(attrs);
  const { create, copy_from, link_from, rename, depth_search, delete: deletion, content } = attrs;
  if (link_from && link_from.source === undefined) return "is a link that has no source";
  if (link_from?.link_type === "none" && create) return `would stay empty: ${CREATED_COPY}`;
  if (link_from && copy_from) return "file cannot both be a copy of and a link to the source";
  if (copy_from && attrs.transformer !== undefined) return "cannot both be a copy of source and transformed";
  if (
    attrs.transformer !== undefined && attrs.validate_with !== undefined && content === undefined && !edits
  ) {
    return "cannot have its transformer's work checked by validate_with";
  }
  if (deletion && (create || copy_from || rename || edits)) {
    return "cannot be deleted and exist at the same time";
  }
  if (rename && (create || copy_from || edits)) {
    return "cannot be renamed/moved and exist there at the same time";
  }
  if (deletion && depth_search && !attrs.file_select) {
    return "specifies recursive deletion but has no file selection criteria";
  }
  if (content !== undefined && edits) return "cannot have both content and edit operations";
  if (attrs.file_type === "fifo" && edits) return "is a named pipe, and editing is not allowed on fifos";
  if (depth_search && (edits || content !== undefined)) {
    return "cannot be edited or given content in a depth_search";
  }
  return undefined;
}

export function refuseConflicts(promiser: string, attrs: FilesAttrs): void {
  if (!isAbsolute(promiser)) throw new Failure(`The files promiser '${promiser}' is not an absolute path`);
  const conflict = conflictIn(attrs);
  if (conflict) throw new Failure(`Promise constraint conflicts - '${promiser}' ${conflict}`);
}

/** 3.21 refuses the manual's `link_type => "none"` before it runs; we do so where it cannot work. */
export function* writtenConflicts(promise: PromiseNode, policy: Policy): Iterable<string> {
  const [create, link] = [valueOf(promise, "create"), valueOf(promise, "link_from")];
  const name = link && asReference(link)?.name.text;
  if (!name || create?.kind !== "scalar" || !["true", "yes", "on"].includes(create.text)) return;
  const body = policy.findBody("link_from", name, promise.section.bundle.namespace);
  const type = body && valueOf(body, "link_type");
  if (type?.kind === "scalar" && type.text === "none") yield CREATED_COPY;
}

function hasAclRules(acl: FilesAttrs["acl"]): boolean {
  return (acl?.aces ?? acl?.acl_entry ?? acl?.acl_default ?? acl?.acl_directory_inherit) !== undefined;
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
  const acts = create || touch || perms || hasAclRules(acl) || attrs.delete || rename || copy_from ||
    link_from || changes || attrs.fsattrs?.immutable !== undefined;
  return !acts && !depth_search?.rmdeadlinks && content === undefined && transformer === undefined &&
    !hasEdits(attrs);
}
