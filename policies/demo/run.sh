#!/bin/sh
# Shows a policy converging, in a scratch folder that is removed afterwards: run.sh BIN_FOLDER
set -eu
bin=$(cd "$1" && pwd)
policy=$(cd "$(dirname "$0")" && pwd)/demo.cf
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
cd "$scratch"

mkdir -p work/inputs site/keys site/www
install -m 600 "$policy" work/inputs/promises.cf
printf 'Port 22\nPermitRootLogin yes\n' >site/sshd_config
echo secret >site/keys/host.key
chmod 644 site/keys/host.key
echo '<h1>Welcome</h1>' >site/www/index.html

# Runs the agent, and stops the demo unless it exits with the status that is expected.
step() {
  expected=$1
  printf '\n== %s\n' "$2"
  shift 2
  status=0
  "$bin/cf-agent" --workdir "$scratch/work" --no-lock --detailed-exitcodes --summary "$@" >output 2>&1 || status=$?
  sed "s|$scratch/work/\.\./||g; s|$scratch/||g" output
  [ "$status" = "$expected" ] || { echo "cf-agent exited with $status, not $expected" >&2; exit 1; }
}

step 2 'A dry run shows what would change' --dry-run --diff --log-level error
step 2 'The first run makes those changes, and sets the tripwire' --inform

echo 'PasswordAuthentication yes' >>site/sshd_config
chmod 666 site/keys/host.key
echo '<script>steal()</script>' >>site/www/index.html
step 2 'Someone edits the config, opens up a key and defaces a page' --inform

step 0 'The last run finds nothing to change' --inform
