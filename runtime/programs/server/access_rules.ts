/** Who may have what: the sum of a policy's `access` and `roles` promises. What no rule admits is denied. */
import { isAbsolute } from "../../base/paths.ts";
import type { Release } from "../../language/releases.ts";
import { type TextTest, wholeRegexTest } from "../../net/address_patterns.ts";
import { type Client, fillPlaceholders, PLACEHOLDER_HOST, PLACEHOLDERS, withPlaceholders } from "./client.ts";
import { HostList, type PlainHostList } from "./host_list.ts";

export type NamedResource = "literal" | "query" | "variable";
export type MatchedResource = "context" | "bundle";
type Resource = "path" | NamedResource | MatchedResource;
type Meanings = Pick<Release, "hostListsTakePatterns" | "mapsRootByDefault" | "firstAccessRuleDecides">;

interface PlainRule extends Pick<Rule, "resource" | "isSensitive" | "value"> {
  readonly type: Resource;
  readonly admitted: PlainHostList;
  readonly denied: PlainHostList;
  readonly rootMapped: PlainHostList | "all" | undefined;
}

/** The rules as JSON has them, in the order in which they were made. */
export interface PlainAccessRules {
  readonly release: Meanings;
  readonly rules: readonly PlainRule[];
  readonly shortcuts: readonly [name: string, path: string][];
  readonly roles: readonly [classPattern: string, users: readonly string[]][];
}

/** All the promises about one resource. */
export class Rule {
  admitted: HostList;
  denied: HostList;
  /** The hosts whose root is root here; undefined when no promise says. */
  rootMapped: HostList | "all" | undefined;
  isSensitive = false;
  /** What a literal is. */
  value = "";

  constructor(readonly resource: string, namesEverywhere: boolean) {
    this.admitted = new HostList("admit", namesEverywhere);
    this.denied = new HostList("deny", namesEverywhere);
  }

  get needsName(): boolean {
    return this.resource.includes(PLACEHOLDERS.name) || this.admitted.needsName || this.denied.needsName ||
      (this.rootMapped instanceof HostList && this.rootMapped.needsName);
  }

  admits(client: Client): boolean {
    return this.admitted.matches(client) && !this.denied.matches(client);
  }
}

export class AccessRules {
  readonly #rules = new Map<Resource, Map<string, Rule>>();
  readonly #shortcuts = new Map<string, string>();
  readonly #roles: {
    readonly pattern: string;
    readonly matches: TextTest;
    readonly users: readonly string[];
  }[] = [];
  #hasPlaceholderPaths = false;

  constructor(private readonly release: Meanings) {}

  static from({ release, rules, shortcuts, roles }: PlainAccessRules): AccessRules {
    const all = new AccessRules(release);
    for (const { type, resource, admitted, denied, rootMapped, isSensitive, value } of rules) {
      Object.assign(all.ruleFor(type, resource), {
        admitted: HostList.from(admitted),
        denied: HostList.from(denied),
        rootMapped: typeof rootMapped === "object" ? HostList.from(rootMapped) : rootMapped,
        isSensitive,
        value,
      });
    }
    for (const [name, path] of shortcuts) all.addShortcut(name, path);
    for (const [classPattern, users] of roles) all.addRole(classPattern, users);
    return all;
  }

  toJSON(): PlainAccessRules {
    const { hostListsTakePatterns, mapsRootByDefault, firstAccessRuleDecides } = this.release;
    return {
      release: { hostListsTakePatterns, mapsRootByDefault, firstAccessRuleDecides },
      rules: [...this.#rules].flatMap(([type, rules]) =>
        [...rules.values()].map(({ admitted, denied, rootMapped, ...rule }) => ({
          ...rule,
          type,
          admitted: admitted.toJSON(),
          denied: denied.toJSON(),
          rootMapped: rootMapped instanceof HostList ? rootMapped.toJSON() : rootMapped,
        }))
      ),
      shortcuts: [...this.#shortcuts],
      roles: this.#roles.map(({ pattern, users }) => [pattern, users]),
    };
  }

  /** Whether deciding may take the client's host name. */
  get needsName(): boolean {
    return [...this.#rules.values()].some((rules) => [...rules.values()].some((rule) => rule.needsName));
  }

  /** The rule to add to. A path is absolute and resolved, and ends in `/` to cover a tree. */
  ruleFor(type: Resource, resource: string): Rule {
    if (type === "context" || type === "bundle") wholeRegexTest(resource);
    if (type === "path" && resource.includes("$(connection.")) this.#hasPlaceholderPaths = true;
    const rules = this.#rules.get(type) ?? new Map<string, Rule>();
    const rule = rules.get(resource) ?? new Rule(resource, this.release.hostListsTakePatterns);
    this.#rules.set(type, rules.set(resource, rule));
    return rule;
  }

  /** False when the name is taken: the first definition wins. */
  addShortcut(name: string, path: string): boolean {
    if (!this.#shortcuts.has(name)) this.#shortcuts.set(name, path);
    return this.#shortcuts.get(name) === path;
  }

  addRole(classPattern: string, users: readonly string[]): void {
    this.#roles.push({ pattern: classPattern, matches: wholeRegexTest(classPattern), users });
  }

  /** The absolute path that a request means; undefined when it is relative and begins with no shortcut. */
  expand(path: string, client: Client): string | undefined {
    if (isAbsolute(path)) return path;
    const [name] = path.split("/", 1);
    const target = this.#shortcuts.get(name);
    return target === undefined ? undefined : fillPlaceholders(target, client) + path.slice(name.length);
  }

  /** The rule that grants a resolved path, which ends in `/` for a directory. */
  grantingPath(path: string, client: Client): Rule | undefined {
    const rule = this.#decidingRule(path);
    if (rule?.admits(client)) return rule;
    if (!this.#hasPlaceholderPaths) return undefined;
    const personal = this.#decidingRule(withPlaceholders(path, client));
    if (!personal?.resource.includes("$(connection.") || personal.denied.matches(client)) return undefined;
    const granted = personal.admitted.matches(PLACEHOLDER_HOST) && !personal.denied.matches(PLACEHOLDER_HOST);
    return granted ? personal : undefined;
  }

  grantingName(type: NamedResource, name: string, client: Client): Rule | undefined {
    const rule = this.#rules.get(type)?.get(name);
    return rule?.admits(client) ? rule : undefined;
  }

  /** Of all the rules whose regex matches the name, one must admit and none may deny. */
  admitsMatching(type: MatchedResource, name: string, client: Client): boolean {
    const rules = [...this.#rules.get(type)?.values() ?? []].filter((rule) =>
      wholeRegexTest(rule.resource)(name)
    );
    return rules.some((rule) => rule.admitted.matches(client)) &&
      !rules.some((rule) => rule.denied.matches(client));
  }

  authorizes(user: string, className: string): boolean {
    return this.#roles.some(({ matches, users }) => users.includes(user) && matches(className));
  }

  /** Whether a client that claims to be root may read the files of all users under `rule`. */
  mapsRoot({ rootMapped }: Rule, client: Client): boolean {
    if (rootMapped === undefined) return this.release.mapsRootByDefault;
    return rootMapped === "all" || rootMapped.matches(client);
  }

  /** The longest rule that covers the path; in the manual, the first. Nothing is inherited from the others. */
  #decidingRule(path: string): Rule | undefined {
    const rules = this.#rules.get("path");
    if (!rules) return undefined;
    if (this.release.firstAccessRuleDecides) {
      return rules.values().find(({ resource }) =>
        resource.endsWith("/") ? path.startsWith(resource) : path === resource
      );
    }
    let rule = rules.get(path);
    for (let end = path.length; !rule && end > 0;) {
      end = path.lastIndexOf("/", end - 1);
      rule = rules.get(path.slice(0, end + 1));
    }
    return rule;
  }
}
