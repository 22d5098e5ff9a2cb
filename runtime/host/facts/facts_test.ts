import assert from "node:assert/strict";
import { selectJson } from "../../base/json.ts";
import { workDirectories } from "../directories.ts";
import { discoverFacts } from "./discover.ts";
import { discoverDistribution } from "./distribution.ts";
import { FactCollector } from "./facts.ts";
import { discoverHostNames } from "./host_names.ts";
import { discoverInterfaces } from "./interfaces.ts";
import { discoverRouting } from "./routing.ts";
import { timeClasses } from "./time.ts";

function plain({ classes, variables }) {
  const read = (value) => typeof value === "function" ? value() : value;
  return {
    classes: classes.map(({ name }) => name).sort(),
    sys: Object.fromEntries(variables.map(({ name, value }) => [name, read(value)])),
  };
}

function collect(discover) {
  const found = new FactCollector();
  discover(found);
  return plain(found.facts());
}

const DISTRIBUTIONS = [
  [
    { "os-release": 'ID=ubuntu\nVERSION_ID="22.04"', debian_version: "bookworm/sid\n" },
    "ubuntu_22 Ubuntu 22: debian debian_bookworm ubuntu ubuntu_22 ubuntu_22_04",
  ],
  [
    { "os-release": "ID=debian", debian_version: "trixie/sid\n" },
    "debian_trixie Debian Unknown: debian debian_trixie",
  ],
  [
    {
      "os-release": "ID=rhel\nVERSION_ID=8.6",
      "redhat-release": "Red Hat Enterprise Linux release 8.6 (Ootpa)",
    },
    "redhat_8 RHEL 8: redhat redhat_8 redhat_8_6 rhel rhel_8 rhel_8_6",
  ],
  [
    { "os-release": "ID=centos\nVERSION_ID=7", "redhat-release": "CentOS Linux release 7.9.2009 (Core)" },
    "centos_7 CentOS 7: centos centos_7 centos_7_9 redhat",
  ],
  [
    { "os-release": "ID=rocky\nVERSION_ID=9.2", "redhat-release": "Rocky Linux release 9.2" },
    "rocky_9 RHEL 9: redhat rocky rocky_9 rocky_9_2",
  ],
  [
    { "os-release": "ID=sles\nVERSION_ID=15.4" },
    "sles_15 SUSE 15: sles sles_15 sles_15_4 suse suse_15 suse_15_4",
  ],
  [
    { "os-release": "ID=sles_sap\nVERSION_ID=15.6" },
    "sles_sap_15 SUSE 15: sles sles_sap sles_sap_15 sles_sap_15_6 suse suse_15 suse_15_6",
  ],
  [
    { "os-release": "ID=sle-micro\nVERSION_ID=5.5" },
    "sle_micro_5 Unknown 5: sle sle_micro sle_micro_5 sle_micro_5_5",
  ],
  [{ "os-release": "ID=arch", "arch-release": "" }, "archlinux Unknown Unknown: arch archlinux"],
];

for (const [files, expected] of DISTRIBUTIONS) {
  Deno.test(`discoverDistribution: ${expected.split(" ")[0]}`, () => {
    const { classes, sys } = collect((found) =>
      discoverDistribution(found, (path) => files[path.slice(5)], "root")
    );
    assert.equal(
      `${sys.flavor} ${sys.os_name_human} ${sys.os_version_major}: ${classes.join(" ")}`,
      expected,
    );
  });
}

Deno.test("discoverHostNames: the resolver qualifies a short name", () => {
  const names = { canonical: "web-1.example.org", aliases: ["www"] };
  assert.deepEqual(collect((found) => discoverHostNames(found, "Web-1", names)), {
    classes: ["example_org", "org", "web_1", "web_1_example_org", "www"],
    sys: { host: "web-1", uqhost: "web-1", fqhost: "web-1.example.org", domain: "example.org" },
  });
});

Deno.test("discoverInterfaces: only an interface that is up gives address classes", () => {
  const { classes, sys } = collect((found) =>
    discoverInterfaces(found, {
      devices: [{ name: "v-0", mac: "02:00:00:00:00:01" }],
      addresses: [
        { label: "v-0", address: "10.1.2.3", flags: ["up"] },
        { label: "spare", address: "10.7.7.7", flags: [] },
      ],
    })
  );
  assert.equal(
    classes.join(" "),
    "10_1_2_3 ipv4_10 ipv4_10_1 ipv4_10_1_2 ipv4_10_1_2_3 mac_02_00_00_00_00_01 net_iface_spare net_iface_v_0",
  );
  assert.deepEqual([sys.ipv4, sys["ipv4_2[v_0]"], sys.interfaces], ["10.1.2.3", "10.1", ["v-0", "spare"]]);
});

Deno.test("discoverInterfaces: an interface goes by its first address", () => {
  const addresses = ["10.1.2.3", "10.9.9.9"].map((address) => ({ label: "e", address, flags: ["up"] }));
  const { classes, sys } = collect((found) => discoverInterfaces(found, { devices: [], addresses }));
  assert.deepEqual([sys["ipv4[e]"], sys["ipv4_2[e]"], sys["ip2iface[10.9.9.9]"]], ["10.1.2.3", "10.1", "e"]);
  assert.ok(classes.includes("ipv4_10_9_9_9"));
});

Deno.test("discoverRouting: the default gateway is the one with the lowest metric", () => {
  const net = Deno.makeTempDirSync();
  const route = (gateway, metric) => `eth0\t00000000\t${gateway}\t0003\t0\t0\t${metric}\t00000000\t0\t0\t0\n`;
  Deno.writeTextFileSync(`${net}/route`, "Iface\n" + route("0100000A", 600) + route("FE01A8C0", 100));
  Deno.writeTextFileSync(`${net}/dev`, "Inter-\n face\n  eth0:1234 5 0 0 0 0 0 0 99 1 0 0 0 0 0 0\n");
  const { classes, sys } = collect((found) => discoverRouting(found, net));
  Deno.removeSync(net, { recursive: true });
  assert.deepEqual(classes, ["ipv4_gw_10_0_0_1", "ipv4_gw_192_168_1_254"]);
  assert.equal(sys.inet.get("default_gateway"), "192.168.1.254");
  assert.equal(selectJson(sys.interfaces_data, ["eth0", "transmit_bytes"]), "99");
});

Deno.test("timeClasses: name the moment in local time and in GMT", () => {
  const names = timeClasses(new Date(2024, 1, 3, 7, 57)).map(({ name }) => name);
  assert.equal(
    names.filter((name) => !name.startsWith("GMT_")).join(" "),
    "Yr2024 Lcycle_2 February Day3 Saturday Morning Hr07 Hr7 Q4 Hr07_Q4 Min57 Min55_00",
  );
  assert.ok(timeClasses(new Date(Date.UTC(2024, 0, 1, 23, 5))).some(({ name }) => name === "GMT_Hr23_Q1"));
});

Deno.test("discoverFacts: describes this machine and its policy hub", () => {
  const directories = workDirectories(Deno.makeTempDirSync());
  Deno.writeTextFileSync(`${directories.work}/policy_server.dat`, "[fd00::1]:5309\n");
  Deno.writeTextFileSync(`${directories.work}/ignore_interfaces.rx`, "# loopback\nl.\n");
  const { classes, sys } = plain(
    discoverFacts({ directories, now: new Date(), component: "agent", keyDigest: "MD5=0a" }),
  );
  Deno.removeSync(directories.work, { recursive: true });
  for (const name of ["any", "agent", "linux", "community_edition", "PK_MD5_0a"]) {
    assert.ok(classes.includes(name), name);
  }
  assert.ok(!classes.includes("net_iface_lo") && !classes.includes("policy_server"));
  assert.deepEqual([sys.arch, sys.release], [Deno.build.arch, Deno.osRelease()]);
  assert.deepEqual([sys.policy_hub, sys.policy_hub_port], ["fd00::1", "5309"]);
});

Deno.test("discoverFacts: gives what it can when every permission is refused", () => {
  const script = `import { discoverFacts } from "${import.meta.resolve("./discover.ts")}";
    import { workDirectories } from "${import.meta.resolve("../directories.ts")}";
    const { classes, variables } = discoverFacts({ directories: workDirectories("/w"), now: new Date() });
    variables.forEach(({ value }) => typeof value === "function" && value());
    console.log(classes.some(({ name }) => name === "linux"));`;
  const file = Deno.makeTempFileSync({ suffix: ".js" });
  Deno.writeTextFileSync(file, script);
  const { stdout, stderr } = new Deno.Command(Deno.execPath(), {
    args: ["run", "--no-prompt", file],
    env: { NO_COLOR: "1" },
  }).outputSync();
  Deno.removeSync(file);
  assert.equal(new TextDecoder().decode(stdout), "true\n", new TextDecoder().decode(stderr));
});
