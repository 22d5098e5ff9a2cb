/** The growth table: each row's policy at N and 10 N, less what an empty policy takes. */
import assert from "node:assert/strict";
import { PROJECT } from "../support/packaging.ts";
import { Scratch } from "../support/scratch.ts";
import { GROWTH_ROWS } from "./growth_rows.ts";
import { figure, printHeading, printRow, timeCommand } from "./timing.ts";

const MOST_GROWTH = 12;
/** Less than this is noise, and so counts as this much. */
const LEAST = { seconds: 0.03, megabytes: 8 };

const PACKAGE_MODULE = `request=$(cat)
case $1 in
  get-package-data) printf 'PackageType=repo\\nName=%s\\n' "\${request##*=}" ;;
  supports-api-version) echo 1 ;;
  list-installed) awk '{ print "Name=" $1 "\\nVersion=1\\nArchitecture=all" }' "\${0%/*}/lines" ;;
esac`;

const IDLE_MODULE = `read header; read blank; printf 'idle 1.0 v1 line_based\\n\\n'
while read -r line; do
  case $line in
    operation=validate*) result=valid ;;
    operation=evaluate*) result=kept ;;
    operation=terminate) result=success ;;
    '') printf 'result=%s\\n\\n' $result; [ $result != success ] || exit ;;
  esac
done`;

function writeInputs(scratch, size) {
  const each = (text, glue = "") => Array.from({ length: size }, (_, i) => text(i + 1)).join(glue);
  scratch.write("lines", each((n) => `${n}\n`));
  scratch.write("table", each((n) => `${n}:x:${n}\n`));
  scratch.write("data.json", `{${each((n) => `"u${n}": {"id": ${n}, "tags": ["a", "b"]}`, ",")}}`);
  scratch.write("data.yaml", each((n) => `u${n}:\n  id: ${n}\n`));
  scratch.write("data.xml", `<all>\n${each((n) => `<one id="${n}">x</one>\n`)}</all>\n`);
  scratch.write("packages.sh", PACKAGE_MODULE);
  scratch.write("idle.sh", IDLE_MODULE);
}

function costOf({ promises, rest, flags }, size) {
  using scratch = new Scratch();
  writeInputs(scratch, size);
  scratch.policy(`
    body common control { bundlesequence => { "main", "finish" }; }
    bundle agent main { vars: "dir" string => "$DIR"; "n" slist => expandrange("[1-${size}]", 1); ${promises} }
    bundle agent finish { reports: "finished"; } ${rest}`);
  const { code, output, seconds, processorSeconds, megabytes } = timeCommand(
    [`${PROJECT}/dist/bin/cf-agent`, "--workdir", scratch.work, ...flags],
  );
  assert.ok(code === 0 && output.includes("finished") && !output.includes("error:"), output.slice(-1000));
  return { seconds: processorSeconds || seconds, megabytes };
}

/** Prints the rows whose names match, and gives the names of those that grow too fast. */
export function measureGrowth(pattern, scale) {
  printHeading(["Work", "N", "At N", "At 10 N", "Time grows", "Memory grows"]);
  const empty = costOf({ promises: "", rest: "", flags: ["-K"] }, 1);
  return Object.keys(GROWTH_ROWS).filter((name) => pattern.test(name)).filter((name) => {
    const row = GROWTH_ROWS[name], size = Math.ceil(row.size * scale);
    const [small, large] = [size, 10 * size].map((size) => costOf(row, size));
    const growth = ["seconds", "megabytes"].map((unit) =>
      Math.max(large[unit] - empty[unit], LEAST[unit]) / Math.max(small[unit] - empty[unit], LEAST[unit])
    );
    const costs = [small, large].map(({ seconds, megabytes }) =>
      `${figure(seconds)} s, ${Math.round(megabytes)} MB`
    );
    printRow([name, size.toLocaleString("en"), ...costs, ...growth.map((factor) => factor.toFixed(1))]);
    return growth.some((factor) => factor > MOST_GROWTH);
  });
}
