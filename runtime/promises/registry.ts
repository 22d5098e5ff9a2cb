import { onDemand } from "../base/on_demand.ts";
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

/**
 * Every built-in promise type. The most used come first, since a body's type is looked for from the top. Their
 * order of evaluation is in language/vocabulary.ts.
 */
export const PROMISE_TYPES: Readonly<Record<string, () => PromiseType>> = {
  vars: () => vars,
  meta: () => meta,
  defaults: () => defaults,
  classes: () => classes,
  methods: () => methods,
  reports: () => reports,
  files: () => onDemand(files),
  delete_lines: () => onDemand(deleteLines),
  field_edits: () => onDemand(fieldEdits),
  insert_lines: () => onDemand(insertLines),
  replace_patterns: () => onDemand(replacePatterns),
  commands: () => onDemand(commands),
  interfaces: () => onDemand(interfaces),
  processes: () => onDemand(processes),
  storage: () => onDemand(storage),
  packages: () => onDemand(packages),
  services: () => onDemand(services),
  users: () => onDemand(users),
  databases: () => onDemand(databases),
  guest_environments: () => onDemand(guestEnvironments),
  measurements: () => onDemand(measurements),
  topics: () => onDemand(topics),
  occurrences: () => onDemand(occurrences),
  build_xpath: () => onDemand(buildXpath),
  delete_tree: () => onDemand(deleteTree),
  insert_tree: () => onDemand(insertTree),
  delete_attribute: () => onDemand(deleteAttribute),
  set_attribute: () => onDemand(setAttribute),
  delete_text: () => onDemand(deleteText),
  set_text: () => onDemand(setText),
  insert_text: () => onDemand(insertText),
  access: () => onDemand(access),
  roles: () => onDemand(roles),
};
