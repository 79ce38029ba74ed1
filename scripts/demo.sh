#!/bin/sh
# demo.sh SERIES_DIR: make an ambiguous, a joined and a lossy stream, repair them, and show the effect.
set -eu
root=$(CDPATH='' cd -- "$(dirname -- "$0")/.." && pwd)
# shellcheck source=scripts/lib.sh
. "$root/scripts/lib.sh"

out=${1%/*}/demo
base=$(cd "$1" && pwd)
"$root/scripts/build.sh" "$base" programs
"$root/scripts/build.sh" "$base" unpatched
# shellcheck source=tests/suite/helpers.sh
. "$root/tests/suite/helpers.sh"
# shellcheck source=tests/suite/cases.sh
. "$root/tests/suite/cases.sh"
mkdir -p "$out"
cd "$out"
export LC_ALL=C
frame_size=$((96 * 64 * 3 / 2))
tiles=0

# verdict LABEL DECODER FILE
verdict() {
    checksums "$2" "$3" >shown
    score possible shown | awk -v label="$1" -v all="$(grep -c . possible)" \
        '{ printf "  %-26s %d of %d pictures right%s\n", label, $1, all, $2 ? ", " $2 " WRONG" : "" }'
}

# tile LABEL YUV INDEX: a labelled picture. A player that has run out of pictures holds the last.
tile() {
    count=$(($(wc -c <"$2") / frame_size))
    dd if="$2" of=picture.yuv bs="$frame_size" skip=$(($3 < count ? $3 : count - 1)) count=1 2>/dev/null
    awk -v text="$1" -f "$root/scripts/label.awk" >label.gray
    patched -v error -f rawvideo -s 100x7 -pix_fmt gray -i label.gray -f rawvideo -s 96x64 -i picture.yuv -filter_complex \
        '[0]scale=400:28:flags=neighbor,format=rgb24[a];
         [1]scale=384:256:flags=neighbor,format=rgb24,pad=400:272:8:0:white[b];[a][b]vstack' -update 1 "tile$tiles.png"
    tiles=$((tiles + 1))
}

# show NAME DESCRIPTION INDEX TEXT
show() {
    generate "$2"
    mv in.hevc "$1.hevc"
    hevcgen list "$description" >truth
    truth harmed >possible
    hevcgen intact "$description" >intended.yuv

    printf '\n%s\n$ hevc-refs repair --drop-damaged %s.hevc %s-repaired.hevc\n' "$4" "$1" "$1"
    ../hevc-refs repair --drop-damaged --overwrite "$1.hevc" "$1-repaired.hevc"
    verdict 'Unpatched decoder, before:' unpatched "$1.hevc"
    verdict 'Patched decoder, before:' patched "$1.hevc"
    verdict 'Unpatched decoder, after:' unpatched "$1-repaired.hevc"

    pictures unpatched "$1.hevc" >/dev/null
    tile "$1: before" decoded.yuv "$3"
    plays_as_intended=$(pictures unpatched "$1-repaired.hevc")
    tile "$1: repaired" decoded.yuv "$3"
    tile "$1: intended" intended.yuv "$3"
    same "$plays_as_intended" "$(sum <intended.yuv)"
}

show ambiguous highest-poc 259 'POC 0 and POC 256 are long-term pictures with the LSB 0, and POC 259 names one by that alone.'
show joined join 6 'Three runs of open GOPs, joined by a stream copy.'
show lost surviving 4 'POC 3 is lost. POC 6 predicts from a long-term picture alone, and could recover.'

set --
for number in 0 1 2 3 4 5 6 7 8; do
    set -- "$@" -i "tile$number.png"
done
patched -v error "$@" -filter_complex '[0][1][2]hstack=3[a];[3][4][5]hstack=3[b];[6][7][8]hstack=3[c];[a][b][c]vstack=3' \
    -update 1 before-after.png
rm -f tile?.png ./*.yuv label.gray shown possible truth repaired.hevc decoder.log
printf '\n%s/before-after.png shows a picture of each stream in the unpatched decoder.\n' "$out"
