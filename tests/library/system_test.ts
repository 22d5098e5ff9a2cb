import { MOCK_SYSTEMCTL, testCases } from "../support/library_cases.ts";

const INIT_SCRIPTS = String.raw`mkdir -p /etc/init.d /etc/rc2.d
  for name in web db idle; do
    printf '#!/bin/sh\ncd %s\ncase $1 in status) test -e %s.on; exit;; start) touch %s.on;; stop) rm %s.on;; esac
      echo $1 %s >> log\n' "$PWD" $name $name $name $name > /etc/init.d/$name; chmod +x /etc/init.d/$name
  done
  printf '#!/bin/sh\necho $2 $1 >> %s/log; rm -f /etc/rc2.d/?01$1
    case $2 in enable|on) touch /etc/rc2.d/S01$1;; esac\n' "$PWD" > /usr/sbin/update-rc.d
  chmod +x /usr/sbin/update-rc.d; touch db.on /etc/rc2.d/S01db /etc/rc2.d/K01web`;

const SLEEPERS = `for name in a b c; do cp /bin/sleep troth-$name; done
  ./troth-a 60 >&- 2>&- & echo $! > a.pid
  setpriv --reuid=bin ./troth-b 60 >&- 2>&- &
  ./troth-c 60 >&- 2>&- &
  until [ $(cat /proc/[0-9]*/comm 2>&- | grep -c troth-) = 3 ]; do sleep 0.05; done`;

export const CASES = [
  {
    name: "a service that has no init script counts as stopped, without an error",
    once: true,
    main: `methods: "it" usebundle => stdlib_init_script("troth-absent", "stop");`,
    look: "echo $(grep -c error output)",
    shows: "0",
  },
  {
    name: "services under systemd",
    define: ["systemd"],
    before: `${MOCK_SYSTEMCTL}; touch db.active db.enabled cache.active cache.enabled mail.enabled`,
    main:
      `services: "web" service_policy => "start"; "db" service_policy => "stop", service_method => standard_services;
      "cache" service_policy => "inactive", service_method => systemd_services; "idle" service_policy => "reload";
      "job" service_policy => "active"; "mail" service_policy => "disable"; "late" service_policy => "enabled";
      "boot" service_policy => "start", service_method => bootstart;`,
    look: "xargs < log",
    shows:
      "enable web start web stop db disable db stop cache start job disable mail enable late enable boot start boot",
  },
  {
    name: "a service is looked at again after a change, and its dependencies start first",
    define: ["systemd"],
    once: true,
    differs: "3.21 ignores service_dependencies",
    before: MOCK_SYSTEMCTL,
    main:
      `services: "web" service_policy => "active", service_dependencies => { "db" }, service_method => force_deps;
      "web" service_policy => "reload"; "web" service_policy => "restart";
      "*" service_policy => "stop"; "web" service_policy => "odd", classes => results("bundle", "odd");
      reports: "failed" if => "odd_failed";`,
    look: "xargs < log",
    shows:
      `Cannot put the service '*' in the state 'stop'\nCannot put the service 'web' in the state 'odd'\nfailed
      start db start web reload web restart web`,
  },
  {
    name: "a service that does not stay up fails, and its start is owed",
    define: ["systemd"],
    once: true,
    before: `${MOCK_SYSTEMCTL}; sed -i 's/touch $unit.active/:/' /usr/bin/systemctl`,
    main:
      `services: "web" service_policy => "active", classes => owed_until_ok("owed"); reports: "owed" if => "owed";`,
    look: "grep -c 'Q: .*but web is not running' output",
    shows: "owed\n1",
  },
  {
    name: "chores take paths and cron lines as people write them",
    once: true,
    before: String.raw`mkdir -p real /var/spool/cron/crontabs; touch real/file; ln -s real link
      printf '0\t3  * * *\tjob\n' > /var/spool/cron/crontabs/root`,
    main: `methods: "a" usebundle => rm_rf("$DIR/link/"); "b" usebundle => cronjob("job", "root", "3", "0");
      "c" usebundle => cronjob("job", "root", "", "0"); "d" usebundle => dir_sync("$DIR/real", "to");`,
    look: "ls -d link real/*  2>&-; wc -l < /var/spool/cron/crontabs/root",
    shows: `Refusing the cron job '0  * * * job' of 'root'
      Refusing to mirror into 'to': give an absolute path below /, without '..'\nreal/file\n1`,
  },
  {
    name: "fresh_systemd_state makes a function ask again",
    once: true,
    main: `vars: "first" string => execresult("/usr/bin/mktemp -u", "noshell");
      "cached" string => execresult("/usr/bin/mktemp -u", "noshell");
      "fresh" string => execresult("/usr/bin/mktemp -u", "noshell"), action => fresh_systemd_state;
      reports: "same" if => strcmp("$(first)", "$(cached)"); "other" unless => strcmp("$(first)", "$(fresh)");`,
    shows: "same\nother",
  },
  {
    name: "services under System V init",
    before: INIT_SCRIPTS,
    define: ["debian"],
    main: `services: "web" service_policy => "start"; "idle" service_policy => "reload";
      methods: "db" usebundle => classic_services("db", "stop");`,
    look: "xargs < log",
    shows: "stop db disable db enable web start web",
  },
  {
    name: "commands as other users",
    once: true,
    before: String.raw`: > log; chmod 666 log; mkdir -p d jail/in; chmod 777 jail/in
      printf '#!/bin/sh\necho $1 $(id -un) $(eval "$2") >> %s/log\n' "$PWD" > who; chmod 755 who
      cp --parents -L /bin/sh $(ldd /bin/sh | grep -o '/[^ ]*') jail`,
    main: `commands: "$DIR/who a" contain => setuid("bin"); "true && $DIR/who b" contain => setuid_sh("bin");
      "true && $DIR/who c 'id -gn'" contain => setuidgid_sh("bin", "sys");
      "$DIR/who d pwd" contain => setuidgid_dir("bin", "sys", "$DIR/d");
      "$DIR/who e umask" contain => setuid_umask("bin", "027"); "$DIR/who f umask" contain => setuid_gid_umask("2", "3", "022");
      "echo /* > seen" contain => jail("bin", "$DIR/jail", "/in");`,
    look: "cat log; grep -o '/in\\|/etc' jail/in/seen; stat -c %U jail/in/seen",
    shows: "a bin\nb bin\nc bin sys\nd bin $DIR/d\ne bin 0027\nf bin 0022\n/in\nbin",
  },
  {
    name: "selecting and counting processes",
    once: true,
    before: SLEEPERS,
    main: `vars: "pid" string => readfile("$DIR/a.pid", 20);
      processes:
      "troth-[a] 60" process_count => any_count("any_a"); "troth-[z] 60" process_count => any_count("any_z");
      "troth-. 60" process_count => check_range("three", "3", "3");
      "troth-. 60" process_count => check_range("two", "1", "2");
      "troth-. 60" process_select => by_owner("bin"), process_count => check_range("owner", "1", "1");
      "troth-. 60" process_select => by_pid(string_trim("$(pid)")), process_count => check_range("pid", "1", "1");
      "troth-. 60" process_select => exclude_procs(".*troth-a.*"), process_count => check_range("others", "2", "2");
      "troth-. 60" process_select => days_older_than("1"), process_count => any_count("any_old");
      methods: "list" usebundle => list, if => "counted";
      reports: "counted" classes => always("counted");`,
    more:
      `bundle agent list { reports: "$(with)" with => join(" ", sort(classesmatching("any_.*|.*_out_of_range"), "lex")); }`,
    shows: "counted\nany_a two_out_of_range",
  },
  {
    name: "ending and starting processes",
    once: true,
    before: SLEEPERS,
    main:
      `methods: "kill" usebundle => process_kill("troth-[ab] 60"); "start" usebundle => daemonize("$DIR/troth-a 70");`,
    look:
      `running() { cat /proc/[0-9]*/cmdline 2>&- | tr '\\0' ' ' | grep -o 'troth-. [67]0' | sort -u | xargs; }
      for try in $(seq 100); do running | grep -q '^troth-a 7. troth-c' && break; sleep 0.1; done; running`,
    shows: "troth-a 70 troth-c 60",
  },
  {
    name: "passwords",
    main: `users: "troth-a" policy => "present", password => hashed_password("$6$salt$hash");
      "troth-b" policy => "present", password => plaintext_password("secret");`,
    look: "grep troth-a /etc/shadow | cut -d: -f2; grep -c '^troth-b:[$]' /etc/shadow",
    shows: "$6$salt$hash\n1",
  },
  {
    name: "mounts and free space",
    once: true,
    differs: "3.21 mounts by `mount -a` at the end",
    before: String
      .raw`printf '#!/bin/sh\nexec mount -t tmpfs "$1" "$2"\n' > /sbin/mount.nfs; chmod +x /sbin/mount.nfs
      mkdir a b c full; : > /etc/fstab; head -c 20000 /dev/zero | tee full/1 > full/2`,
    main: `storage: "$DIR/a" mount => nfs("files", "/a"); "$DIR/b" mount => nfs_p("files", "/b", "ro");
      "$DIR/c" mount => nfs("files", "/c"); "$DIR/c" mount => unmount;
      "$DIR/full" volume => min_free_space("1k"), classes => if_ok("roomy");
      "$DIR/full" volume => min_free_space("100%"), classes => if_notkept("tight");
      reports: "measured" if => "roomy.tight";`,
    look:
      "grep -o '^files:/.' /proc/mounts | xargs; awk '{ print $1, $3, $4 ~ /ro/ }' /etc/fstab; umount a b",
    shows: "measured\nfiles:/a files:/b\nfiles:/a nfs 0\nfiles:/b nfs 1",
  },
].map((item) => ({ ...item, isolated: true }));

testCases(import.meta, CASES);
