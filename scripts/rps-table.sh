#!/bin/sh
# rps-table.sh SERIES_DIR: print the table of docs/rps-savings.md.
set -eu
root=$(CDPATH='' cd -- "$(dirname -- "$0")/.." && pwd)
# shellcheck source=scripts/lib.sh
. "$root/scripts/lib.sh"

base=$1
"$root/scripts/packages.sh" test
make_tmp

# Prints pictures, then bits found, written and of framing.
measure() {
    "$base/default/ffmpeg" -nostdin -nostats -xerror -i "$1" -map 0:v:0 -c copy -bsf:v "hevc_rps=$2" -f null - \
        2>"$tmp/messages" || die "hevc_rps=$2 failed on $1"
    sed -n 's/.*\] \([0-9]*\) pictures.*: \([0-9]*\) found, \([0-9]*\) written, \([0-9]*\) framing/\1 \2 \3 \4/p' "$tmp/messages"
}

row() {
    log=passlogfile=$tmp/log
    for options in "pass=1:$log" "mode=predefine:pass=2:$log" mode=pack "mode=pack:pass=2:$log"; do
        measure "$2" "$options"
    done >"$tmp/figures"
    xargs <"$tmp/figures" | awk -v label="$1" '{
        n = $1; found = $2; standard = $7; packed = $15
        verdict = packed >= found ? "loses" : packed >= standard ? "no better than predefine" : \
                  packed + $16 >= standard ? "gain lost to framing" : "gains"
        printf "| %s | %d | %.1f | %.1f | %.1f | %.1f | %.1f | %s |\n",
               label, n, found / n, standard / n, $11 / n, packed / n, $16 / n, verdict
    }'
}

x265_row() {
    "${STOCK_FFMPEG:-/usr/bin/ffmpeg}" -nostdin -v error -y -f lavfi -i testsrc2=s=416x240:r=25:d=24 \
        -c:v libx265 -x265-params "log-level=0:frame-threads=1:$2" "$tmp/x265.hevc"
    row "$1" "$tmp/x265.hevc"
}

echo '| Stream | Pictures | As found | predefine | pack | pack, 2 passes | Its framing | The proposal |'
echo '|---|--:|--:|--:|--:|--:|--:|---|'
x265_row 'x265, low delay' bframes=0:ref=4:keyint=250
x265_row 'x265, defaults' keyint=250
if [ -z "${SAMPLES-}" ]; then
    say 'without SAMPLES, only the x265 encodes were measured'
    exit 0
fi
for file in "$SAMPLES"/hevc-conformance/LTRPSPS_A* "$SAMPLES"/field/*_2_layer* "$SAMPLES"/field/nvenc.265 \
            "$SAMPLES"/long-term-cases/highest-poc.hevc; do
    row "${file##*/}" "$file"
done
