/** All that an installation holds: the build, and what a host expects around its programs. */
import { manPage } from "../cli/help.ts";
import { bashCompletion, fishCompletion, zshCompletion } from "./completion.ts";
import { launchers } from "./launchers.ts";
import { CODE_CACHE, DIST, DOCS } from "./layout.ts";
import { describePrograms } from "./programs.ts";
import { isDaemon, serviceUnit } from "./systemd.ts";
import { filesBelow, readFile, readTree, type Tree } from "./tree.ts";

/** The code cache is left out: each host makes its own. */
export function builtFiles(): Tree {
  const names = ["lib", "share"].flatMap((folder) => [...filesBelow(`${DIST}/${folder}`)])
    .map((path) => path.slice(DIST.length + 1))
    .filter((name) => !name.startsWith(CODE_CACHE));
  return new Map(names.map((name) => [name, readFile(`${DIST}/${name}`)]));
}

/** `prefix` is where the files will be when they run. */
export async function installation(prefix: string): Promise<Tree> {
  const tree: Tree = new Map([
    ...builtFiles(),
    ...readTree("docs", `${DOCS}/docs`),
    [`${DOCS}/README.md`, readFile("README.md")],
  ]);
  const add = (name: string, content: string) => tree.set(name, { content });
  // Debian's zsh looks in site-functions under /usr/local only.
  const zshFolder = prefix === "/usr" ? "vendor-completions" : "site-functions";
  for (const program of await describePrograms()) {
    const { name } = program;
    add(`share/man/man8/${name}.8`, manPage(program));
    add(`share/bash-completion/completions/${name}`, bashCompletion(program));
    add(`share/zsh/${zshFolder}/_${name}`, zshCompletion(program));
    add(`share/fish/vendor_completions.d/${name}.fish`, fishCompletion(program));
    if (isDaemon(program)) add(`lib/systemd/system/${name}.service`, serviceUnit(program, prefix));
  }
  // Last, so that a program appears only when all that it needs is there.
  return new Map([...tree, ...launchers(prefix)]);
}
