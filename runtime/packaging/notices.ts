/** The licence notices of what is shipped with Troth. */
const LICENCE_FILE = /^(?:licen[cs]e|copying|notice)\b/i;
const LICENCE_SECTION = /^#+ *licen[cs]e\b[^]*/im;
const RULE = "=".repeat(78);

/** Its runtime and standard library are compiled into the WebAssembly modules. */
const ASSEMBLYSCRIPT = "node_modules/assemblyscript";

function packageFolderOf(path: string): string {
  return /^.*node_modules\/(?:@[^/]+\/)?[^/]+/.exec(path)![0];
}

/** From its licence files, or else from the end of its README. */
function licenceTextOf(folder: string): string | undefined {
  const names = [...Deno.readDirSync(folder)].map(({ name }) => name).sort();
  const read = (name: string) => Deno.readTextFileSync(`${folder}/${name}`).trim();
  const texts = names.filter((name) => LICENCE_FILE.test(name)).map(read);
  if (texts.length > 0) return texts.join("\n\n");
  return names.includes("README.md") ? LICENCE_SECTION.exec(read("README.md"))?.[0] : undefined;
}

function noticeOf(folder: string): string {
  const { name, version, license } = JSON.parse(Deno.readTextFileSync(`${folder}/package.json`));
  const text = licenceTextOf(folder) ?? "The package has no licence file; see the top of this one.";
  return `${RULE}\n${name} ${version} (${license})\n${RULE}\n\n${text}\n`;
}

/** `borrowed` lists the files of npm packages that the build took. */
export function thirdPartyNotices(borrowed: readonly string[]): string {
  const folders = new Set([ASSEMBLYSCRIPT, ...borrowed].map(packageFolderOf));
  const packages = [...new Set([...folders].map(noticeOf))].sort();
  const head = Deno.readTextFileSync(`${import.meta.dirname}/notices.txt`);
  return [head.replace("@DENO_VERSION@", Deno.version.deno), ...packages].join("\n");
}
