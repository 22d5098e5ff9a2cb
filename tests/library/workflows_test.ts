import { MOCK_SYSTEMCTL, testCases } from "../support/library_cases.ts";

const loading = (file) => `body file control { inputs => { "$(sys.libdir)/${file}" }; }`;
const calls = (...bundles) =>
  `methods: ${bundles.map((call, i) => `"${i}" usebundle => ${call};`).join(" ")}`;

export const CASES = [
  {
    name: "results of tests, as TAP and JUnit",
    main: calls(
      'testing_ok("any", "a", "TAP")',
      'testing_ok_if("nothing", "<b>", "e", "t", "")',
      'testing_skip("s", "c", "")',
      'testing_todo("t", "d", "")',
      'testing_tap_report("$DIR/tap")',
      'testing_junit_report("$DIR/xml")',
      'testing_generic_report("TAP", "$DIR/again")',
    ),
    look: "cat tap; cmp tap again; grep -o 'tests=.*failures=...' xml; grep nothing xml",
    shows: `1..4\nok 1 a\nnot ok 2 <b>\nok 3 c # SKIP\nok 4 d # TODO\ntests="4" failures="1"
      <testcase name="nothing_failed"><failure message="e">&lt;b&gt;t</failure></testcase>`,
  },
  {
    name: "TAP is printed at the start of a line",
    main: calls("testing_usage_example", 'testing_tap_bailout("why")'),
    look: "grep -E '^(ok|not|1[.]|Bail)' output | cut -c1-9",
    shows: "ok the cl\nnot ok an\nok # SKIP\nok # TODO\n1..4\nBail out!",
  },
  {
    name: "an event waits until it is handled",
    define: ["DEBUG"],
    more: loading("event.cf"),
    main: `vars: "tags" slist => { "k=v" };
      ${
      calls(
        'event_register("p", "other", "a b", "5", @(main.tags))',
        "event_usage_example",
        'event_handle("p", "other")',
      )
    }
      reports: "waits" if => "event_p_other_a_b"; "not cancelled" if => "event_example_install_editor";`,
    shows: "event_install_handler: event_example_install_editor\nwaits",
  },
  {
    name: "features are turned on and off",
    define: ["bar", "feature_set_2k_a_b", "feature_set_0_never"],
    more: loading("feature.cf"),
    main: `methods: "feature_test"; reports: "on" if => "xyz.a_b"; "off" if => "!bar.!never";`,
    shows: "on\noff",
  },
  {
    name: "tagged variables are collected",
    main: `vars: "a" data => '{"x":1}', meta => { "t" }; "b" data => '{"y":2}', meta => { "t" };
      ${calls('collect_vars("all", "t", "true")')} reports: "$(collect_vars.all_str)";`,
    shows: '{"x":1,"y":2}',
  },
  {
    name: "git",
    more: loading("vcs.cf"),
    before: "mkdir r; echo 1 > r/f; touch r/stray",
    main: calls(
      'git_init("$DIR/r")',
      'git("$DIR/r", "config", "user.name A")',
      'git("$DIR/r", "config", "user.email a@example.org")',
      'git_add("$DIR/r", "f")',
      `git_commit("$DIR/r", "it's done")`,
      'git_checkout_new_branch("$DIR/r", "one")',
      'git_checkout_new_branch("$DIR/r", "two")',
      'git_checkout("$DIR/r", "one")',
      'git_stash_and_clean("$DIR/r")',
    ),
    look:
      "ls r; git -C r branch --show-current; git -C r log --format=%s; git -C r stash pop >/dev/null; ls r",
    shows: "f\none\nit's done\nf\nstray",
  },
  {
    name: "git stages several names, commits only those, and checks out a tag",
    more: loading("vcs.cf"),
    before: `git init -q r; cd r; git config user.name A; git config user.email a@example.org
      echo 1 > f; git add f; git commit -qm first; git tag v1; echo 2 > f; touch a 'b c'`,
    main: calls(
      `git_add("$DIR/r", "a 'b c'")`,
      'git_commit("$DIR/r", "second")',
      'git_checkout("$DIR/r", "v1")',
    ),
    look: "cd r; git show --name-only --format=%s @{-1}; git describe --tags; git status --short",
    shows: "second\na\nb c\nv1\nM f",
  },
  {
    name: "a configuration is put in place only if it is valid",
    isolated: true,
    define: ["systemd"],
    before: `${MOCK_SYSTEMCTL}; echo 'v={{v}}' > t; echo old > bad`,
    main: `vars: "d" data => '{"v":1}'; ${
      calls(
        'service_config("web", "$DIR/t", "$DIR/good", "/bin/grep -q v=1", @(main.d), "$DIR/none")',
        'validate_config_and_restart_service("$DIR/t", "/bin/false", "$DIR/bad", "db", "$DIR/none")',
      )
    }`,
    look: "cat good bad log",
    shows: "'$DIR/t' was rejected; see '$DIR/t-validation.log'\nv=1\nold\nrestart web",
  },
].map((item) => ({ ...item, once: true, differs: "its expectations are for Troth's agent" }));

testCases(import.meta, CASES);
