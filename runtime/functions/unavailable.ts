/** Functions of CFEngine Enterprise and of Windows. They fail, as they do in 3.21's community edition on Linux. */
import { Failure } from "../base/errors.ts";
import { defineFunction } from "../evaluator/function_definition.ts";
import { oneOf } from "../language/kinds.ts";
import { anyText } from "./parameters.ts";

const QUERY = [
  anyText("The server's URI."),
  anyText("The distinguished name."),
  anyText("The filter."),
  anyText("The attribute."),
] as const;
const SCOPE = oneOf(["subtree", "onelevel", "base"], "How deep to search.");
const SECURITY = oneOf(["none", "ssl", "sasl"], "How to secure the connection.");

const LDAP = {
  doc: "Fails. Only CFEngine Enterprise queries LDAP.",
  category: "communication",
  params: [...QUERY, SCOPE, SECURITY],
  effects: "none",
  run(): never {
    throw new Failure("LDAP support only available in CFEngine Enterprise");
  },
} as const;

export const UNAVAILABLE_FUNCTIONS = {
  ldapvalue: defineFunction({ ...LDAP, returns: "string", cached: true }),
  ldaplist: defineFunction({ ...LDAP, returns: "slist", cached: true }),
  ldaparray: defineFunction({
    ...LDAP,
    params: [anyText("The array to fill."), QUERY[0], QUERY[1], QUERY[2], SCOPE, SECURITY],
    returns: "context",
  }),
  regldap: defineFunction({
    ...LDAP,
    params: [...QUERY, SCOPE, anyText("A regex for the values."), SECURITY],
    returns: "context",
    cached: true,
  }),
  registryvalue: defineFunction({
    doc: "Has no result. Only Windows has a registry.",
    category: "system",
    params: [anyText("The key."), anyText("The name of the value.")],
    returns: "string",
    effects: "none",
    run: () => undefined,
  }),
};
