#!/bin/sh
# Starts one of Troth's programs on the Deno runtime that ships beside it.
self=$0
case $self in */*) ;; *) self=./$self ;; esac
# Deno takes ".." by the letter, so the folder must not be a link either.
if [ -L "$self" ] || [ -L "${self%/*}" ]; then self=$(readlink -f "$self"); fi
# The runtime's path is kept short: from 32 bytes on, glibc 2.36 often fails to ask for huge pages.
case ${self%/*} in */bin) lib=${self%/bin/*}/lib/troth ;; *) lib=${self%/*}/../lib/troth ;; esac
# A copy of this script, such as the one in ~/.cfagent/bin, has no lib/ beside it.
if [ ! -f "$lib/@PROGRAM@.js" ]; then
  lib='@LIB@'
  [ -f "$lib/@PROGRAM@.js" ] || {
    echo "@PROGRAM@: error: Troth is neither beside $0 nor in $lib: link to the installed program instead of copying it" >&2
    exit 1
  }
fi

# V8's code cache is executable code, so it lives where only this user can write.
# With it, all functions are compiled at once, so that all are in the cache.
eager=--no-lazy
if [ -O "$lib/cache" ] && [ -w "$lib/cache" ]; then
  cache=$lib/cache
elif [ -O "${HOME:-/nonexistent}" ]; then
  cache=$HOME/.cache/troth
else
  cache=/dev/null/troth eager=--lazy
fi

# Page faults are much of a short run, so malloc keeps one heap, in huge pages where the kernel offers them.
heap=glibc.malloc.hugetlb=1:glibc.malloc.arena_max=1:glibc.malloc.top_pad=16777216:glibc.malloc.mmap_threshold=16777216
# For the same reason V8 reuses a small young generation, and its compilers wait for code that is hot.
young=--min-semi-space-size=1,--max-semi-space-size=1
compilers=--invocation-count-for-feedback-allocation=40,--invocation-count-for-turbofan=30000
# On overlayfs V8 cannot map its built-in code a second time, and would copy all 2 MB of it.
builtins=--no-short-builtin-calls

TROTH_STARTED_AS=$0 DENO_NO_UPDATE_CHECK=1 DENO_NO_PACKAGE_JSON=1 DENO_DISABLE_NODE_SHIM=1 \
  TROTH_OUTER_DENO_DIR=${DENO_DIR-} DENO_DIR=$cache \
  TROTH_OUTER_GLIBC_TUNABLES=${GLIBC_TUNABLES-} GLIBC_TUNABLES=$heap${GLIBC_TUNABLES:+:$GLIBC_TUNABLES} \
  exec "$lib/deno" run --v8-flags=$eager,$young,$compilers,$builtins \
  --no-npm --no-remote --quiet --no-config --no-lock --no-prompt @PERMISSIONS@ "$lib/@PROGRAM@.js" "$@"
