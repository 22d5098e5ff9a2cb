import assert from "node:assert/strict";
import { isolatedTest } from "../../../tests/support/isolated.ts";
import { Scratch } from "../../../tests/support/scratch.ts";
import { readMounts } from "../../host/storage/mount_table.ts";
import { listArrivals } from "../../state/arrivals.ts";

const policy = (promise, settings) =>
  `bundle agent main { storage: ${promise} => it; } body ${promise.split(" ").at(-1)} it { ${settings} }`;
const NFS = `mount_server => "files.example.org"; mount_source => "/export"; edit_fstab => "true";`;
const mountedAt = (path) => readMounts().find(({ target }) => target === path)?.source;

/** Stands in for an NFS server: `mount -t nfs` gives a tmpfs of the same name. */
function provideNfs() {
  Deno.writeTextFileSync("/sbin/mount.nfs", `#!/bin/sh\nexec mount -t tmpfs "$1" "$2"\n`, { mode: 0o755 });
}

Deno.test("storage: a volume is checked for space, size and count", () => {
  using scratch = new Scratch();
  scratch.write("disk/a", "x".repeat(600));
  scratch.write("disk/b", "x".repeat(600));
  const check = (settings) => scratch.run(policy(`"$DIR/disk" volume`, settings));
  assert.equal(check(`freespace => "1k";`).outcomes[0][1], "kept");
  assert.match(check(`freespace => "100%";`).output, /error: Free disk space is under 100%/);
  assert.match(check(`freespace => "99999999G";`).output, /error: Disk space under/);
  assert.match(check(`sensible_size => "2k";`).output, /error: .* suspiciously small! \(1200 bytes\)/);
  assert.match(check(`sensible_count => "3";`).output, /error: .* has only 2 files/);
});

Deno.test("storage: scan_arrivals counts files by the time of the week", () => {
  using scratch = new Scratch();
  const tuesday = new Date("2024-01-02T00:07:00Z");
  for (const name of ["disk/a", "disk/sub/b"]) Deno.utimeSync(scratch.write(name, "x"), tuesday, tuesday);
  let scans;
  scratch.run(policy(`"$DIR/disk" volume`, `scan_arrivals => "true"; sensible_size => "0";`), {
    observe: (context) => [{ promiseEnded: () => scans = listArrivals(context.state) }],
  });
  assert.match(scans[0].name, /^scan:_\w+_disk$/);
  assert.deepEqual([...scans[0].counts.entries()].filter(([, count]) => count > 0), [[24 * 12 + 1, 2]]);
});

isolatedTest(
  import.meta,
  "storage: mounts and unmounts once, as predicted, keeping the rest of fstab",
  () => {
    using scratch = new Scratch();
    provideNfs();
    Deno.writeTextFileSync("/etc/fstab", "# ours\n/dev/a  /data  ext4  noauto  0 2");
    scratch.converge(
      policy(`"/srv/my files/" mount`, `${NFS} mount_type => "nfs3"; mount_options => { "ro" };`),
    );
    const rest = "# ours\n/dev/a  /data  ext4  noauto  0 2\n";
    assert.equal(
      Deno.readTextFileSync("/etc/fstab"),
      `${rest}files.example.org:/export\t/srv/my\\040files\tnfs\tvers=3,ro\t0\t0\n`,
    );
    assert.equal(mountedAt("/srv/my files"), "files.example.org:/export");

    const other = scratch.run(policy(`"/srv/my files" mount`, NFS.replace("/export", "/other")));
    assert.deepEqual([other.outcomes[0][1], other.changes], ["failed", []]);
    assert.deepEqual(
      scratch.run(policy(`"/srv/my files" mount`, `${NFS.replace("/export", "/other")} unmount => "true";`))
        .changes,
      [],
    );

    scratch.converge(policy(`"/srv/my files" mount`, `${NFS} unmount => "true";`));
    assert.deepEqual([Deno.readTextFileSync("/etc/fstab"), mountedAt("/srv/my files")], [rest, undefined]);
  },
);

isolatedTest(import.meta, "storage: mountfilesystems mounts what fstab lists", () => {
  using scratch = new Scratch();
  Deno.mkdirSync("/srv/listed", { recursive: true });
  Deno.writeTextFileSync("/etc/fstab", "listed /srv/listed tmpfs defaults 0 0\n");
  scratch.converge(
    `body agent control { mountfilesystems => "true"; } ${policy(`"/usr" volume`, `freespace => "1k";`)}`,
  );
  assert.equal(mountedAt("/srv/listed"), "listed");
});

isolatedTest(import.meta, "storage: a nofail entry is excused only while its device is missing", () => {
  using scratch = new Scratch();
  const text = `body agent control { mountfilesystems => "true"; } ${
    policy(`"/usr" volume`, `freespace => "1k";`)
  }`;
  const runWith = (device, options) => {
    Deno.writeTextFileSync("/etc/fstab", `${device} ${scratch.dir} ext4 ${options} 0 0\n`);
    return scratch.run(text);
  };
  const excused = runWith("/dev/unplugged", "nofail");
  assert.deepEqual([excused.changes, excused.output.includes("error:")], [[], false]);
  assert.match(runWith("/dev/unplugged", "defaults").output, /error: /);
  assert.match(runWith("/dev/null", "nofail").output, /error: /);
});
