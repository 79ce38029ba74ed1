#!/bin/sh
# test-all.sh [TARGET]: make test for the newest series, and TARGET (also test) for the others.
set -eu
root=$(CDPATH='' cd -- "$(dirname -- "$0")/.." && pwd)
# shellcheck source=scripts/lib.sh
. "$root/scripts/lib.sh"

target=test tested=0
for series in $(all_series); do
    status=0
    SERIES=$series FFMPEG_SRC='' BUILD=${BUILD:-build} "$root/scripts/source.sh" >/dev/null || status=$?
    if [ "$status" = 3 ]; then
        echo "skip  FFmpeg $series: its source is not on offer"
        continue
    fi
    echo "FFmpeg $series: make $target"
    make -s -C "$root" SERIES="$series" FFMPEG_SRC= "$target"
    target=${1:-test} tested=$((tested + 1))
done
[ "$tested" -gt 0 ] || die 'no series could be tested'
