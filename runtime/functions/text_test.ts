import assert from "node:assert/strict";
import { assertCalls } from "../../tests/support/calls.ts";
import { Scratch } from "../../tests/support/scratch.ts";
import { calculate } from "./arithmetic.ts";
import { splaySlot } from "./hashes.ts";
import { strftime } from "./strftime.ts";

Deno.test("format: flags, collections and missing values", () => {
  using scratch = new Scratch();
  const { output } = assertCalls(scratch, [
    ['format("%05s|%.2s|%#x|%#o|% d|%x", "a", "abc", 255, 8, 1, "-1")', "    a|ab|0xff|010| 1|ffffffff"],
    ['format("%d %d %f", "x", "1.9", "x")', "0 1 0.000000"],
    ['format("%e", 1)', "(unhandled format)"],
    ['format("%S %S", list, data)', '{ "a", "b" } {"a":2,"b":1.5}'],
    ['format("%s %s", "a")', undefined],
    ['concat("@(list)", reverse(list))', "@(list)ba"],
  ], { vars: `"list" slist => { "a", "b" }; "data" data => '{"b": 1.5, "a": 2}';` });
  assert.match(output, /no value is left for '%s'/);
});

Deno.test("regexes: groups, replacements, empty matches and bad patterns", () => {
  using scratch = new Scratch();
  const { variable, output } = assertCalls(scratch, [
    ['regextract("b(x)?(c)", "abcd", "found")', true],
    ['data_regextract("z", "abc")', undefined],
    ['regex_replace("abc", "x*", "-", "g")', "-a-b-c-"],
    ['regex_replace("a$(const.n)b", "^b", "-", "")', "a\nb"],
    ['regex_replace("a$(const.n)b", "^b", "-", "m")', "a\n-"],
    ['regex_replace("abc", "(b)", "\\1\\$1", "")', "ab$1c"],
    [`regex_replace("abc", "(b)(x)?", "$\`$+$'$7", "")`, "aabcc"],
    ['regex_replace("abc", "b", "$&", "T")', "a$&c"],
    ['escape("a-b /")', "a\\-b\\ \\/"],
    ['splitstring("", ":", 5)', []],
    ['splitstring("abc", "", 5)', ["abc"]],
    ['string_split("", ":", 5)', [""]],
    ['not(regcmp("(", "("))', true],
  ]);
  assert.deepEqual([0, 1, 2].map((i) => variable(`found[${i}]`)), ["bc", "", "c"]);
  assert.match(output, /Regular expression error: missing \)/);
});

Deno.test("comparisons and ifelse: suffixes and unresolved variables", () => {
  using scratch = new Scratch();
  assertCalls(scratch, [
    ['isgreaterthan("1G", "2M")', true],
    ['ifelse("any", "a", "$(missing)")', "a"],
    ['ifelse("$(missing)", "a", "b")', "b"],
    ['ifelse("any", "a", "any", "$(missing)", "b")', undefined],
  ]);
});

Deno.test("calculate: ranks operators as 3.21 does", () => {
  const values = {
    "2+3*4^2": 146,
    "2^3^2": 64,
    "20 < 3+30": 30,
    "7%4.5": 3,
    "2 - -2": 4,
    "1.5K": 1500,
    "1 2": 1,
    "": 0,
  };
  for (const [expression, value] of Object.entries(values)) {
    assert.equal(calculate(expression), value, expression);
  }
  for (const bad of ["x", "+ 1", "(1", "(".repeat(1000)]) {
    assert.throws(() => calculate(bad), /expected|no constant|limit/);
  }
});

Deno.test("strftime: agrees with date(1) around the turns of years", () => {
  const template =
    "%a %A %b %B %c %C %d %D %e %F %g %G %H %I %j %k %l %m %M %p %P %r %R %S %T %u %U %V %w %W %y %-d %_m %^a %z";
  const times = [0, 1104537600, 1230508800, 1609459199, 1735603200];
  for (const time of times) {
    const { stdout } = new Deno.Command("date", {
      args: ["-ud", `@${time}`, `+${template}`],
      env: { LC_ALL: "C" },
    }).outputSync();
    assert.equal(`${strftime(template, time, false)}\n`, new TextDecoder().decode(stdout));
  }
});

Deno.test("on: counts months and days from 1 under --compat 3.0", () => {
  using scratch = new Scratch();
  const call = 'strftime("localtime", "%F", on(2000, 1, 1, 0, 0, 0))';
  assertCalls(scratch, [[call, "2000-02-02"]]);
  assertCalls(scratch, [[call, "2000-01-01"]], { compatibility: "3.0" });
});

Deno.test("splaySlot: is 3.21's, and every slot is used", () => {
  assert.equal(splaySlot("s1", "hourly"), "Min20_25");
  const names = Array.from({ length: 5000 }, (_, i) => `host${i}`);
  assert.equal(new Set(names.map((name) => splaySlot(name, "daily"))).size, 288);
});

Deno.test("a call that can never work ends the run, unless a guard keeps it from being met", () => {
  using scratch = new Scratch();
  const run = (guard, call) =>
    scratch.run(`bundle agent main { vars: ${guard}:: "v" string => ${call}; reports: "ran"; }`);
  const causes = {
    'ifelse("any", "a")': /odd number/,
    'fileexists("C:/a")': /not an absolute path/,
    "classmatch()": /needs a regex/,
  };
  for (const [call, cause] of Object.entries(causes)) {
    const { output, reports } = run("any", call);
    assert.match(output, cause);
    assert.deepEqual(reports, []);
    assert.deepEqual(run("windows", call).reports, ["ran"]);
  }
});

Deno.test("a path from a variable need not be absolute, and a surplus argument is only warned of", () => {
  using scratch = new Scratch();
  const { output } = assertCalls(scratch, [['isdir("$(here)")', true], ['basename("a.b", ".b", "x")', "a"]], {
    vars: '"here" string => ".";',
  });
  assert.match(output, /basename\(\) ignores argument 3/);
});
