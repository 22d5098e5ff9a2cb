import type { FunctionDefinition } from "../evaluator/function_definition.ts";
import { ACCOUNT_FUNCTIONS } from "./accounts.ts";
import { BUNDLE_QUERY_FUNCTIONS } from "./bundle_queries.ts";
import { CLASS_QUERY_FUNCTIONS } from "./class_queries.ts";
import { COMMAND_FUNCTIONS } from "./commands.ts";
import { CONTAINER_FUNCTIONS } from "./containers.ts";
import { DATA_FORMAT_FUNCTIONS } from "./data_formats.ts";
import { FILE_CONTENT_FUNCTIONS } from "./file_contents.ts";
import { FILE_STATUS_FUNCTIONS } from "./file_status.ts";
import { FILE_TEST_FUNCTIONS } from "./file_tests.ts";
import { FORMAT_FUNCTIONS } from "./format.ts";
import { LIST_FUNCTIONS } from "./lists.ts";
import { LOGIC_FUNCTIONS } from "./logic.ts";
import { NUMBER_FUNCTIONS } from "./numbers.ts";
import { PACKAGE_FUNCTIONS } from "./packages.ts";
import { PEER_FUNCTIONS } from "./peers.ts";
import { REGEX_FUNCTIONS } from "./regexes.ts";
import { SORTING_FUNCTIONS } from "./sorting.ts";
import { STRING_FUNCTIONS } from "./strings.ts";
import { SYSTEM_FUNCTIONS } from "./system.ts";
import { VARIABLE_QUERY_FUNCTIONS } from "./variable_queries.ts";

/** Every built-in function, by name. */
export const FUNCTIONS: Readonly<Record<string, FunctionDefinition>> = {
  ...ACCOUNT_FUNCTIONS,
  ...BUNDLE_QUERY_FUNCTIONS,
  ...CLASS_QUERY_FUNCTIONS,
  ...COMMAND_FUNCTIONS,
  ...CONTAINER_FUNCTIONS,
  ...DATA_FORMAT_FUNCTIONS,
  ...FILE_CONTENT_FUNCTIONS,
  ...FILE_STATUS_FUNCTIONS,
  ...FILE_TEST_FUNCTIONS,
  ...FORMAT_FUNCTIONS,
  ...LIST_FUNCTIONS,
  ...LOGIC_FUNCTIONS,
  ...NUMBER_FUNCTIONS,
  ...PACKAGE_FUNCTIONS,
  ...PEER_FUNCTIONS,
  ...REGEX_FUNCTIONS,
  ...SORTING_FUNCTIONS,
  ...STRING_FUNCTIONS,
  ...SYSTEM_FUNCTIONS,
  ...VARIABLE_QUERY_FUNCTIONS,
};
