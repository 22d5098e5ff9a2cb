import assert from "node:assert/strict";
import { reportsOf } from "../../tests/support/scratch.ts";

const TEMPLATES = {
  "{{vars.site.name}} {{vars.site.row[a]}} {{vars.other:part.size}}": "www b 3",
  "{{#vars.site}}{{name}}{{#ports}} {{.}}{{/ports}}{{/vars.site}}": "www 80 443",
  "{{#vars.other:part}}{{@}}={{.}}{{/vars.other:part}} {{$vars.other:part}}": 'size=3 {"size":"3"}',
  "{{#vars}}{{#other:part}}{{$.}}{{/other:part}}{{/vars}} {{-top-.vars.site.name}}": '{"size":"3"} www',
  "[{{vars.default:site.name}}{{vars.match.0}}{{vars.site.none}}{{#vars.empty}}x{{/vars.empty}}]": "[]",
  "{{^vars.site}}a{{/vars.site}}{{^vars.none}}b{{/vars.none}}": "b",
  "{{classes.any}} {{classes.local}} {{classes.other:far}} [{{classes.far}}{{classes.other:local}}]":
    "true true true []",
  "{{#-top-}}{{@}};{{/-top-}}": "classes;vars;",
};

Deno.test("lazyDatastate: a template sees what it would see in the whole of datastate()", () => {
  const promises = Object.keys(TEMPLATES).flatMap((template, i) =>
    ["", ", datastate()"].map((data) =>
      `"${i}${data} $(with)" with => string_mustache("${template}"${data});`
    )
  );
  const reports = reportsOf(`
    bundle common site { vars: "name" string => "www"; "row[a]" string => "b"; "ports" ilist => { 80, 443 }; }
    bundle common empty { }
    bundle agent main { classes: "local" expression => regcmp("(.)", "x"); reports: ${promises.join("\n")} }
    body file control { namespace => "other"; }
    bundle common part { vars: "size" int => "3"; classes: "far"; }`);
  assert.deepEqual(
    reports,
    Object.values(TEMPLATES).flatMap((text, i) => [`${i} ${text}`, `${i}, datastate() ${text}`]),
  );
});
