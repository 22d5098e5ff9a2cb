/**
 * Whole runs of the agent. Each workload fills a folder and gives its policy, what other tools do for the same
 * end, a `disturb` for before each run, and an `isRight` for after it.
 */
import { classExpressions, hostsFile, mixedSizes, writeNoise, writeTree } from "./sample_data.ts";

const EVERYWHERE = 'body depth_search everywhere { depth => "inf"; }';
const CORES = navigator.hardwareConcurrency;

function startUp() {
  return {
    policy: 'bundle agent main { reports: "awake"; }',
    rivals: {},
    isRight: (output) => output.includes("R: awake"),
  };
}

/** Selecting by mode needs the status of every file. */
function scan(folder, count) {
  const exposed = writeTree(`${folder}/tree`, count, () => 0);
  return {
    policy: `
      bundle agent main { files: "${folder}/tree" depth_search => everywhere, file_select => exposed, perms => closed; }
      body file_select exposed { search_mode => { "o+w" }; file_result => "mode"; }
      body perms closed { mode => "o-w"; rxdirs => "false"; }
      ${EVERYWHERE}`,
    rivals: { find: { command: `find '${folder}/tree' -perm -o+w -exec chmod o-w {} +` } },
    disturb: () => Deno.chmodSync(exposed, 0o646),
    isRight: () => (Deno.statSync(exposed).mode & 0o777) === 0o644,
  };
}

/** `altered` gets new bytes before each run, and keeps its size and times. */
function tripwire(folder, algorithm, altered) {
  const aide = `aide --config '${folder}/aide.conf' --workers ${CORES}`;
  Deno.writeTextFileSync(
    `${folder}/aide.conf`,
    `database_in=file:${folder}/aide.db\ndatabase_out=file:${folder}/aide.new\n${folder}/tree f ${algorithm}\n`,
  );
  return {
    policy: `
      bundle agent main { files: "${folder}/tree" depth_search => everywhere, changes => content; }
      body changes content { hash => "${algorithm}"; report_changes => "content"; update_hashes => "true"; }
      ${EVERYWHERE}`,
    flags: "-KI",
    rivals: {
      aide: {
        first: `${aide} --init && mv '${folder}/aide.new' '${folder}/aide.db'`,
        command: `${aide} --check`,
      },
      // It compares nothing, so this is the cost of reading and hashing alone.
      openssl: {
        command: `find '${folder}/tree' -type f -print0 | xargs -0 -P${CORES} openssl dgst -${algorithm}`,
      },
    },
    disturb() {
      const { atime, mtime } = Deno.statSync(altered);
      using file = Deno.openSync(altered, { write: true });
      file.writeSync(crypto.getRandomValues(new Uint8Array(32)));
      file.utimeSync(atime, mtime);
    },
    isRight: (output) => output.includes(altered),
  };
}

function watchTree(folder, count, algorithm) {
  return tripwire(folder, algorithm, writeTree(`${folder}/tree`, count, mixedSizes()));
}

function watchImage(folder, megabytes, algorithm) {
  Deno.mkdirSync(`${folder}/tree`);
  writeNoise(`${folder}/tree/image`, megabytes * 1e6);
  return tripwire(folder, algorithm, `${folder}/tree/image`);
}

function edit(folder, count) {
  const path = `${folder}/hosts`, { before, after } = hostsFile(count);
  return {
    policy: String.raw`
      bundle agent main { files: "${path}" edit_line => renumber, edit_defaults => any_size; }
      bundle edit_line renumber {
        delete_lines: "\S+ retired-\d+\..*";
        replace_patterns: "\.lab\.example" replace_with => test_domain;
      }
      body replace_with test_domain { replace_value => ".test.example"; }
      body edit_defaults any_size { max_file_size => "0"; edit_backup => "false"; }`,
    rivals: {
      sed: {
        command: String.raw`sed -Ei '/^\S+ retired-[0-9]+\./d; s/\.lab\.example/.test.example/g' '${path}'`,
      },
    },
    disturb: () => Deno.writeTextFileSync(path, before),
    isRight: () => Deno.readTextFileSync(path) === after,
  };
}

function classes(_folder, count) {
  const classCount = Math.ceil(count / 10), guards = classExpressions(classCount, count);
  const roles = Array.from({ length: Math.ceil(classCount / 3) }, (_, i) => `"role${3 * i}";`);
  const reports = guards.map(({ text }, i) => `${text}:: "guard ${i}";`);
  const expected = guards.flatMap(({ value }, i) => value ? `R: guard ${i}\n` : []).join("");
  return {
    policy: `bundle agent main {\nclasses:\n${roles.join("\n")}\nreports:\n${reports.join("\n")}\n}`,
    rivals: {},
    isRight: (output) => output.startsWith(expected),
  };
}

/** What most runs are: many small files in order, but for one. */
function hosting(folder, count) {
  const sites = Object.fromEntries(
    Array.from({ length: count }, (_, i) => [`site${i}`, { domain: `www${i}.example`, port: 8000 + i }]),
  );
  Deno.writeTextFileSync(`${folder}/sites.json`, JSON.stringify(sites));
  Deno.writeTextFileSync(`${folder}/vhost.mustache`, "server_name {{domain}};\nlisten {{port}};\n");
  const drifting = `${folder}/site0.conf`;
  return {
    policy: `
      bundle agent main {
        vars: "sites" data => readjson("${folder}/sites.json"); "names" slist => getindices(sites);
        methods: "$(names)" usebundle => host("$(names)");
      }
      bundle agent host(name) {
        vars: "site" data => mergedata("main.sites[$(name)]");
        files:
          "${folder}/$(name)/." create => "true", perms => shared("755");
          "${folder}/$(name).conf" create => "true", perms => shared("644"),
            template_method => "mustache", edit_template => "${folder}/vhost.mustache", template_data => @(site);
          "${folder}/$(name)/settings" create => "true", edit_line => port("$(site[port])");
      }
      bundle edit_line port(number) { delete_lines: "port=(?!$(number)$).*"; insert_lines: "port=$(number)"; }
      body perms shared(mode) { mode => "$(mode)"; rxdirs => "false"; }`,
    rivals: {},
    disturb: () => Deno.writeTextFileSync(drifting, "listen 1;\n"),
    isRight: () => Deno.readTextFileSync(drifting) === "server_name www0.example;\nlisten 8000;\n",
  };
}

/** `#` in a title stands for the size. */
export const WORKLOADS = {
  startup: { title: "One report", size: 1, prepare: startUp },
  hosting: { title: "A folder, a template and an edit for each of # web sites", size: 100, prepare: hosting },
  classes: { title: "# guarded promises", size: 20_000, prepare: classes },
  edit: { title: "Delete and replace in # lines", size: 100_000, prepare: edit },
  scan: { title: "Check the modes of # files", size: 100_000, prepare: scan },
  "scan-large": { title: "Check the modes of # files", size: 1_000_000, prepare: scan },
  ...Object.fromEntries(["sha256", "md5"].flatMap((algorithm) => [
    [algorithm, {
      title: `Tripwire on # files, ${algorithm}`,
      size: 20_000,
      prepare: (folder, count) => watchTree(folder, count, algorithm),
    }],
    [`${algorithm}-large`, {
      title: `Tripwire on one file of # MB, ${algorithm}`,
      size: 2000,
      prepare: (folder, megabytes) => watchImage(folder, megabytes, algorithm),
    }],
  ])),
};
