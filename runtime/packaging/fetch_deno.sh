#!/bin/sh
# Fetches the Deno binary from its npm package: fetch_deno.sh VERSION FOLDER [ARCH]
set -eu
version=$1
folder=$2

case ${3:-} in
  '') system=$(uname -s)-$(uname -m) ;;
  amd64 | x86_64) system=Linux-x86_64 ;;
  arm64 | aarch64) system=Linux-aarch64 ;;
  *) echo "ARCH is amd64 or arm64, not '$3'" >&2; exit 1 ;;
esac
case $system in
  Linux-x86_64) platform=linux-x64-glibc ;;
  Linux-aarch64) platform=linux-arm64-glibc ;;
  Darwin-x86_64) platform=darwin-x64 ;;
  Darwin-arm64) platform=darwin-arm64 ;;
  *) echo "npm has no Deno for $(uname -sm): put Deno $version on PATH" >&2; exit 1 ;;
esac
command -v npm >/dev/null || { echo "the build needs Deno $version on PATH, or npm to fetch it" >&2; exit 1; }

mkdir -p "$folder"
cd "$folder"
archive=$(npm pack --silent "@deno/$platform@$version")
tar -xzf "$archive" package/deno
chmod 755 package/deno
mv package/deno deno
rm -r "$archive" package
