#!/bin/sh
# place-command.sh FOLDER PROGRAMS SUFFIX: put hevc-refs in FOLDER, beside ffmpegSUFFIX,
# and its awk programs in PROGRAMS, which is relative to FOLDER.
set -eu
root=$(CDPATH='' cd -- "$(dirname -- "$0")/.." && pwd)

mkdir -p "$1/$2"
install -m 644 "$root"/command/*.awk "$1/$2/"
rm -f "$1/hevc-refs"
sed "s|^programs=.*|programs=$2|; s|^suffix=.*|suffix='$3'|" "$root/command/hevc-refs" >"$1/hevc-refs"
chmod 755 "$1/hevc-refs"
