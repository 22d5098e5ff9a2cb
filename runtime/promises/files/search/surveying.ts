/** When a search may pass over the subtrees in which a survey has found nothing to do. */
import { agentControl } from "../../../controls/agent.ts";
import type { OpenDirectory } from "../../../host/files/file_system.ts";
import type { Permissions, StatusRange, SurveyRules } from "../../../host/files/survey/rules.ts";
import { surveyTree } from "../../../host/files/survey/survey.ts";
import type { FileJob } from "../job.ts";
import { levelsOf } from "./rules.ts";
import type { DepthSearch } from "./schema.ts";
import { neededCriteria } from "./selector.ts";

const RANGED = ["size", "atime", "ctime", "mtime"] as const;

/** Undefined when every selected file has something done to it, or when that takes more than its status to tell. */
function permissionsOf({ attrs, context }: FileJob): Permissions | undefined {
  const { perms, acl, rename, transformer } = attrs, { accounts } = context.host;
  if (!perms || acl || rename || attrs.delete || transformer !== undefined) return undefined;
  const ids = (names: readonly string[] | undefined, idOf: (name: string) => number | undefined) =>
    names?.length ? names.flatMap((name) => idOf(name) ?? []) : undefined;
  return {
    plus: perms.mode?.plus ?? 0,
    minus: perms.mode?.minus ?? 0,
    addsSearch: perms.rxdirs ?? (perms.mode !== undefined && context.release.rxdirsByDefault),
    uids: ids(perms.owners, (name) => accounts.uidOf(name)),
    gids: ids(perms.groups, (name) => accounts.gidOf(name)),
  };
}

function rulesOf(job: FileJob, search: DepthSearch): SurveyRules | undefined {
  const { suspiciousnames, nonalphanumfiles } = job.context.control(agentControl);
  const { changes, file_select: select = {} } = job.attrs;
  const looksAtAll = suspiciousnames?.length || nonalphanumfiles || search.rmdeadlinks || changes ||
    select.exec_program !== undefined || job.context.onScanned;
  if (looksAtAll || search.include_dirs?.length || !job.promise.treatsAllAlike) return undefined;
  const needed = neededCriteria(job, ["leaf_name", ...RANGED]), permissions = permissionsOf(job);
  const ranges = RANGED.flatMap((field): StatusRange[] => {
    const range = select[field === "size" ? "search_size" : field];
    return range && needed.includes(field) ? [{ field, ...range }] : [];
  });
  const names = needed.includes("leaf_name") ? select.leaf_name : undefined;
  if (!names && ranges.length === 0 && !permissions) return undefined;
  return {
    dialect: job.context.release.regexDialect,
    names,
    ranges,
    permissions,
    excluded: search.exclude_dirs ?? [],
    levels: levelsOf(search),
    followsLinks: search.traverse_links ?? false,
  };
}

/** Gives the test of whether the search may leave out all that is below a directory. */
export function surveyed(job: FileJob, top: OpenDirectory, search: DepthSearch): (path: string) => boolean {
  const rules = rulesOf(job, search);
  const clear = rules && surveyTree(top, rules);
  if (!clear?.size) return () => false;
  const { classes, action } = job.promise.common;
  // A file that is in order defines the kept classes, so the search must first meet one for itself.
  const mustMeetOne = rules?.permissions !== undefined && (classes ?? action) !== undefined;
  return (path) => {
    if (mustMeetOne && !job.hasFoundKept) return false;
    for (; path.length > top.path.length; path = path.slice(0, path.lastIndexOf("/"))) {
      if (clear.has(path)) return true;
    }
    return clear.has(top.path);
  };
}
