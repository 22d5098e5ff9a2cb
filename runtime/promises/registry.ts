import type { PromiseType } from "../evaluator/promise_type.ts";
import { classes } from "./classes.ts";
import { deleteLines } from "./edit_line/delete_lines.ts";
import { fieldEdits } from "./edit_line/field_edits.ts";
import { insertLines } from "./edit_line/insert_lines.ts";
import { replacePatterns } from "./edit_line/replace_patterns.ts";
import { buildXpath } from "./edit_xml/build_xpath.ts";
import { deleteAttribute, deleteText, insertText, setAttribute, setText } from "./edit_xml/contents.ts";
import { deleteTree, insertTree } from "./edit_xml/trees.ts";
import { commands } from "./commands/commands.ts";
import { interfaces } from "./interfaces.ts";
import { files } from "./files/files.ts";
import { methods } from "./methods.ts";
import { databases } from "./databases/databases.ts";
import { guestEnvironments } from "./guest_environments/guest_environments.ts";
import { packages } from "./packages/packages.ts";
import { services } from "./services/services.ts";
import { users } from "./users/users.ts";
import { processes } from "./processes/processes.ts";
import { reports } from "./reports/reports.ts";
import { storage } from "./storage/storage.ts";
import { defaults, meta, vars } from "./vars.ts";
import { occurrences, topics } from "./knowledge/knowledge.ts";
import { measurements } from "./measurements/measurements.ts";
import { access, roles } from "./server/access.ts";

/** Every built-in promise type. Their order of evaluation is in language/vocabulary.ts. */
export const PROMISE_TYPES: readonly PromiseType[] = [
  vars,
  meta,
  defaults,
  classes,
  interfaces,
  files,
  methods,
  processes,
  commands,
  storage,
  packages,
  services,
  users,
  databases,
  guestEnvironments,
  reports,
  measurements,
  topics,
  occurrences,
  deleteLines,
  fieldEdits,
  insertLines,
  replacePatterns,
  buildXpath,
  deleteTree,
  insertTree,
  deleteAttribute,
  setAttribute,
  deleteText,
  setText,
  insertText,
  access,
  roles,
];
