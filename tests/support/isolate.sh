#!/bin/sh
# Process 1 of fresh namespaces (see isolated.ts): builds a disposable view of the machine, then runs "$@" in it.
# TROTH_VISIBLE lists, a line each, the paths whose file systems the view includes.
set -eu
[ $$ -eq 1 ] || { echo "isolate.sh must be started by isolated.ts" >&2; exit 125; }

stage=$TROTH_STAGE
view=$stage/view
mount -t tmpfs -o mode=755 stage "$stage"

printf '%s\n' "$TROTH_VISIBLE" | while read -r path; do findmnt -n -f -o TARGET -T "$path" || true; done | sort -u |
  while read -r point; do
    layer=$(mktemp -d "$stage/layer.XXXXXX")
    mkdir -p "$layer/changes" "$layer/scratch" "$view$point"
    chmod --reference="$point" "$layer/changes"
    mount -t overlay -o "lowerdir=$point,upperdir=$layer/changes,workdir=$layer/scratch" view "$view$point"
  done

mount -t tmpfs -o mode=755 devices "$view/dev"
for device in null zero full random urandom tty; do cp -a "/dev/$device" "$view/dev"; done
install -d -m 1777 "$view/dev/shm"
ln -s /proc/self/fd "$view/dev/fd"
number=0
for stream in stdin stdout stderr; do
  ln -s "/proc/self/fd/$number" "$view/dev/$stream"
  number=$((number + 1))
done
mount -t proc proc "$view/proc"
mount -r -t sysfs sysfs "$view/sys"
ip link set dev lo up

# Not exec: process 1 ignores signals and inherits orphans, which the command should not.
TROTH_ISOLATED=1 chroot "$view" /bin/sh -c 'cd "$0" && exec "$@"' "$PWD" "$@"
exit $?
