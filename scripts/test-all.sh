#!/bin/sh
# test-all.sh [TARGET]: make test for the newest series, and TARGET (also test) for the others.
set -eu
root=$(CDPATH='' cd -- "$(dirname -- "$0")/.." && pwd)
# shellcheck source=scripts/lib.sh
. "$root/scripts/lib.sh"
# shellcheck source=scripts/configure-options.sh
. "$root/scripts/configure-options.sh"

# The suite fate needs little of FFmpeg, and building all of it would take most of the time.
# FFmpeg lists its own HEVC tests only if it has the encoder and the filter named here.
only_for_fate="$testable --enable-encoder=pcm_s16le --enable-filter=scale
    --optflags=-O1 --disable-debug --disable-network"

target=test tested=0
for series in $(all_series); do
    status=0
    SERIES=$series FFMPEG_SRC='' BUILD=${BUILD:-build} "$root/scripts/source.sh" >/dev/null ||
        status=$?
    if [ "$status" = 3 ]; then
        echo "skip  FFmpeg $series: its source is not on offer"
        continue
    fi
    echo "FFmpeg $series: make $target"
    [ "$target" != fate ] || export CONFIGURE_OPTS="$only_for_fate"
    make -s -C "$root" SERIES="$series" FFMPEG_SRC= "$target"
    target=${1:-test} tested=$((tested + 1))
done
[ "$tested" -gt 0 ] || die 'no series could be tested'
