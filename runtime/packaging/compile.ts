/** `compile.ts [--output FOLDER] [PROGRAM…]` makes a single-file executable of each program, by `deno compile`. */
import { Failure } from "../base/errors.ts";
import { resolvePath } from "../base/paths.ts";
import { Arguments } from "../cli/arguments.ts";
import { builtFiles } from "./installation.ts";
import { DIST, LIB, RUNTIME } from "./layout.ts";
import { programNames } from "./programs.ts";
import { inTemporaryFolder, run, runScript } from "./steps.ts";
import { writeTree } from "./tree.ts";

const FLAGS = { output: { value: "FOLDER", doc: "Where the executables go" } } as const;

const DENO_FLAGS = [
  // The agent reads files through libc, which cannot see into an executable: the shipped policies among them.
  "--self-extracting",
  // Its place would be the temporary folder, where another user could plant code.
  "--no-code-cache",
  "--no-config",
  "--no-lock",
  "--no-remote",
  "--no-check",
  "--no-prompt",
  "-A",
];

await runScript("compile", async () => {
  const args = new Arguments(FLAGS, Deno.args);
  const known = programNames();
  const unknown = args.operands.find((name) => !known.includes(name));
  if (unknown) throw new Failure(`'${unknown}' is not one of ${known.join(", ")}`);
  const outputFolder = resolvePath(Deno.cwd(), args.value("output") ?? `${DIST}/compiled`);
  Deno.mkdirSync(outputFolder, { recursive: true });
  const files = builtFiles();
  files.delete(RUNTIME);
  const included = [...files.keys()].map((name) => `--include=${name}`);
  await inTemporaryFolder((stage) => {
    writeTree(stage, files);
    for (const program of args.operands.length > 0 ? args.operands : known) {
      const output = `${outputFolder}/${program}`;
      run(Deno.execPath(), [
        "compile",
        ...DENO_FLAGS,
        ...included,
        `--output=${output}`,
        `${LIB}/${program}.js`,
      ], {
        cwd: stage,
      });
      console.log(output);
    }
  });
});
