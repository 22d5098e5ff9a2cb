/** deno run -A tests/differential/run.ts CFENGINE_BIN FAMILY[,FAMILY] [SEED] [COUNT] [SUBJECT_REGEX] */
import { describe, differences, FAMILIES, generate } from "./compare.ts";
import { reasonFor } from "./listed.ts";

const [bin, families = FAMILIES.join(), seed = "1", count = "400", subject = "."] = Deno.args;
if (!bin || !families.split(",").every((family) => FAMILIES.includes(family))) {
  console.error(`Usage: run.ts CFENGINE_BIN [${FAMILIES.join(",")}] [SEED] [COUNT] [SUBJECT_REGEX]`);
  Deno.exit(2);
}
const probes = families.split(",").flatMap((family) =>
  generate(bin, family, Number(seed), Number(count), new RegExp(subject))
);
const { compared, found } = differences(bin, probes);
const unlisted = found.filter((difference) => !reasonFor(difference))
  .sort((a, b) => a.probe.subject.localeCompare(b.probe.subject));
for (const difference of unlisted) console.log(describe(difference));
console.log(
  `${compared} of ${probes.length} probes compared: ${
    found.length - unlisted.length
  } listed differences, ${unlisted.length} others`,
);
Deno.exit(unlisted.length > 0 ? 1 : 0);
