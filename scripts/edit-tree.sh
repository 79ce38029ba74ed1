#!/bin/sh
# edit-tree.sh SERIES_DIR TREE [STAGE]: make TREE a git repository with pristine FFmpeg
# at the tag "upstream" and the series as commits on top.
set -eu
root=$(CDPATH='' cd -- "$(dirname -- "$0")/.." && pwd)
# shellcheck source=scripts/lib.sh
. "$root/scripts/lib.sh"

base=$1 tree=$2
[ ! -e "$tree" ] || die "$tree exists and may hold your work; remove it first"
mkdir -p "$tree"
cp -pR "$base/src/." "$tree"
"$root/configure-wrapper.sh" --revert "$tree" 2>/dev/null

git -c init.defaultBranch=main init -q "$tree"
git -C "$tree" config gc.auto 0
git -C "$tree" -c core.autocrlf=false add -f .
git -C "$tree" -c user.name=FFmpeg -c user.email=ffmpeg-devel@ffmpeg.org -c commit.gpgsign=false \
    commit -q --no-verify -m "FFmpeg $(cat "$tree/RELEASE")"
git -C "$tree" update-ref refs/tags/upstream HEAD
"$root/scripts/commits.sh" "${base##*/}" "$tree" "${3-}"
