import type { HostNames } from "../resolver.ts";
import { type FactCollector, FROM_AGENT, inventoried, INVENTORY } from "./facts.ts";

function afterFirstDot(name: string): string {
  return name.includes(".") ? name.slice(name.indexOf(".") + 1) : "";
}

/** `resolved` is what the resolver says about the kernel's name for this host. */
export function discoverHostNames(found: FactCollector, node: string, resolved: HostNames | undefined): void {
  const host = node.toLowerCase();
  const canonical = resolved?.canonical.toLowerCase() ?? "";
  const qualified = canonical.includes(".") ? canonical : host;
  const unqualified = host.split(".")[0];
  const domain = afterFirstDot(host) || afterFirstDot(qualified);
  found.set("host", host, inventoried("none"));
  found.set("uqhost", unqualified, inventoried("none"));
  found.set("fqhost", qualified, inventoried("Host name"));
  found.set("domain", domain);

  const fromQualified = [...INVENTORY, "derived-from=sys.fqhost"];
  found.addClass(qualified, fromQualified);
  found.addClass(unqualified, [FROM_AGENT, "derived-from=sys.uqhost"]);
  found.addClass(domain, [FROM_AGENT, "derived-from=sys.domain"]);
  for (let rest = qualified; rest !== ""; rest = afterFirstDot(rest)) found.addClass(rest, fromQualified);
  for (const alias of resolved?.aliases ?? []) found.addClass(alias, [...INVENTORY, "based-on=sys.fqhost"]);
}
