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
# shellcheck source=tests/suite/footage.sh
. "$root/tests/suite/footage.sh"
# shellcheck source=tests/suite/real-damage.sh
. "$root/tests/suite/real-damage.sh"
samples=''
make_tmp
mkdir "$tmp/work"
cd "$tmp/work"

ambiguous() {
    hevcgen random "$1" >description
    described
}

# Two cuts in order, merged by -f concat. Possible is what Debian's ffmpeg shows right
# of either cut or of the merge.
real_cuts() {
    rm -f ./*
    seed_with "$1"
    use_source open $(($1 % 6))
    : >list
    drawn=$(draw 40)
    cut_out "$drawn" $((15 + drawn % 20))
    cut_out $((drawn + 20 + $(random) % 25)) 25
    patched -v error -f concat -i list -c copy in.mp4
    filter null in.mp4 in.hevc
    for file in part0.mp4 part1.mp4 in.mp4; do
        checksums stock "$file" -ignore_editlist 1
    done | grep -Ff - source.crc | sed 's/$/ - - unharmed/' >truth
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
    done >"$tmp/scores"
    xargs -n 9 <"$tmp/scores" | awk -v label="$1" '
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
row 'Real cuts merged' real_cuts
row 'Pictures lost, long-term recovery' camera_loss

# says_anything [OPTION] FILE: 1 or 0. A crash says nothing.
says_anything() {
    refs check "$@" | grep -c '^Files: 0 clean' || :
}

# Of the files in which Debian's ffmpeg shows a wrong picture, those about which a tool says anything.
for seed in $(seeds 200); do
    damaged=$(inner_damage "$seed")
    [ "$(count_wrong stock "$damaged")" -gt 0 ] || continue
    for judge in unpatched patched; do
        "$judge" -v warning -i "$damaged" -f null - 2>&1 | grep -qv 'monoton' && printf '1 ' || printf '0 '
    done
    printf '%s %s\n' "$(says_anything "$damaged")" "$(says_anything --decode "$damaged")"
done >"$tmp/scores"
printf '\n%s\n%s\n' "| Files with a wrong picture | Unpatched $series | Patched $series | check | check --decode |" '|--:|--:|--:|--:|--:|'
awk '{ for (i = 1; i <= 4; i++) sum[i] += $i }
     END { printf "| %d |", NR; for (i = 1; i <= 4; i++) printf " %.1f%% |", 100 * sum[i] / NR; print "" }' "$tmp/scores"

# A fixed camera, a slow pan and a fast one, with and without B pictures. Packet 25 is a key picture.
for pan in 0 2 12; do
    for bframes in 0 3; do
        whole=$(footage "$pan" "$bframes")
        for packet in 1 5 9 13 17 25 26 34; do
            lose "$whole" "$packet"
            closeness "$whole"
        done
    done
done >"$tmp/scores"
printf '\n%s\n%s\n' "| $(grep -c . "$tmp/scores") losses | Grey | The last good picture held | With a stand-in |" '|---|--:|--:|--:|'
for column in 1 2 3; do
    cut -d ' ' -f "$column" "$tmp/scores" | sort -n | xargs
done | awk '{ median = median sprintf(" %.0f dB |", $(int((NF + 1) / 2))); worst = worst sprintf(" %.0f dB |", $1) }
            END { print "| Median |" median; print "| Worst |" worst }'
