#!/bin/sh
# test-all.sh [TARGET]: make test for the newest series, and TARGET (also test) for the others.
set -eu
root=$(CDPATH='' cd -- "$(dirname -- "$0")/.." && pwd)
# shellcheck source=scripts/lib.sh
. "$root/scripts/lib.sh"

# The suite fate needs little of FFmpeg, and building all of it would take most of the time.
only_for_fate='--optflags=-O1 --disable-network --disable-decoders --disable-parsers
    --disable-demuxers --disable-muxers --disable-protocols
    --enable-decoder=hevc --enable-parser=hevc --enable-demuxer=hevc
    --enable-muxer=hevc,rawvideo,framecrc,md5,null --enable-protocol=file,pipe,md5'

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
    [ "$target" != fate ] || export EXTRA_CONFIGURE_OPTS="$only_for_fate"
    make -s -C "$root" SERIES="$series" FFMPEG_SRC= "$target"
    target=${1:-test} tested=$((tested + 1))
done
[ "$tested" -gt 0 ] || die 'no series could be tested'
