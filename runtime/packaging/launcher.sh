#!/bin/sh
# Starts one of Troth's programs on the Deno runtime that ships beside it, and keeps from that runtime whatever
# would stop or steer it. host/self/launch.ts takes over what is put aside here. Our own variables are named
# troth_*, since setting one that the user has exported would change it for commands.

# The runtime would die of these or open its debugger, until the program handles them.
trap '' USR1 USR2

refuse() {
  echo "@PROGRAM@: error: $1" >&2
  exit 1
}

# put_aside NAME: the runtime does not see the variable, and commands do.
put_aside() {
  eval "[ -z \"\${$1+set}\" ] || { export TROTH_OUTER_$1=\"\$$1\"; unset $1; troth_aside=\"\$troth_aside $1\"; }"
}

# need LIMIT LEAST WHAT
need() {
  [ "$1" = unlimited ] || [ "$1" -ge "$2" ] || refuse "the limit on $3 is $1, and Troth needs at least $2"
}

# One subshell answers all questions, since each fork is paid for at every start.
survey() {
  ulimit -Sn; ulimit -Hn; ulimit -Sv; ulimit -Sd; ulimit -Ss; ulimit -Sf
  cd -P . && [ -d "$PWD" ] && case $PWD in *[!\ -~]*) false ;; esac && echo plain || echo odd
  export -p
}

take_survey() {
  need "$2" 32 'open files (ulimit -n)'
  need "$3" 67108864 'KiB of address space (ulimit -v), which is reserved but not used,'
  need "$4" 1000000 'KiB of data (ulimit -d), which is reserved but not used,'
  need "$5" 1024 'KiB of stack (ulimit -s)'
  troth_open_files=$1 troth_file_size=$6 troth_folder=$7 troth_aside=
  for troth_word; do
    case $troth_word in @RUNTIME_VARIABLES@)
      case ${troth_word%%=*} in *[!A-Za-z0-9_]*) ;; *) put_aside "${troth_word%%=*}" ;; esac
    esac
  done
}

set -f
take_survey $(survey 2>/dev/null)
set +f

troth_self=$0
case $0 in */*) ;; *) troth_self=./$0 ;; esac
# Deno takes ".." by the letter, so the folder must not be a link either.
if [ -L "$troth_self" ] || [ -L "${troth_self%/*}" ] || [ "$troth_folder" = odd ]; then
  troth_self=$(readlink -f "$troth_self")
fi
# The runtime's path is kept short: from 32 bytes on, glibc 2.36 often fails to ask for huge pages.
case ${troth_self%/*} in
  */bin) troth_lib=${troth_self%/bin/*}/lib/troth ;;
  *) troth_lib=${troth_self%/*}/../lib/troth ;;
esac
# A copy of this script, such as the one in ~/.cfagent/bin, has no lib/ beside it.
if [ ! -f "$troth_lib/@PROGRAM@.js" ]; then
  troth_lib='@LIB@'
  [ -f "$troth_lib/@PROGRAM@.js" ] ||
    refuse "Troth is neither beside $0 nor in $troth_lib: link to the installed program instead of copying it"
fi

# own_folder PATH: makes it if need be. In a sticky folder such as /tmp, anyone could have put it there.
own_folder() {
  [ -O "${1%/*}" ] && [ ! -k "${1%/*}" ] && { [ -e "$1" ] || command -p mkdir -m 700 "$1" 2>/dev/null; } && [ -O "$1" ]
}

# V8's code cache is executable code, so it lives where only this user can write. With it, all functions are
# compiled at once, so that all are in the cache.
troth_flags=--no-lazy
if [ "$troth_file_size" != unlimited ]; then
  # Writing the cache could go over the limit, which ends a process.
  troth_cache=/dev/null/troth troth_flags=--lazy
elif [ -O "$troth_lib/cache" ] && [ -w "$troth_lib/cache" ]; then
  troth_cache=$troth_lib/cache
elif own_folder "${HOME:-/dev/null}/.cache" && own_folder "$HOME/.cache/troth"; then
  troth_cache=$HOME/.cache/troth
else
  troth_cache=/dev/null/troth troth_flags=--lazy
fi

# V8 checks cached code for damage only under this flag, which adds a fifth to a short run. So it is given once
# after a crash, as told by the mark of a process that is gone. Code cached under other flags is compiled afresh.
for troth_mark in "$troth_cache"/@PROGRAM@.running.*; do
  if [ -e "$troth_mark" ] && ! kill -0 "${troth_mark##*.}" 2>/dev/null; then
    command -p rm -f "$troth_mark" 2>/dev/null && troth_flags=--no-lazy,--verify-snapshot-checksum
  fi
done
troth_mark=$troth_cache/@PROGRAM@.running.$$
true 2>/dev/null >"$troth_mark"

# Page faults are much of a short run, so malloc keeps one heap, in huge pages where the kernel offers them.
troth_heap=glibc.malloc.hugetlb=1:glibc.malloc.arena_max=1:glibc.malloc.top_pad=16777216
troth_heap=$troth_heap:glibc.malloc.mmap_threshold=16777216${GLIBC_TUNABLES:+:$GLIBC_TUNABLES}
# For the same reason V8 reuses a small young generation, and its compilers wait for code that is hot.
troth_flags=$troth_flags,--min-semi-space-size=1,--max-semi-space-size=1
troth_flags=$troth_flags,--invocation-count-for-feedback-allocation=40,--invocation-count-for-turbofan=30000
# On overlayfs V8 cannot map its built-in code a second time, and would copy all 2 MB of it.
troth_flags=$troth_flags,--no-short-builtin-calls

# Deno cannot start in a folder that is gone or whose name is not UTF-8. The program goes back by descriptor.
troth_way_back=
if [ "$troth_folder" = odd ] && [ -r . ]; then
  put_aside PWD
  put_aside OLDPWD
  exec 9<.
  cd /
  troth_way_back=9
fi

# Nor does it take an argument that is not UTF-8, so any that may be one travels in a variable.
case $* in *[!\ -~]*)
  troth_count=0
  for troth_word; do
    shift
    case $troth_word in *[!\ -~]*)
      export "TROTH_ARGUMENT_$troth_count=$troth_word"
      troth_word=TROTH_ARGUMENT_$troth_count
    esac
    set -- "$@" "$troth_word"
    troth_count=$((troth_count + 1))
  done
esac

put_aside GLIBC_TUNABLES
# Deno would read the .npmrc there.
put_aside HOME

TROTH_STARTED_AS=$0 TROTH_PUT_ASIDE=$troth_aside TROTH_OPEN_FILES=$troth_open_files TROTH_WAY_BACK=$troth_way_back \
  TROTH_MARK=$troth_mark DENO_NO_UPDATE_CHECK=1 DENO_NO_PACKAGE_JSON=1 DENO_DISABLE_NODE_SHIM=1 DENO_DIR=$troth_cache \
  GLIBC_TUNABLES=$troth_heap HOME=$troth_lib \
  exec "$troth_lib/deno" run --v8-flags=$troth_flags \
  --no-npm --no-remote --quiet --no-config --no-lock --no-prompt @PERMISSIONS@ "$troth_lib/@PROGRAM@.js" "$@"
