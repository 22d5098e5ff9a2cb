import assert from "node:assert/strict";
import { testCases, withLibrary } from "../support/library_cases.ts";
import { Scratch } from "../support/scratch.ts";

const VARS = String.raw`vars:
  "v[a]" string => "1"; "v[b]" string => "x=y z"; "v[c]" string => "3";
  "t[s][a]" string => "1"; "t[s][b]" string => "2";
  "odd[p.q]" string => "$(const.dollar){PATH}:(x)+"; "odd[e]" string => "";
  "hard[e]" string => "\Ex"; "hard[l]" slist => { "1", "2" }; "hard[u]" string => "$(missing)";
  "hards[s][e]" string => "\Ex"; "hards[s][l]" slist => { "1", "2" }; "hards[s][u]" string => "$(missing)";
  "long[k]" string => "1$(const.n) 2";
  "d" data => '{ "k": "v" }';
  "two" slist => { "x", "y" };
  "accounts[root]" string => "root:again"; "accounts[troth-new]" string => "troth-new:x";`;

/** A row is what the promise says, then the file before and after, with `|` for a line ending and `_` for a space. */
function edits(name, rows, more = {}) {
  const lines = (text) => text.replaceAll("|", "\n").replaceAll("_", " ");
  return {
    name,
    before: String.raw`printf 'x\n$(sys.class)\n' > template; ` +
      rows.map(([, text], i) => `printf %s '${lines(text)}' > f${i}`).join("; "),
    main: `${VARS} files: ${rows.map(([promise], i) => `"$DIR/f${i}" ${promise};`).join("\n")}`,
    look: rows.map((_, i) => `printf ${i}:; tr '\\n ' '|_' < f${i}; echo`).join("; "),
    shows: rows.map(([, , text], i) => `${i}:${text}`).join("\n"),
    ...more,
  };
}

const custom = (name, promise) => `bundle edit_line ${name} { ${promise}; }`;

export const CASES = [
  edits("adding lines", [
    ['edit_line => insert_lines("x")', "a|", "a|x|"],
    ["edit_line => lines_present(@(main.two))", "y|", "y|x|"],
    ['edit_line => append_if_no_line("a.*")', "ab|", "ab|a.*|"],
    ["edit_line => append_if_no_lines(@(main.two))", "", "x|y|"],
    ['edit_line => prepend_if_no_line("x")', "a|b|", "x|a|b|"],
    ['edit_line => insert_before_if_no_line("b.*", "x")', "a|bc|", "a|x|bc|"],
    ['edit_line => contains_literal_string("a$(const.n)b")', "b|a|c|", "b|a|c|a|b|"],
    ['edit_line => insert_file("$DIR/template")', "x|", "x|$(sys.class)|"],
    ['edit_line => expand_template("$DIR/template")', "a|", "a|x|linux|"],
    ['edit_line => insert_lines("x"), edit_defaults => empty', "a|", "x|"],
  ]),
  edits("deleting and changing lines", [
    ['edit_line => delete_lines_matching("a.")', "ab|abc|", "abc|"],
    ['edit_line => converge("MARK", "new MARK")', "old_MARK_here|b|", "b|new_MARK|"],
    ['edit_line => converge_prepend("MARK", "new MARK")', "b|old_MARK|", "new_MARK|b|"],
    ['edit_line => comment_lines_matching("a.*", "#")', "ab|ba|", "#_ab|ba|"],
    ['edit_line => comment_lines_matching(".*a.*", "#")', "ba|#a|", "#_ba|#a|"],
    ['edit_line => comment_lines_containing("a|c", "//")', "ba|b|//a|cb|", "//_ba|b|//a|//_cb|"],
    ['edit_line => uncomment_lines_matching("a.*", "#")', "#_ab|#ac|#_ba|", "ab|ac|#_ba|"],
    ['edit_line => uncomment_lines_containing("a", "#")', "#_ba|#_c|", "ba|#_c|"],
    ['edit_line => regex_replace("a+", "b")', "caac_a|", "cbc_b|"],
    ['edit_line => replace_uncommented_substrings("#", "a", "b")', "cac|#_a|", "cbc|#_a|"],
    ['edit_line => replace_uncommented_substrings("#", "a.", "b")', "a._a._#_a.|ax|", "b_b_#_a.|ax|"],
    ['edit_line => converge("x", @(main.two))', "a|", "a|x|y|"],
    ['edit_line => replace_line_end("ftp", "21/tcp")', "ftp__2121/tcp_x|ftps_990|", "ftp__21/tcp|ftps_990|"],
    [
      'edit_line => append_to_line_end("opt", "-x")',
      "opt_-a|opts_b|opt_-x_-a|",
      "opt_-a_-x|opts_b|opt_-x_-a|",
    ],
    ['edit_line => replace_or_add("a.*", "a+1")', "a0|b|", "a+1|b|"],
    ['edit_line => replace_or_add("a.*", "a+1")', "b|", "b|a+1|"],
  ]),
  edits("a warning about lines leaves them", [['edit_line => warn_lines_matching("a")', "a|", "a|"]], {
    once: true,
    look: "cat f0",
    shows: "a",
  }),
  edits("settings with an equals sign", [
    ['edit_line => set_variable_values("main.v")', "#a=0|__a_=_5|b=q|ab=2|", "#a=0|__a_=1|b=x=y_z|ab=2|c=3|"],
    ['edit_line => set_variable_values("main.d")', "", "k=v|"],
    ['edit_line => set_variable_values("main.odd")', "p.q=old|pxq=1|e=1|", "p.q=${PATH}:(x)+|pxq=1|e=|"],
    ['edit_line => set_variable_values("main.odd")', "z|", "z|e=|p.q=${PATH}:(x)+|"],
    ['edit_line => set_variable_values("main.absent")', "a=2|", "a=2|"],
    ['edit_line => set_variable_values("main.d"), edit_defaults => empty', "k=v|z|", "k=v|"],
    ['edit_line => set_quoted_values("main.v")', 'b=5|a="1"|', 'b="x=y_z"|a="1"|c="3"|'],
    ['edit_line => maintain_key_values("main.v", " = ")', "b=5|_c_=_9|", "b_=_x=y_z|_c_=_3|a_=_1|"],
    ['edit_line => maintain_key_values("main.d", " ")', "kk_1|k_2|", "kk_1|k_v|"],
  ]),
  edits("settings that may be commented out", [
    [
      'edit_line => set_config_values("main.v")',
      "#a_0|__b___5|#c_1|#_c_2|z|",
      "a_1|b_x=y_z|#c_1|#_c_2|c_3|z|",
    ],
    ['edit_line => set_config_values("main.v")', "#a_0|a___1|ab_1|c|", "#a_0|a_1|ab_1|c_3|b_x=y_z|"],
    ['edit_line => set_config_values("main.d")', "", "k_v|"],
    ['edit_line => set_config_values("main.odd")', "pxq_1|e_1|", "pxq_1|e_|"],
    ['edit_line => set_config_values_matching("main.v", "a|b")', "b_5|c_9|", "b_x=y_z|c_9|a_1|"],
    [
      String.raw`edit_line => set_line_based("main.v", " = ", "\s*=\s*", "a|b", "\s*;\s*")`,
      ";a=0|_b=5|c=9|",
      "a_=_1|b_=_x=y_z|c=9|",
    ],
  ]),
  edits("values that are lists, unresolved, or hard to quote", [
    ['edit_line => set_variable_values("main.hard")', "e=0|l=0|u=0|", "e=\\Ex|l=0|u=$(missing)|"],
    ['edit_line => set_quoted_values("main.hard")', "", 'e="\\Ex"|u="$(missing)"|'],
    ['edit_line => maintain_key_values("main.hard", ":")', "e:0|l:0|u:0|", "e:\\Ex|l:0|u:0|"],
    ['edit_line => set_config_values("main.hard")', "e_0|l_0|#u_0|", "e_\\Ex|l_0|#u_0|"],
    ['edit_line => set_config_values_matching("main.hard", ".")', "", "e_\\Ex|"],
    ['edit_line => set_line_based("main.hard", "=", "=", ".", "#")', "e=0|u=0|", "e=\\Ex|u=0|"],
    ['edit_line => set_variable_values_ini("main.hards", "s")', "[s]|e=0|u=0|", "[s]|e=\\Ex|u=0|"],
    ['edit_line => manage_variable_values_ini("main.hards", "s")', "[s]|u_=_0|z=0|", "[s]|u_=_0|e=\\Ex|"],
    ['edit_line => insert_ini_section("s", "main.hard")', "", "[s]|e=\\Ex|"],
    ['edit_line => replace_or_add("e.*", "$(hard[e])")', "e|", "\\Ex|"],
    ['edit_line => replace_line_end("e", "$(hard[e])")', "e_0|", "e_\\Ex|"],
    ['edit_line => append_to_line_end("e", "$(hard[e])")', "e_0|", "e_0_\\Ex|"],
  ]),
  edits("sections of INI files", [
    ['edit_line => set_variable_values_ini("main.t", "s")', "g=1|[o]|a=1|", "g=1|[o]|a=1|[s]|a=1|b=2|"],
    [
      'edit_line => set_variable_values_ini("main.t", "s")',
      "[s]|_b_=_7|z=1|[o]|b=4|",
      "[s]|_b_=_2|z=1|a=1|[o]|b=4|",
    ],
    ['edit_line => set_variable_values_ini("main.t", "s")', "[o]|a=4|[s]|", "[o]|a=4|[s]|a=1|b=2|"],
    ['edit_line => set_variable_values_ini("main.t", "s")', "[s]|[o]|a=4|", "[s]|a=1|b=2|[o]|a=4|"],
    ['edit_line => set_variable_values_ini("main.t", "s")', "", "[s]|a=1|b=2|"],
    [
      'edit_line => manage_variable_values_ini("main.t", "s")',
      "[s]|#x|b=7|z=1|[o]|z=4|",
      "[s]|b=2|a=1|[o]|z=4|",
    ],
    ['edit_line => manage_variable_values_ini("main.t", "s")', "[s]|z=1|", "[s]|a=1|b=2|"],
    [
      'edit_line => manage_variable_values_ini("main.t", "s")',
      "[s]_;c|z=1|[o]_#d|z=4|",
      "[s]_;c|a=1|b=2|[o]_#d|z=4|",
    ],
    ['edit_line => set_variable_values_ini("main.t", "s")', "[s]|#a=5|b_=_2|[o]|", "[s]|a=1|b_=_2|[o]|"],
    ['edit_line => manage_variable_values_ini("main.absent", "s")', "[s]|z=1|", "[s]|z=1|"],
    ['edit_line => insert_ini_section("a.b", "main.d")', "[axb]|k=1|", "[a.b]|k=v|[axb]|k=1|"],
  ]),
  edits("system tables", [
    ['edit_line => set_colon_field("a", "3", "x")', "a::1:2|ab::1|", "a::x:2|ab::1|"],
    ['edit_line => set_user_field("a", "4", "/bin/sh")', "a:x|", "a:x::/bin/sh|"],
    ['edit_line => set_escaped_user_field("a.", "2", "x")', "a.:1|ab:1|", "a.:x|ab:1|"],
    [
      'edit_line => fstab_option_editor("delete", "/t", "ro")',
      "a_/t_x_ro_0_2|b_/t_x_ro,p,ro|",
      "a_/t_x_defaults_0_2|b_/t_x_p|",
    ],
    ['edit_line => append_user_field("g", "4", @(main.two))', "g:x:9:z,a|", "g:x:9:a,x,y,z|"],
    ['edit_line => append_users_starting("main.accounts")', "", "troth-new:x|"],
    ['edit_line => append_groups_starting("main.accounts")', "", "troth-new:x|"],
    [
      'edit_line => fstab_option_editor("append", "/tmp", "noexec")',
      "#t_/tmp_tmpfs_rw_0_0|t_/tmp_tmpfs_rw_0_0|t_/tmp2_tmpfs_rw_0_0|",
      "#t_/tmp_tmpfs_rw_0_0|t_/tmp_tmpfs_rw,noexec_0_0|t_/tmp2_tmpfs_rw_0_0|",
    ],
    ['edit_line => resolvconf("new", "x")', "nameserver_y|search_old|z|", "z|search_new|nameserver_x|"],
    [
      'edit_line => resolvconf_o("new", @(main.two), "rotate")',
      "",
      "search_new|nameserver_x|nameserver_y|options_rotate|",
    ],
  ]),
  edits("empty or odd input is refused, and nothing is lost", [
    ['edit_line => converge("", "x")', "a|", "a|"],
    ['edit_line => comment_lines_containing("", "#")', "a|", "a|"],
    ['edit_line => set_user_field("a", "2", "")', "a:hash|", "a:hash|"],
    ['edit_line => resolvconf("new", "")', "nameserver_x|", "nameserver_x|"],
    ['edit_line => fstab_option_editor("set", "/t", "")', "a_/t_x_ro|", "a_/t_x_ro|"],
    ['edit_line => set_variable_values("main.long")', "k=0|", "k=0|"],
    ['edit_line => insert_ini_section("s", "main.long")', "[s]|k=0|", "[s]|k=0|"],
  ], { once: true }),
  edits("the bodies of edits", [
    ["edit_line => places", "a|b|", "0|a|1|2|b|"],
    ["edit_line => region", "[s]|x|[t]|x|y|", "[s]|x|[t]|y|"],
    ["edit_line => fields", 'a:1|b:1|c="p_q"|d_e_f_rw|', 'a:1,2|b:1::n|c="p_q_r"|d_e_f_ro|'],
    ["edit_line => replacing", "a|b|#c|d-e|", "A|;_b|c|d+e|"],
  ], {
    more: custom(
      "places",
      'insert_lines: "0" location => start; "1" location => after("a"); "2" location => before("b")',
    ) + custom("region", 'delete_lines: "x" select_region => INI_section("t")') + custom(
      "fields",
      `field_edits: "a.*" edit_field => col(":", "2", "2", "append"); "b.*" edit_field => line(":", "4", "n", "set");
       "c.*" edit_field => quoted_var("r", "append"); "d.*" edit_field => fstab_options("ro", "set")`,
    ) + custom(
      "replacing",
      `replace_patterns: "a" replace_with => value("A"); "^(b)" replace_with => comment(";");
       "#(c)" replace_with => uncomment; "(d)-(e)" replace_with => text_between_match1_and_match2("+")`,
    ),
  }),
  edits("backups of edits", [
    ['edit_line => insert_lines("x"), edit_defaults => std_defs', "a|"],
    ['edit_line => insert_lines("x"), edit_defaults => no_backup', "a|"],
    ['edit_line => insert_lines("x"), edit_defaults => backup_timestamp', "a|"],
  ], {
    look: "ls f* | sed 's/_[0-9].*[.]/_DATE./'; cat f0 f1 f2 | xargs",
    shows: "f0\nf1\nf2\nf2_DATE.cf-before-edit\na x a x a x",
  }),
  {
    name: "XML",
    before: `: > a; for f in b c d; do echo '<r><e/></r>' > $f; done`,
    main: `files:
      "$DIR/a" edit_xml => xml_insert_tree_nopath("<r/>");
      "$DIR/b" edit_xml => xml_insert_tree("<n/>", "/r/e");
      "$DIR/c" edit_xml => xml_set_value("text", "/r/e");
      "$DIR/d" edit_xml => xml_set_attribute("k", "v", "/r/e");`,
    look: "tail -qn1 a b c d",
    shows: `<r/>\n<r><e><n/></e></r>\n<r><e>text</e></r>\n<r><e k="v"/></r>`,
  },
];

testCases(import.meta, CASES);

Deno.test("library: where arrays outlast a call, one file's settings do not steer the next file's", () => {
  using scratch = new Scratch();
  scratch.write("first", "a=0\nb=0\nc=0\n");
  scratch.write("second", "b=0\n");
  const policy = `bundle agent main {
    vars: "one" data => '{ "a": "1", "b": "1", "c": "1" }'; "two[a]" string => "2"; "two[b]" slist => { "x", "y" };
    files: "$DIR/first" edit_line => set_variable_values("main.one");
      "$DIR/second" edit_line => set_variable_values("main.two"); }`;
  scratch.run(withLibrary(scratch, policy), { compatibility: "3.27" });
  assert.deepEqual([scratch.read("first"), scratch.read("second")], ["a=1\nb=1\nc=1\n", "b=0\na=2\n"]);
});
