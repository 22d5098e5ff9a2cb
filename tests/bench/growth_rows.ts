/**
 * The rows of the growth table. Each is the inside of a bundle that has `n`, the numbers from 1 to the row's size,
 * and a folder `$(dir)` with these files of as many entries: `lines`, `table`, `data.json`, `data.yaml`, `data.xml`.
 */

const BODIES = String.raw`
  body edit_defaults any_size { max_file_size => "0"; edit_backup => "false"; }
  body depth_search everywhere { depth => "inf"; }
  body perms private { mode => "600"; rxdirs => "false"; }
  body classes lasting(name) { promise_kept => { "$(name)" }; persist_time => "5"; }
  bundle agent take(name, all) { vars: "one" string => nth(all, "$(name)"); }
  bundle agent nothing(name) { }`;

const RECORDS = '"records" data => readjson("$(dir)/data.json");';
const ARRAY = '"array[$(n)][a]" string => "x"; "array[$(n)][b]" string => "y";';
const MANY_FILES = '"$(dir)/tree/$(n)" content => "$(n)";';

function row(promises, { size = 1000, rest = "", ...options } = {}) {
  return { promises, size, rest: BODIES + rest, flags: ["-K"], ...options };
}

/** For what could change the machine. */
function rehearsed(promises, options) {
  return row(promises, { flags: ["-Kn"], ...options });
}

function edit(promises, { rest = "", file = "table", by = "edit_line", size = 10_000 } = {}) {
  return row(`files: "$(dir)/${file}" ${by} => change, edit_defaults => any_size;`, {
    size,
    rest: `bundle ${by} change { ${promises} } ${rest}`,
  });
}

function xmlEdit(promises) {
  return edit(promises, { file: "data.xml", by: "edit_xml", size: 1000 });
}

/** Each call is made once for each number. */
function eachOf(calls, { before = "", ...options } = {}) {
  const promises = calls.map((call, i) => `"v${i}[$(n)]" ${call};`);
  return row(`vars: ${before} ${promises.join("\n")}`, options);
}

/** Each call is made once, on something that grows. */
function onceEach(calls, { before = "", size = 3000 } = {}) {
  return row(`vars: ${before} ${calls.map((call, i) => `"v${i}" ${call};`).join("\n")}`, { size });
}

const strings = (...calls) => calls.map((call) => `string => ${call}`);
const lists = (...calls) => calls.map((call) => `slist => ${call}`);
const data = (...calls) => calls.map((call) => `data => ${call}`);

const PROMISE_ROWS = {
  vars: row(`vars: ${ARRAY}`),
  "meta, defaults": row('meta: "m[$(n)]" string => "x"; defaults: "d[$(n)]" string => "x";'),
  classes: row('classes: "c$(n)" expression => "any.!d$(n)";'),
  "classes, local beside bodies": row(
    'classes: "c$(n)"; methods: "$(n)" usebundle => nothing("$(n)"), action => guarded;',
    { rest: 'body action guarded { linux:: ifelapsed => "0"; }' },
  ),
  "classes, persistent": row('classes: "c$(n)" expression => "any", persistence => "5";'),
  "outcomes, persistent": row('methods: "$(n)" usebundle => nothing("$(n)"), classes => lasting("c$(n)");'),
  reports: row('reports: "$(n)";'),
  "reports, with locks": row('reports: "$(n)";', { flags: [] }),
  "reports, with handles": row('reports: "$(n)" handle => "h$(n)"; "after $(n)" depends_on => { "h$(n)" };'),
  "methods, with a container": row(
    `vars: ${RECORDS} methods: "$(n)" usebundle => take("u$(n)", @(records));`,
  ),
  "methods, with a list and locks": row('methods: "$(n)" usebundle => take("$(n)", @(n));', { flags: [] }),
  "vars, sensitive": row('vars: "s[$(n)]" string => "secret-$(n)", sensitive => "true"; reports: "$(n)";'),
  commands: row('commands: "/bin/true $(n)";', { size: 30 }),
  "files, content": row(`files: ${MANY_FILES}`, { size: 300 }),
  "files, in a dry run": rehearsed(`files: ${MANY_FILES}`, { size: 300 }),
  "files, templates": row(
    `vars: ${ARRAY} files: "$(dir)/t$(n)" template_method => "inline_mustache", edit_template_string => "{{vars.main.dir}}";`,
    { size: 300 },
  ),
  "files, search, copy, tripwire": row(
    `files: ${MANY_FILES} "$(dir)/tree/.*" perms => private; "$(dir)/tree" depth_search => everywhere, changes => all;
     "$(dir)/copy" depth_search => everywhere, copy_from => tree;`,
    {
      size: 300,
      rest: `body changes all { hash => "sha256"; report_changes => "all"; update_hashes => "true"; }
        body copy_from tree { source => "$(main.dir)/tree"; purge => "true"; }`,
    },
  ),
  "insert_lines, a file": edit('insert_lines: "$(main.dir)/lines" insert_type => "file";'),
  "insert_lines, a list": edit('insert_lines: "new $(main.n)";', { size: 1000 }),
  "delete_lines, by prefixes": edit('delete_lines: ".*" delete_select => unlisted;', {
    rest: "body delete_select unlisted { delete_if_not_startwith_from_list => { @(main.n) }; }",
  }),
  field_edits: edit('field_edits: ".*" edit_field => second;', {
    rest: 'body edit_field second { field_separator => ":"; select_field => "2"; field_value => "y"; }',
  }),
  replace_patterns: edit('replace_patterns: ":x:" replace_with => other;', {
    rest: 'body replace_with other { replace_value => ":y:"; }',
  }),
  "edit_xml, text and attributes": xmlEdit(
    `set_text: "y" select_xpath => "/all/one[@id='7']";
     set_attribute: "a" attribute_value => "b", select_xpath => "/all/one[@id='8']";`,
  ),
  "edit_xml, trees": xmlEdit(
    `insert_tree: "<new/>" select_xpath => "/all"; delete_tree: '<one id="7">x</one>' select_xpath => "/all";`,
  ),
  processes: rehearsed('processes: "^no-such-process-$(n)$" restart_class => "absent";', { size: 100 }),
  services: rehearsed('services: "s$(n)" service_policy => "start", service_method => idle("$(n)");', {
    rest: 'body service_method idle(name) { service_bundle => nothing("$(name)"); }',
  }),
  users: rehearsed('users: "nobody-$(n)" policy => "absent";', { size: 300 }),
  storage: rehearsed('storage: "$(dir)" volume => roomy, comment => "$(n)";', {
    size: 300,
    rest: 'body volume roomy { freespace => "1k"; }',
  }),
  packages: rehearsed('packages: "$(n)" policy => "present", package_module => listed;', {
    size: 30,
    rest: `body package_module listed {
      interpreter => "/bin/sh"; module_path => "$(main.dir)/packages.sh";
      query_installed_ifelapsed => "60"; query_updates_ifelapsed => "60"; }`,
  }),
  "a custom type": row('idle: "$(n)";', {
    size: 300,
    rest: 'promise agent idle { interpreter => "/bin/sh"; path => "$(main.dir)/idle.sh"; }',
  }),
};

const FUNCTION_ROWS = {
  "accounts, system, time": eachOf(
    strings('getuid("root")', 'getenv("V$(n)", 9)', 'strftime("gmtime", "%F", "$(n)")'),
  ),
  "addresses, versions": eachOf(
    strings('isipinsubnet("10.0.0.0/8", "10.0.0.1")', 'cf_version_after("3.$(n)")'),
  ),
  "class queries": row(
    'classes: "c$(n)"; vars: "all" slist => classesmatching("c.*"); "v[$(n)]" slist => getclassmetatags("c$(n)");',
  ),
  "variable queries": eachOf(strings('isvariable("array[$(n)][a]")', 'type("n")'), {
    before: `${ARRAY} "all" slist => variablesmatching("default:main.array.*");`,
  }),
  "bundle queries": onceEach([
    ...strings('length(bundlestate("main"))', "length(datastate())"),
    ...lists('bundlesmatching(".*")'),
  ]),
  commands: eachOf(strings('execresult("/bin/echo $(n)", "noshell")'), { size: 30 }),
  "arrays, by row": eachOf([...lists('getindices("array[$(n)]")', 'getvalues("array[$(n)]")')], {
    before: ARRAY,
  }),
  "arrays, whole": onceEach([...lists("getindices(array)"), ...data("mergedata(array)")], { before: ARRAY }),
  "containers, by row": eachOf([...data('mergedata("records[u$(n)]")'), ...strings("length(records)")], {
    before: RECORDS,
  }),
  "containers, whole": onceEach(
    [
      ...data("mergedata(records, records)", "data_expand(records)"),
      ...strings("storejson(records)"),
      ...lists("getvalues(records)"),
    ],
    { before: RECORDS },
  ),
  "data formats": onceEach(
    data('readjson("$(dir)/data.json")', 'readyaml("$(dir)/data.yaml")', 'readcsv("$(dir)/lines")'),
  ),
  "file contents": onceEach(
    strings('readfile("$(dir)/table")', 'countlinesmatching(".*7:.*", "$(dir)/table")'),
    { size: 10_000 },
  ),
  "file status and tests": eachOf(
    strings('filestat("$(dir)/$(n)", "basename")', 'fileexists("$(dir)/$(n)")'),
  ),
  "format, strings": eachOf(
    strings('format("%05d", "$(n)")', 'string_upcase(concat("a", canonify("-$(n)")))'),
  ),
  "long strings": onceEach(
    [
      ...strings(
        'string_reverse("$(text)")',
        'string_replace("$(text)", "1", "ab")',
        'regex_replace("$(text)", "1", "ab", "g")',
        'hash("$(text)", "md5")',
      ),
      ...lists('splitstring("$(text)", " ", inf)'),
    ],
    { before: '"text" string => join(" ", n);', size: 10_000 },
  ),
  hashes: eachOf(strings('hash("$(n)", "sha256")', 'hash_to_int(0, 9, "$(n)")')),
  "lists, by item": eachOf(strings('nth(n, "$(n)")', "length(n)")),
  "lists, whole": onceEach(
    lists(
      "unique(n)",
      "difference(n, n)",
      "intersection(n, n)",
      'grep("1.*", n)',
      "reverse(n)",
      'shuffle(n, "seed")',
    ),
    { size: 10_000 },
  ),
  "sorting, numbers": onceEach([
    ...lists('sort(n, "int")', 'sort(n, "lex")'),
    ...strings('max(n, "real")', "variance(n)"),
  ], { size: 10_000 }),
  logic: eachOf(
    strings('ifelse(strcmp("$(n)", "7"), "a", or("x$(n)", not("any")), "b", "c")', 'eval("$(n) + 1")'),
  ),
  mapping: onceEach(
    [
      ...lists('maplist("<$(this)>", n)', 'maparray("$(this.k)", records)'),
      ...strings('string_mustache("{{#-top-}}{{@}}{{/-top-}}", records)'),
    ],
    { before: RECORDS },
  ),
  paths: eachOf([...strings('dirname("/a/$(n)/b")'), ...lists('findfiles("$(dir)/$(n).*")')], { size: 300 }),
  processes: eachOf(strings('processexists("no-such-process-$(n)")'), { size: 100 }),
  regexes: eachOf([...strings('regcmp("$(n).*", "77")'), ...data('data_regextract("(.)(.*)", "$(n)")')]),
  tables: onceEach([
    ...strings('readstringarray("rows", "$(dir)/table", "", ":", inf, inf)'),
    ...data('data_readstringarray("$(dir)/table", "", ":", inf, inf)'),
  ]),
};

export const GROWTH_ROWS = {
  ...PROMISE_ROWS,
  ...Object.fromEntries(Object.entries(FUNCTION_ROWS).map(([name, row]) => [`functions: ${name}`, row])),
};
