#!/bin/sh
# Inside a disposable copy of the machine (see isolated.ts): boots the real systemd as process 1 of further
# namespaces, with no units but the test's, and runs "$@" there.
set -eu
[ -n "${TROTH_ISOLATED:-}" ] || { echo "boot_systemd.sh must be started by isolatedTest" >&2; exit 125; }

if [ $$ -ne 1 ]; then
  # systemd gets a control group of its own, and sees no other.
  mkdir -p /mnt/groups
  mount -t cgroup2 groups /mnt/groups
  home=/mnt/groups$(sed -n 's/^0:://p' /proc/self/cgroup)
  group=$(mktemp -d "$home/troth-test.XXXXXX")
  chmod 755 "$group"
  trap 'find "$group" -depth -type d -exec rmdir {} +' EXIT
  rm -f /systemd-test.status
  timeout --signal=KILL 300 sh -c 'echo $$ > "$0/cgroup.procs" && exec unshare --cgroup --pid --mount --fork --kill-child "$@"' \
    "$group" sh "$0" "$@" || true
  status=$(cat /systemd-test.status)
  exit "$status"
fi

mount -t proc proc /proc
umount /mnt/groups
# The kernel's settings belong to the real machine.
mount --bind -o ro /proc/sys /proc/sys
mount -t cgroup2 groups /sys/fs/cgroup
mount -t tmpfs -o mode=755 run /run

rm -rf /etc/systemd/system/* /usr/lib/systemd/system/*.wants /etc/init.d/* /etc/rc?.d/* /usr/sbin/policy-rc.d
find /usr/lib/systemd/system-generators -mindepth 1 ! -name systemd-sysv-generator -delete
printf '[Unit]\nDefaultDependencies=no\n' | tee /etc/systemd/system/sysinit.target > /etc/systemd/system/basic.target
echo 0123456789abcdef0123456789abcdef > /etc/machine-id

(
  until [ -S /run/systemd/private ]; do sleep 0.05; done
  systemctl is-system-running --wait > /dev/null || true
  status=0
  "$@" || status=$?
  echo $status > /systemd-test.status
  # SIGRTMIN+14 ends systemd at once, and with it all that it started.
  kill -48 1
) &
# Without these capabilities, nothing in here can set the clock, load a module or reach a device.
exec setpriv --bounding-set=-sys_time,-sys_module,-sys_rawio,-sys_boot,-mknod,-syslog,-bpf,-audit_control \
  env -i container=troth /usr/lib/systemd/systemd --unit=basic.target --log-target=null --show-status=no
