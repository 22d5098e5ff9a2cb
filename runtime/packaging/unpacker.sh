#!/bin/sh
# @PROGRAM@ as a single file. Its first start unpacks an installation of Troth, and every start runs that one.
# As in the launcher, our variables are named troth_*, since commands inherit the user's.

troth_newline='
'

refuse() {
  echo "@PROGRAM@: error: $1" >&2
  exit 1
}

# describe FOLDER: its real path, then the owner and mode of it and of each folder above. It takes the place of
# its subshell, since each fork is paid for at every start.
describe() {
  cd -P "$1" && [ -O . ] || return
  case $PWD in *"$troth_newline"*) return 1 ;; esac
  troth_path=$PWD
  set --
  while [ -n "$troth_path" ]; do
    set -- "$@" "$troth_path"
    troth_path=${troth_path%/*}
  done
  printf '%s\n' "$PWD"
  LC_ALL=C PATH=/usr/bin:/bin:$PATH exec stat -c '%u %A' "$@" /
}

# is_guarded OWNER MODE...: whether no other user can change the first folder, or replace it through those above.
is_guarded() {
  [ $# -gt 0 ] || return
  troth_user=$1
  case $2 in ?????w* | ????????w*) return 1 ;; esac
  while [ $# -gt 0 ]; do
    [ "$1" = 0 ] || [ "$1" = "$troth_user" ] || return
    # In a sticky folder, such as /var/tmp, others cannot replace what is ours.
    case $2 in ?????????[tT]) ;; ?????w* | ????????w*) return 1 ;; esac
    shift 2
  done
}

# Every file is looked for, since a cleaner of old files takes some and leaves others, and a power cut empties some.
is_whole() {
  for troth_file in @FILES@; do
    [ -s "$1/$troth_file" ] || return
  done
}

# It fails on a file system that is full, read-only or mounted noexec, and the next place is tried.
unpack() (
  PATH=/usr/bin:/bin:$PATH
  unset TAR_OPTIONS GZIP
  troth_stage=$(mktemp -d "$1.XXXXXX") || exit
  trap 'rm -rf "$troth_stage"' EXIT
  trap 'exit 1' HUP INT TERM
  @PAYLOAD@ | tar -xzpf - --no-same-owner -C "$troth_stage" || exit
  [ -x "$troth_stage/lib/troth/deno" ] || { echo "programs cannot be run from ${1%/*}" >&2; exit 1; }
  # Another first start may have got there before us.
  mv -T "$troth_stage" "$1" 2>/dev/null || is_whole "$1" || { rm -rf "$1" && mv -T "$troth_stage" "$1"; } || exit
  for troth_program in cf-agent cf-promises; do "$1/bin/$troth_program" --fill-code-cache || true; done
) </dev/null 2>&1

# start_in FOLDER ARGUMENT...: returns only if the folder will not do.
start_in() {
  # Another first start may make it at the same moment.
  if [ ! -e "$1" ] && ! troth_reason=$(command -p mkdir -m 700 "$1" 2>&1) && [ ! -e "$1" ]; then
    troth_reasons="$troth_reasons$troth_newline  $1: cannot be made: ${troth_reason##*: }"
    return
  fi
  if [ -L "$1" ] || ! troth_facts=$(describe "$1" 2>/dev/null) || ! is_guarded ${troth_facts#*"$troth_newline"}; then
    troth_reasons="$troth_reasons$troth_newline  $1: not a folder that this user alone can write"
    return
  fi
  troth_home=${troth_facts%%"$troth_newline"*}/@BUILD@
  if is_whole "$troth_home" || troth_reason=$(unpack "$troth_home"); then
    shift
    exec "$troth_home/bin/@PROGRAM@" "$@"
  fi
  troth_reasons="$troth_reasons$troth_newline  $1: $troth_reason"
}

troth_reasons=
if [ -n "${TROTH_UNPACK_DIR:-}" ]; then
  case $TROTH_UNPACK_DIR in /*) ;; *) refuse "TROTH_UNPACK_DIR must be an absolute path, not '$TROTH_UNPACK_DIR'" ;; esac
  start_in "$TROTH_UNPACK_DIR" "$@"
else
  # Root's daemons often have no HOME.
  if [ -O /var/cache ]; then start_in /var/cache/troth-unpacked "$@"; fi
  if [ -O "${HOME:-}" ]; then
    [ -e "$HOME/.cache" ] || command -p mkdir -m 700 "$HOME/.cache" 2>/dev/null
    start_in "$HOME/.cache/troth-unpacked" "$@"
  fi
  start_in "/var/tmp/troth-unpacked-$(command -p id -u)" "$@"
fi
refuse "cannot unpack $0; TROTH_UNPACK_DIR names another place$troth_reasons"
