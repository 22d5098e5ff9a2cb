/** Other people's programs that check our output. */

export function hasTool(name) {
  return (Deno.env.get("PATH") ?? "").split(":").some((folder) => {
    try {
      return Deno.statSync(`${folder}/${name}`).isFile;
    } catch {
      return false;
    }
  });
}

/** A test that is skipped, saying why, where the tool is not installed. */
export function toolTest(tool, name, fn) {
  const ignore = !hasTool(tool);
  Deno.test({ name: ignore ? `${name} (skipped: ${tool} is not installed)` : name, ignore, fn });
}

/** Runs a shell command in a folder and gives all that it prints; throws that if it fails. */
export function shell(cwd, command) {
  const { success, stdout } = new Deno.Command("sh", { args: ["-c", `exec 2>&1; ${command}`], cwd })
    .outputSync();
  const output = new TextDecoder().decode(stdout);
  if (!success) throw new Error(`${command}: ${output}`);
  return output;
}
