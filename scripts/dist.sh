#!/bin/sh
# dist.sh: write a tarball of this project to $BUILD.
set -eu
root=$(CDPATH='' cd -- "$(dirname -- "$0")/.." && pwd)
# shellcheck source=scripts/lib.sh
. "$root/scripts/lib.sh"

make_tmp
name=ffmpeg-hevc-long-term-$(sed -n 's/.* PROJECT_VERSION "\(.*\)"/\1/p' "$root/command/common/version.h")
mkdir -p "$tmp/$name" "${BUILD:?}"
(cd "$root" && tar cf - .ci .gitignore COPYING Makefile README.md bsf command configure-wrapper.sh docs \
    fate-refs libavcodec-overlay patches scripts tests) | tar xf - -C "$tmp/$name"
tar czf "$BUILD/$name.tar.gz" -C "$tmp" "$name"
echo "$BUILD/$name.tar.gz"
