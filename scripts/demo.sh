#!/bin/sh
# demo.sh SERIES_DIR: make the POC 0/256 stream, repair it, and show the effect.
set -eu
root=$(CDPATH='' cd -- "$(dirname -- "$0")/.." && pwd)
# shellcheck source=scripts/lib.sh
. "$root/scripts/lib.sh"

base=$1
out=${base%/*}/demo
"$root/scripts/build.sh" "$base" programs
"$root/scripts/build.sh" "$base" unpatched
mkdir -p "$out"
description=$root/tests/hevcgen/streams/highest-poc.txt
frame_size=$((96 * 64 * 3 / 2))

run() {
    variant=$1
    shift
    "$base/$variant/ffmpeg" -nostdin -v error -y "$@"
}

# verdict LABEL VARIANT NAME: decode NAME.hevc and compare with the construction.
verdict() {
    run "$2" -i "$out/$3.hevc" -fps_mode passthrough -f rawvideo "$out/$3-$2.yuv"
    wrong=$(cmp -l "$out/intended.yuv" "$out/$3-$2.yuv" |
            awk -v size="$frame_size" '{ seen[int(($1 - 1) / size)] } END { for (i in seen) n++; print n + 0 }')
    if cmp -s "$out/intended.yuv" "$out/$3-$2.yuv"; then
        echo "  $1 every picture right"
    else
        echo "  $1 $wrong pictures WRONG"
    fi
}

"$base/default/tests/hevcgen/hevcgen" stream "$description" >"$out/before.hevc"
"$base/default/tests/hevcgen/hevcgen" yuv "$description" >"$out/intended.yuv"
run default -i "$out/before.hevc" -c copy -bsf:v hevc_poc_msb=stats_file=- "$out/after.hevc" >"$out/report.json"

cat <<EOF

The stream $out/before.hevc keeps POC 0 and POC 256 as long-term pictures.
Both have the LSB 0, and one picture names its reference by that LSB alone.

ffmpeg -i before.hevc -c copy -bsf:v hevc_poc_msb after.hevc
EOF
sed -n 's/.*"poc":\([0-9]*\),.*"candidates":\[\(.*\)\],"chosen":\([0-9]*\).*/  At POC \1 the candidates were \2. The slice header now says \3./p' \
    "$out/report.json"
echo "  Size: $(wc -c <"$out/before.hevc") bytes before, $(wc -c <"$out/after.hevc") after."
echo
verdict 'Unpatched decoder, before:' unpatched before
verdict 'Unpatched decoder, after: ' unpatched after
verdict 'Patched decoder, before:  ' default before

set --
for name in before-unpatched after-unpatched intended; do
    set -- "$@" -f rawvideo -s 96x64 -pix_fmt yuv420p -i "$out/$name.yuv"
done
tile='select=eq(n\,259),scale=384:256:flags=neighbor,pad=400:272:8:8:white'
run default "$@" -filter_complex "[0]${tile}[a];[1]${tile}[b];[2]${tile}[c];[a][b][c]hstack=3" \
    -frames:v 1 -update 1 "$out/before-after.png"
echo
echo "$out/before-after.png shows POC 259 from the unpatched decoder"
echo 'before (left) and after (middle), beside the intended picture (right).'
cmp -s "$out/intended.yuv" "$out/after-unpatched.yuv"
