/** Runs an edit bundle on one file, in process. */
import { Scratch } from "./scratch.ts";

function policyFor(type, promises, { bodies = "", attributes = "" }) {
  return `bundle agent main { files: "$DIR/file" ${attributes} ${type} => edits; }
    bundle ${type} edits { ${promises} }
    ${bodies}`;
}

function bundleTypeOf(promises) {
  return /_(tree|text|attribute|xpath):/.test(promises) ? "edit_xml" : "edit_line";
}

/** The content after a repair that a dry run predicted and that the next run does not make again. */
export function repaired(content, promises, options = {}) {
  using scratch = new Scratch();
  scratch.write("file", content);
  scratch.converge(policyFor(bundleTypeOf(promises), promises, options));
  return scratch.read("file");
}

/** One run, whatever comes of it. `outcomes` are those of the edits, then the file's. */
export function editedOnce(content, promises, options = {}) {
  using scratch = new Scratch();
  scratch.write("file", content);
  const run = scratch.run(policyFor(bundleTypeOf(promises), promises, options), options.run);
  return {
    content: scratch.read("file"),
    output: run.output.replaceAll(scratch.dir, ""),
    outcomes: run.outcomes.map(([, outcome]) => outcome),
    failures: run.tally.failed,
  };
}
