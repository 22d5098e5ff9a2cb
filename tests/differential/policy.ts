/** Packs many probes into one policy, around the variables, classes and files that all of them share. */

/**
 * A small piece of policy that starts at `bundle agent ID`. `ID` stands for a name that no other probe has, and
 * begins the names of its bundles, global classes and files. `OUT` is the folder for those files.
 */
export interface Probe {
  /** The function or construct that it is about. */
  readonly subject: string;
  readonly text: string;
}

export const INPUT_FILES = {
  "empty": "",
  "line": "one line\n",
  "table": "# note\nada:1:x\nbob:2:y\n\nada:3\n",
  "numbers": "1\n2.5\n-3\n10\n",
  "data.json": '{"b": [1, 2.5, "x"], "a": {"k": null, "t": true}}\n',
  "data.yaml": "b: [1, x]\na: text\n",
  "data.csv": "any,1\r\nnever,2\r\n",
  "data.env": 'A=1\nB="two words"\n',
  "folder/inner": "no newline",
};

/** `live` is set only in the run, so that what stands behind it is not evaluated while the policy loads. */
const SHARED = String.raw`
bundle common g {
  vars:
    "text" string => "ab c"; "blank" string => ""; "key" string => "k"; "name" string => "list";
    "number" int => "2"; "fraction" real => "1.5"; "dangling" string => "x$(nothing)";
    "list" slist => { "b", "a", "", "b" }; "pair" slist => { "k", "j" }; "none" slist => { };
    "numbers" ilist => { "10", "-2", "3" }; "reals" rlist => { "1.5", "0.25" };
    "mixed" slist => { "10.0.0.2", "9", "a b", "1e2", "B", "-1.5", "it's" };
    "array[k]" string => "v"; "deep[k][j]" string => "w"; "lists[k]" slist => { "p", "q" };
    "object" data => '{"k": "v", "j": [1, "x"], "o": {"k": 2.5}, "n": null, "t": true}';
    "items" data => '["x", 1, 2.5, true, null, ["y"], {"k": "z"}]';
    "records" data => '[{"k": "any", "v": 1}, {"k": "never", "v": 2}]';
    "hollow" data => '{}'; "tagged" string => "t", meta => { "colour=red", "plain" };
  classes:
    "yes"; "also" meta => { "colour=red" };
}
bundle agent mark(id) { reports: "@@ $(id)"; }
body classes outcome(p) {
  promise_kept => { "$(p)_kept" }; promise_repaired => { "$(p)_repaired" }; repair_failed => { "$(p)_failed" };
}
body file control { namespace => "space"; }
bundle common h { vars: "text" string => "far"; "list" slist => { "f", "g" }; classes: "far"; }
body file control { namespace => "bodydefault"; }
body action files_action { audit|default:audit_all:: action_policy => "warn"; }
body file control { namespace => "default"; }
`;

export interface Packed {
  readonly text: string;
  /** By line, counted from 0, the probe that it is part of. */
  readonly owners: readonly (string | undefined)[];
}

export function pack(probes: ReadonlyMap<string, Probe>, folder: string): Packed {
  const calls = [...probes.keys()].map((id) => `"before ${id}" usebundle => mark("${id}"); "${id}";`);
  const lines = `${SHARED}
    bundle agent main { classes: "live" scope => "namespace"; methods: ${calls.join("\n")} "finish"; }
    bundle agent finish {
      methods: "end" usebundle => mark("end");
      files: "${folder}/state.json" create => "true", template_method => "inline_mustache",
        edit_template_string => "{{$-top-}}";
    }`.split("\n");
  const owners: (string | undefined)[] = lines.map(() => undefined);
  for (const [id, { text }] of probes) {
    const filled = text.replaceAll("ID", id).replaceAll("OUT", `${folder}/out`).replaceAll(
      "IN/",
      `${folder}/in/`,
    );
    // CFEngine reads a promise type and a guard on one line as one guard.
    for (const line of filled.split(/\n|(?<=\b(?:vars|classes|reports):) /)) {
      lines.push(line);
      owners.push(id);
    }
  }
  return { text: lines.join("\n") + "\n", owners };
}
