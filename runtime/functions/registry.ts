import type { FunctionDefinition } from "../evaluator/function_definition.ts";
import { ACCOUNT_FUNCTIONS } from "./accounts.ts";
import { ADDRESS_FUNCTIONS } from "./addresses.ts";
import { BUNDLE_QUERY_FUNCTIONS } from "./bundle_queries.ts";
import { CLASS_FILTER_FUNCTIONS } from "./class_filter.ts";
import { CLASS_QUERY_FUNCTIONS } from "./class_queries.ts";
import { COMMAND_FUNCTIONS } from "./commands.ts";
import { CONTAINER_FUNCTIONS } from "./containers.ts";
import { DATA_FORMAT_FUNCTIONS } from "./data_formats.ts";
import { FILE_ACCESS_FUNCTIONS } from "./file_access.ts";
import { FILE_CONTENT_FUNCTIONS } from "./file_contents.ts";
import { FILE_STATUS_FUNCTIONS } from "./file_status.ts";
import { FILE_TEST_FUNCTIONS } from "./file_tests.ts";
import { FORMAT_FUNCTIONS } from "./format.ts";
import { HASH_FUNCTIONS } from "./hashes.ts";
import { LIST_FUNCTIONS } from "./lists.ts";
import { LOCAL_ACCOUNT_FUNCTIONS } from "./local_accounts.ts";
import { LOGIC_FUNCTIONS } from "./logic.ts";
import { MAPPING_FUNCTIONS } from "./mapping.ts";
import { NUMBER_FUNCTIONS } from "./numbers.ts";
import { PACKAGE_FUNCTIONS } from "./packages.ts";
import { PATH_FUNCTIONS } from "./paths.ts";
import { PEER_FUNCTIONS } from "./peers.ts";
import { PROCESS_FUNCTIONS } from "./processes.ts";
import { REGEX_FUNCTIONS } from "./regexes.ts";
import { SOCKET_FUNCTIONS } from "./sockets.ts";
import { SORTING_FUNCTIONS } from "./sorting.ts";
import { STRING_FUNCTIONS } from "./strings.ts";
import { SYSTEM_FUNCTIONS } from "./system.ts";
import { TABLE_FUNCTIONS } from "./tables.ts";
import { TIME_FUNCTIONS } from "./time.ts";
import { UNAVAILABLE_FUNCTIONS } from "./unavailable.ts";
import { URL_FUNCTIONS } from "./urls.ts";
import { VARIABLE_QUERY_FUNCTIONS } from "./variable_queries.ts";
import { VERSION_FUNCTIONS } from "./versions.ts";

/** Every built-in function, by name. */
export const FUNCTIONS: Readonly<Record<string, FunctionDefinition>> = {
  ...ACCOUNT_FUNCTIONS,
  ...ADDRESS_FUNCTIONS,
  ...BUNDLE_QUERY_FUNCTIONS,
  ...CLASS_FILTER_FUNCTIONS,
  ...CLASS_QUERY_FUNCTIONS,
  ...COMMAND_FUNCTIONS,
  ...CONTAINER_FUNCTIONS,
  ...DATA_FORMAT_FUNCTIONS,
  ...FILE_ACCESS_FUNCTIONS,
  ...FILE_CONTENT_FUNCTIONS,
  ...FILE_STATUS_FUNCTIONS,
  ...FILE_TEST_FUNCTIONS,
  ...FORMAT_FUNCTIONS,
  ...HASH_FUNCTIONS,
  ...LIST_FUNCTIONS,
  ...LOCAL_ACCOUNT_FUNCTIONS,
  ...LOGIC_FUNCTIONS,
  ...MAPPING_FUNCTIONS,
  ...NUMBER_FUNCTIONS,
  ...PACKAGE_FUNCTIONS,
  ...PATH_FUNCTIONS,
  ...PEER_FUNCTIONS,
  ...PROCESS_FUNCTIONS,
  ...REGEX_FUNCTIONS,
  ...SOCKET_FUNCTIONS,
  ...SORTING_FUNCTIONS,
  ...STRING_FUNCTIONS,
  ...SYSTEM_FUNCTIONS,
  ...TABLE_FUNCTIONS,
  ...TIME_FUNCTIONS,
  ...UNAVAILABLE_FUNCTIONS,
  ...URL_FUNCTIONS,
  ...VARIABLE_QUERY_FUNCTIONS,
  ...VERSION_FUNCTIONS,
};
