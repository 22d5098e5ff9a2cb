/** `compile.ts [--output FOLDER] [PROGRAM…]` makes a single-file executable of each program, and tries it out. */
import { Failure, messageOf } from "../base/errors.ts";
import { resolvePath } from "../base/paths.ts";
import { Arguments } from "../cli/arguments.ts";
import { DIST } from "./layout.ts";
import { programNames } from "./programs.ts";
import { SingleFiles } from "./single_file.ts";
import { asTyped, inTemporaryFolder, run, runScript } from "./steps.ts";
import { removeTree } from "./tree.ts";

const FLAGS = {
  output: { value: "FOLDER", doc: "Where the executables go" },
  "self-unpacking": { doc: "Do not try deno compile" },
  quick: { doc: "Spend no time on compression" },
} as const;

function chosenPrograms(names: readonly string[]): readonly string[] {
  const known = programNames();
  const unknown = names.find((name) => !known.includes(name));
  if (unknown) throw new Failure(`'${unknown}' is not one of ${known.join(", ")}`);
  return names.length > 0 ? names : known;
}

function requireThatItRuns(program: string, path: string, stage: string): void {
  const env = { TROTH_UNPACK_DIR: `${stage}/unpacked` };
  if (!run(path, ["--help"], { env }).includes(`Usage: ${program}`)) {
    throw new Failure(`${path} does not start as ${program}`);
  }
}

await runScript("compile", async () => {
  const args = new Arguments(FLAGS, Deno.args);
  const programs = chosenPrograms(args.operands);
  const output = args.value("output");
  const folder = output === undefined ? resolvePath(Deno.cwd(), `${DIST}/compiled`) : asTyped(output);
  Deno.mkdirSync(folder, { recursive: true });
  await inTemporaryFolder((stage) => {
    const files = new SingleFiles(stage, args.has("quick"));
    let compiles = !args.has("self-unpacking");

    function write(program: string, path: string): void {
      try {
        if (compiles) {
          files.writeCompiled(program, path);
          return requireThatItRuns(program, path, stage);
        }
      } catch (error) {
        compiles = false;
        console.log(`deno compile gives no executable here: ${messageOf(error)}`);
        console.log("Making self-unpacking files from the runtime at hand instead.");
      }
      removeTree(path);
      files.writeSelfUnpacking(program, path);
      requireThatItRuns(program, path, stage);
    }

    for (const program of programs) {
      // Under its own name only once it has run, and without disturbing an earlier one that is running.
      const staged = `${folder}/${program}.new`;
      try {
        write(program, staged);
        Deno.renameSync(staged, `${folder}/${program}`);
      } finally {
        removeTree(staged);
      }
      console.log(`${folder}/${program}`);
    }
  });
});
