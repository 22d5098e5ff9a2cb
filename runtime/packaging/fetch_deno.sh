#!/bin/sh
# Fetches the Deno binary from its npm package: fetch_deno.sh VERSION FOLDER
set -eu
version=$1
folder=$2

case "$(uname -s)-$(uname -m)" in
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
