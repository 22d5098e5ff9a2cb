/** Functions that search /etc/passwd and /etc/group. */
import { compileRegex } from "../../wasm-core/regex.ts";
import { Failure } from "../base/errors.ts";
import { childrenOf, isContainer, type JsonContainer, primitivesOf, toJson } from "../base/json.ts";
import { defineFunction } from "../evaluator/function_definition.ts";
import { Data } from "../language/values.ts";
import { container } from "./parameters.ts";

type Account = { readonly name: string } & Readonly<Record<string, string | number | readonly string[]>>;

const SEARCH = { category: "system", since: "3.27", returns: "data", effects: "reads-host" } as const;
const USER_FIELDS = ["name", "uid", "gid", "gecos", "dir", "shell"];
const GROUP_FIELDS = ["name", "gid", "members"];

function filterOn(fields: readonly string[]) {
  const names = fields.map((field) => `\`${field}\``).join(", ");
  return container(`A list of \`FIELD=REGEX\`, all of which must match in full. The fields are ${names}.`);
}

function criterion(text: string, fields: readonly string[]): (account: Account) => boolean {
  const [, field, pattern] = /^([^=]+)=(.+)$/s.exec(text) ?? [];
  if (field === undefined) throw new Failure(`the filter '${text}' is not of the form FIELD=REGEX`);
  if (!fields.includes(field)) throw new Failure(`the field '${field}' is not one of ${fields.join(", ")}`);
  const regex = compileRegex(pattern);
  return (account) => {
    const values = [account[field]].flat();
    // A group without members is matched as empty text.
    return (values.length > 0 ? values : [""]).some((value) => regex.matches(String(value)));
  };
}

function search(accounts: readonly Account[], filter: JsonContainer, fields: readonly string[]): Data {
  if (childrenOf(filter).some(isContainer)) throw new Failure("the filter must not hold containers");
  const criteria = primitivesOf(filter).map((text) => criterion(text, fields));
  const found = accounts.filter((account) => criteria.every((holds) => holds(account)));
  return new Data(new Map(found.map(({ name, ...rest }) => [name, toJson(rest)])));
}

export const LOCAL_ACCOUNT_FUNCTIONS = {
  findlocalusers: defineFunction({
    ...SEARCH,
    doc: "The users in /etc/passwd that match, by name, each with `uid`, `gid`, `gecos`, `dir` and `shell`.",
    params: [filterOn(USER_FIELDS)],
    examples: [[`getindices(findlocalusers('["uid=0", "name=r.*"]'))`, ["root"]]],
    run([filter], { host }) {
      const users = host.localAccounts.users()
        .map(({ name, uid, gid, description: gecos, home: dir, shell }) => ({
          name,
          uid,
          gid,
          gecos,
          dir,
          shell,
        }));
      return search(users, filter, USER_FIELDS);
    },
  }),
  findlocalgroups: defineFunction({
    ...SEARCH,
    doc:
      "The groups in /etc/group that match, by name, each with `gid` and `members`. One member that matches is enough.",
    params: [filterOn(GROUP_FIELDS)],
    examples: [[`getindices(findlocalgroups('["gid=0"]'))`, ["root"]]],
    run([filter], { host }) {
      const groups = host.localAccounts.groups().map(({ name, gid, members }) => ({ name, gid, members }));
      return search(groups, filter, GROUP_FIELDS);
    },
  }),
};
