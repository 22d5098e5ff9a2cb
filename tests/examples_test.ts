import assert from "node:assert/strict";
import { aptRepository } from "./support/apt.ts";
import { Example, EXAMPLES, exampleTest } from "./support/examples.ts";
import { eventually } from "./support/fleet.ts";
import { PROJECT } from "./support/packaging.ts";

const test = exampleTest.bind(null, import.meta);
const lines = (...texts) => texts.join("\n");
const NAMES = [...Deno.readDirSync(EXAMPLES)].map(({ name }) => name).filter((name) => name.endsWith(".cf"));

Deno.test("examples: each has a test, and is listed in the docs", () => {
  for (const path of ["./examples_test.ts", "../docs/library.md"]) {
    const text = Deno.readTextFileSync(new URL(path, import.meta.url));
    assert.deepEqual(NAMES.filter((name) => !text.includes(name)), [], path);
  }
});

Deno.test("examples: one policy can take them all as inputs, and none of them then runs unasked", () => {
  using site = new Example("promises.cf");
  const inputs = NAMES.filter((name) => name !== "topic_map.cf").map((name) => `"${EXAMPLES}/${name}"`);
  site.policy(`body common control { inputs => { ${inputs} }; } bundle agent main { reports: "alone"; }`);
  assert.deepEqual(site.agent("--dry-run --sandbox"), { output: "R: alone\n", status: 0 });
});

function withSshd(host) {
  host.mock("/usr/sbin/sshd", '! grep -q Broken "$3"');
  host.shell(`rm -rf /etc/ssh /root/.ssh /home/*/.ssh; mkdir /etc/ssh; touch ssh.active
    printf 'X11Forwarding yes\\nMatch User backup\\n  MaxAuthTries 1\\n' > /etc/ssh/sshd_config`);
}

test("harden_sshd.cf", "passwords go once there is a key, and Match blocks stay", (host) => {
  withSshd(host);
  const look = "cat /etc/ssh/sshd_config /etc/ssh/sshd_config.d/* log";
  const always = lines(
    "Include /etc/ssh/sshd_config.d/*.conf\nX11Forwarding yes\nMatch User backup\n  MaxAuthTries 1",
    "PermitEmptyPasswords no\nMaxAuthTries 4\nX11Forwarding no",
  );
  assert.equal(host.converge(look), lines(always, "reload ssh"));
  assert.match(host.agent().output, /still takes passwords/);

  host.shell(`mkdir -p /home/ada/.ssh; echo ssh-ed25519 ${"A".repeat(68)} > /home/ada/.ssh/authorized_keys`);
  const keysOnly =
    "PasswordAuthentication no\nKbdInteractiveAuthentication no\nPermitRootLogin prohibit-password";
  assert.equal(host.converge(look), lines(always, keysOnly, "reload ssh", "reload ssh"));
});

test("harden_sshd.cf", "what sshd rejects is neither saved nor loaded", (host) => {
  withSshd(host);
  const before = host.shell("echo Broken >> /etc/ssh/sshd_config; cat /etc/ssh/sshd_config");
  assert.equal(host.agent().status, 6);
  assert.equal(host.shell("cat /etc/ssh/sshd_config log"), before);
});

test("accounts.cf", "staff get accounts, keys and rights, and leavers are locked", (host) => {
  host.mock("/usr/sbin/visudo", "true");
  host.shell("mkdir -p /etc/sudoers.d; useradd -p hash contractor");
  const look = `getent passwd deploy auditor | cut -d: -f1,5-; getent shadow contractor | cut -d: -f2
    cat /etc/sudoers.d/staff; cd /home/deploy && stat -c '%U %a' . .ssh .ssh/* && cat .ssh/*`;
  const expected = lines(
    "deploy:Deployments:/home/deploy:/bin/bash\nauditor:Audits:/home/auditor:/bin/bash\n!hash",
    "deploy ALL=(ALL) NOPASSWD: ALL\ndeploy 750\ndeploy 700\ndeploy 600\nssh-ed25519 AAAA_PUT_A_KEY_HERE deploy",
  );
  assert.equal(host.converge(look), expected);
  host.shell("echo ssh-rsa AAAA stranger >> /home/deploy/.ssh/authorized_keys");
  assert.equal(host.converge(look), expected);

  host.shell(`echo '{ "staff": ' > ${EXAMPLES}/accounts.json`);
  assert.match(host.agent().output, /error: .*accounts\.json/);
  assert.equal(host.shell(look), expected);
});

test("watch_etc.cf", "each change is reported once", (host) => {
  // An overlay may renumber the inode of a folder at any time.
  host.shell("mount -t tmpfs etc /mnt; cp -a /etc/. /mnt; mount --bind /mnt /etc");
  host.shell("echo 1 | tee /etc/edited /etc/removed /etc/adjtime");
  host.agent();
  host.assertKept();
  host.shell(
    "echo 2 | tee /etc/edited /etc/added /etc/adjtime; rm /etc/removed; echo new:x:4321: >> /etc/group",
  );
  const { output } = host.agent();
  for (const told of ["'/etc/edited' changed!", "'/etc/added'", "'/etc/removed'", "+new:x:4321:"]) {
    assert.ok(output.includes(told), `${told} is not in:\n${output}`);
  }
  assert.doesNotMatch(output, /adjtime/);
  host.assertKept();
});

test("keep_running.cf", "services start and stop, and a dead daemon comes back", (host) => {
  // It returns once the daemon shows under its own name, as a real one does.
  host.mock(
    "/usr/local/sbin/queue-worker",
    `bash -c 'exec -a "$0" sleep 600' $0 >&- 2>&- & until grep -qa "^$0" /proc/$!/cmdline; do sleep 0.05; done`,
  );
  host.shell("chmod 755 .; touch rpcbind.active rpcbind.enabled");
  const look =
    "xargs < log; grep -la '^/usr/local/sbin/queue-worker' /proc/[0-9]*/cmdline | xargs -r stat -c %U";
  const expected = "enable cron start cron stop rpcbind disable rpcbind\nnobody";
  assert.equal(host.converge(look), expected);
});

test("distribute_files.cf", "a tree is mirrored, and kept while the hub is down", async (host) => {
  host.policy(`body common control { inputs => { "${host.file}" }; } bundle agent main {}
    body server control { bindtointerface => "127.0.0.1"; allowallconnects => { "127.0.0.1" }; }`);
  host.shell(
    `mkdir -p /srv/tools/bin /opt/tools work/state; echo new > /srv/tools/bin/run; chmod 755 /srv/tools/bin/run
    echo old > /opt/tools/junk; echo 127.0.0.1 > work/policy_server.dat; touch work/state/am_policy_hub
    cf-key; cf-key -t work/ppkeys/localhost.pub`,
  );
  assert.match(host.agent().output, /R: The tools may be out of date/);
  assert.equal(host.shell("ls /opt/tools"), "junk");

  // Ended, and waited for, before its work directory is removed.
  await using _server = new Deno.Command(`${PROJECT}/dist/bin/cf-serverd`, {
    args: ["--no-fork"],
    env: { CFENGINE_TEST_OVERRIDE_WORKDIR: host.work },
  }).spawn();
  await eventually(() => host.shell("ss -Htl").includes("127.0.0.1"));
  const look = "find /opt/tools -type f -printf '%P %m %u ' -exec cat {} +";
  assert.equal(host.converge(look), "bin/run 755 root new");
  host.shell("echo odd > /opt/tools/bin/run");
  assert.equal(host.converge(look), "bin/run 755 root new");
});

test("rotate_logs.cf", "large logs rotate, and reports are compressed and expire", (host) => {
  host.shell(
    `mkdir /var/log/shop; cd /var/log/shop; truncate -s 11M big.log; echo 1 | tee small.log report-3.csv
    touch -d '3 days ago' report-2.csv; touch -d '100 days ago' report-1.csv.gz`,
  );
  assert.equal(
    host.converge("cd /var/log/shop; ls | xargs; stat -c %s big*"),
    "big.log big.log.1 report-2.csv.gz report-3.csv small.log\n0\n11534336",
  );
});

test("base_packages.cf", "packages are installed, updated and removed", (host) => {
  host.shell(`${aptRepository("curl", "rsync", "ca-certificates", "telnetd")}
    dpkg -i repo/curl_1* repo/ca-certificates_1* repo/telnetd_1*`);
  assert.equal(host.converge("dpkg-query -W | xargs"), "ca-certificates 2 curl 1 rsync 2");
});

test("web_sites.cf", "sites are written, and loaded only if nginx accepts them", (host) => {
  host.mock("/usr/sbin/nginx", "test ! -e broken");
  host.shell("rm -rf /etc/nginx /srv/www; mkdir -p /etc/nginx/conf.d; touch nginx.active");
  assert.equal(
    host.converge("grep -hv '^#' /etc/nginx/conf.d/* | xargs; ls /srv/www | xargs; cat log"),
    lines(
      "server { listen 80; server_name shop.example.org; root /srv/www/shop.example.org; " +
        "location /api/ { proxy_pass http://127.0.0.1:8080; } } " +
        "server { listen 80; server_name www.example.org example.org; root /srv/www/www.example.org; }",
      "shop.example.org www.example.org\nreload nginx",
    ),
  );
  host.shell("touch broken; rm /etc/nginx/conf.d/www.*");
  assert.equal(host.agent().status, 6);
  assert.equal(host.agent().status & 4, 4);
  assert.equal(host.shell("cat log"), "reload nginx");
});

// These settings belong to the copy's own network namespace.
test("kernel_settings.cf", "the kernel and the file agree, and other lines stay", (host) => {
  host.mock(
    "/usr/sbin/sysctl",
    "if [ $1 = -n ]; then cat /proc/sys/$(echo $2 | tr . /); else echo ${3#*=} > /proc/sys/$(echo ${3%=*} | tr . /); fi",
  );
  host.shell(`mkdir -p /etc/sysctl.d; echo 0 > /proc/sys/net/ipv4/conf/all/log_martians
    printf 'vm.swappiness=10\\nnet.ipv4.conf.all.log_martians = 0\\n' > /etc/sysctl.d/60-site.conf`);
  const look = `sed s/net.ipv4.conf.all.// /etc/sysctl.d/60-site.conf | xargs
    cd /proc/sys/net/ipv4/conf/all; cat accept_redirects accept_source_route log_martians | xargs`;
  assert.equal(
    host.converge(look),
    "vm.swappiness=10 log_martians =1 accept_redirects=0 accept_source_route=0\n0 0 1",
  );
});

test("daily_backup.cf", "an archive is made, and old ones go only then", (host) => {
  // A zone in which it is about noon, so that the date does not change during the test.
  Deno.env.set("TZ", `NOON${new Date().getUTCHours() - 12}`);
  host.shell(
    `mkdir -p /var/backups/etc; cd /var/backups/etc; touch -d '20 days ago' old.tar.gz; touch recent.tar.gz
    chmod 000 /bin/gzip`,
  );
  assert.equal(host.agent().status, 6);
  assert.match(host.shell("chmod 755 /bin/gzip; ls /var/backups/etc"), /old/);
  const look = 'cd /var/backups/etc; ls | sed "s/$(date +%F)/today/" | xargs; tar -tf 2* etc/passwd';
  assert.equal(host.converge(look), "today.tar.gz recent.tar.gz\netc/passwd");
});

test("audit_permissions.cf", "modes are repaired, and a set-uid program is only warned of", (host) => {
  host.shell(
    `mount -t tmpfs home /home; mount -t tmpfs sbin /usr/local/sbin; mkdir -p /etc/ssh; chmod 666 /etc/group
    install -m 644 /dev/null /etc/ssh/ssh_host_test_key; install -m 777 /dev/null /usr/local/sbin/tool`,
  );
  const look = "stat -c %a /etc/group /etc/ssh/ssh_host_test_key /usr/local/sbin/tool | xargs";
  assert.equal(host.converge(look), "644 640 775");
  host.shell("install -m 4755 /dev/null /home/shell");
  assert.match(host.agent().output, /warning: .*\/home\/shell/);
  assert.equal(host.shell("stat -c %a /home/shell"), "4755");
});

test("free_space.cf", "dumps go sooner when space is short", (host) => {
  host.shell(`mkdir -p /var/crash; mount -t tmpfs -o size=3g crash /var/crash; cd /var/crash
    touch today; touch -d '3 days ago' recent; touch -d '40 days ago' old`);
  assert.equal(host.converge("ls /var/crash"), "recent\ntoday");
  host.shell("mount -o remount,size=1g /var/crash");
  assert.equal(host.converge("ls /var/crash"), "today");
});

test("tomcat_xml.cf", "the document is edited, and Tomcat restarts once", (host) => {
  const document = (port, connector, valve) =>
    `<Server port="${port}"><Service><Connector port="8080"${connector}/><Engine><Host name="localhost">` +
    `<!-- kept -->${valve}</Host></Engine></Service></Server>`;
  host.shell("rm -rf /etc/tomcat10");
  host.assertKept();
  host.shell(`mkdir /etc/tomcat10; echo '${document(8005, "", "")}' > /etc/tomcat10/server.xml`);
  const valve = '<Valve className="org.apache.catalina.valves.ErrorReportValve" showServerInfo="false"/>';
  assert.equal(
    host.converge("tail -n +2 /etc/tomcat10/server.xml; cat log"),
    lines(document(-1, ' address="127.0.0.1"', valve), "restart tomcat10"),
  );
});

Deno.test("example topic_map.cf: it builds the same map each time, and answers a question", () => {
  using host = new Example(`${EXAMPLES}/topic_map.cf`);
  const build = () => host.shell(`cf-know -f '${host.file}'; cat ontology.html topic_map.ltm topic_map.sql`);
  const first = build();
  assert.match(first, /Never delete from pg_wal/);
  assert.doesNotMatch(first, /warning:/);
  assert.equal(build(), first);
  const answer = host.shell(`cf-know -f '${host.file}' -t Database`);
  for (
    const link of [/is needed by Services::Checkout/, /runs on Hosts::db1/, /is stopped by Faults::Disk full/]
  ) {
    assert.match(answer, link);
  }
});
