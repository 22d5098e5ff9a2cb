/** A small topic map, with one name that would be markup in every output format. */

export const HOSTILE = `<script>'a'); -- "é" &lt; \\N ]]`;

export function garden(control = "") {
  return `body common control { bundlesequence => { "main", "garden" }; }
body knowledge control { build_directory => "$DIR/out"; ${control} }
bundle agent main { reports: "not for cf-know"; }
bundle knowledge garden {
  vars: "pests" slist => { "Aphid", "Rose beetle" };
  topics:
    any:: "Plants";
    Plants::
      "Rose" comment => "Garden rose", association => pair("is eaten by", "$(pests)", "eats");
      "Tulip";
      \`${HOSTILE}\` association => pair("<b>", "Colours::Rose", "&");
    Colours:: "Rose";
    Insects:: "$(pests)";
  occurrences:
    Rose_beetle::
      "A green beetle]]" represents => { "Definitions" }, representation => "literal";
      "https://example.test/?a=1&b=2" represents => { "Guide", "Pictures" };
      "javascript:alert(1)";
}
bundle knowledge unlisted { topics: "Weed"; }
body association pair(there, whom, back) {
  forward_relation => "$(there)"; backward_relationship => "$(back)"; associates => { "$(whom)" };
}`;
}
