import assert from "node:assert/strict";
import { editedOnce, repaired } from "../../../tests/support/editing.ts";

const HEADER = '<?xml version="1.0"?>\n';
const SAMPLE = '<r a="1"><b>t</b><c x="1"><d/></c></r>';
const MARK_ROOT = `set_attribute: "n" attribute_value => "1", select_xpath => "/*";`;

Deno.test("edit_xml: each promise type makes its repair once", () => {
  for (
    const [promise, root] of [
      [`insert_tree: '<c x="2"/>' select_xpath => "/r";`, '<r a="1"><b>t</b><c x="1"><d/></c><c x="2"/></r>'],
      [`delete_tree: "<c/>" select_xpath => "/r";`, '<r a="1"><b>t</b></r>'],
      [
        `set_attribute: "x" attribute_value => "<", select_xpath => "//c";`,
        '<r a="1"><b>t</b><c x="&lt;"><d/></c></r>',
      ],
      [`delete_attribute: "a" select_xpath => "/r";`, '<r><b>t</b><c x="1"><d/></c></r>'],
      [`set_text: "&" select_xpath => "//c";`, '<r a="1"><b>t</b><c x="1">&amp;<d/></c></r>'],
      [`insert_text: "u" select_xpath => "//b";`, '<r a="1"><b>tu</b><c x="1"><d/></c></r>'],
      [`delete_text: "t" select_xpath => "//b";`, '<r a="1"><b></b><c x="1"><d/></c></r>'],
      [
        `build_xpath: "/r/c[@x='1']/e[@y = z | f='g']";`,
        '<r a="1"><b>t</b><c x="1"><d/><e y="z"><f>g</f></e></c></r>',
      ],
      [`set_text: "v" build_xpath => "/r/b/e";`, '<r a="1"><b>t<e>v</e></b><c x="1"><d/></c></r>'],
    ]
  ) assert.equal(repaired(SAMPLE, promise), `${HEADER}${root}\n`);
});

Deno.test("edit_xml: fills an empty file", () => {
  assert.equal(repaired("", `insert_tree: "<a><b/></a>";`), `${HEADER}<a><b/></a>\n`);
  assert.equal(repaired("", `build_xpath: "/a/b";`), `${HEADER}<a><b/></a>\n`);
});

Deno.test("edit_xml: keeps the encoding, line endings, comments and entities", () => {
  const latin1 =
    '<?xml version="1.0" encoding="ISO-8859-1"?>\r\n<!-- \xe9 -->\r\n<r>\xe9&#8364;<![CDATA[<]]></r>\r\n';
  assert.equal(repaired(latin1, MARK_ROOT), latin1.replace("<r>", '<r n="1">'));
  const entities = `\xef\xbb\xbf${HEADER}<!DOCTYPE r [<!ENTITY e "v">]>\n<r>&e;&amp;e;</r>\n`;
  assert.equal(repaired(entities, MARK_ROOT), entities.replace("<r>", '<r n="1">'));
  assert.equal(repaired("<r>\xc3\xa9</r>", MARK_ROOT), `${HEADER}<r n="1">&#xE9;</r>\n`);
});

Deno.test("edit_xml: leaves the file alone when it is kept or cannot be edited safely", () => {
  for (
    const [original, promise, message] of [
      [SAMPLE, `insert_tree: "<c><d/></c>" select_xpath => "/r";`, /^$/],
      ["<r>\n<a></r>", MARK_ROOT, /Unable to load XML document '\/file': line 2/],
      ["<r>\xe9</r>", MARK_ROOT, /it is not UTF-8/],
      ['<?xml version="1.0" encoding="EUC-JP"?><r/>', MARK_ROOT, /EUC-JP is not supported/],
      [SAMPLE, `set_text: "x" select_xpath => "/r/*";`, /returns 2 edit nodes/],
      [SAMPLE, `set_text: "x" select_xpath => "/R";`, /No node selected/],
      [SAMPLE, `set_text: "x" select_xpath => "/r[";`, /Unable to evaluate XPath/],
      [
        SAMPLE,
        `set_attribute: "a b" attribute_value => "1", select_xpath => "/r";`,
        /no name for an XML attribute/,
      ],
      [SAMPLE, `insert_tree: "<a" select_xpath => "/r";`, /Failed to parse the tree/],
      [SAMPLE, `build_xpath: "/r/b[2]";`, /cannot be built/],
      [SAMPLE, `build_xpath: "/other/b";`, /another root/],
      ["<r><k>1</k><k>2</k></r>", `delete_tree: "<k/>" select_xpath => "/r";`, /2 elements match/],
    ]
  ) {
    const { content, output } = editedOnce(original, promise);
    assert.equal(content, original);
    assert.match(output, message);
  }
});
