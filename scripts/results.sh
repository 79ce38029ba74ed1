#!/bin/sh
# results.sh SERIES_DIR: print the table of right pictures in docs/decoder.md.
set -eu
root=$(CDPATH='' cd -- "$(dirname -- "$0")/.." && pwd)
# shellcheck source=scripts/lib.sh
. "$root/scripts/lib.sh"

base=$(cd "$1" && pwd)
"$root/scripts/packages.sh" test
"$root/scripts/build.sh" "$base" programs >&2
"$root/scripts/build.sh" "$base" unpatched >&2
# shellcheck source=tests/suite/helpers.sh
. "$root/tests/suite/helpers.sh"
# shellcheck source=tests/suite/cases.sh
. "$root/tests/suite/cases.sh"
make_tmp
cd "$tmp"

ambiguous() {
    hevcgen random "$1" >description
    described
}

# row LABEL MAKER
row() {
    for seed in $(seeds 30); do
        "$2" "$seed"
        truth harmed >possible
        "$base/../hevc-refs" repair --overwrite --drop-damaged in.hevc out.hevc >log
        grep -c . possible
        for run in stock:in unpatched:in patched:in unpatched:out; do
            checksums "${run%:*}" "${run#*:}.hevc" >shown
            score possible shown
        done
    done >scores
    xargs -n 9 <scores | awk -v label="$1" '
        { for (i = 1; i <= NF; i++) sum[i] += $i }
        END { printf "| %s | %d |", label, sum[1]
              for (i = 2; i < 9; i += 2) printf " %d%s |", sum[i], sum[i + 1] ? " + " sum[i + 1] : ""
              print "" }'
}

stock_release=$(stock -version | sed -n '1s/^ffmpeg version \([0-9]*\.[0-9]*\).*/\1/p')
echo "| $(seeds 30 | grep -c .) streams each | Possible | FFmpeg $stock_release | Unpatched $series | Patched $series | Unpatched $series after repair |"
echo '|---|--:|--:|--:|--:|--:|'
row 'Ambiguous references' ambiguous
row 'Open GOPs joined' x265_join
row 'Pictures lost, long-term recovery' camera_loss
