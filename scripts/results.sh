#!/bin/sh
# results.sh SERIES_DIR: print the tables of docs/decoder.md, docs/concealing.md and docs/live.md.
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
# shellcheck source=tests/suite/part-loss.sh
. "$root/tests/suite/part-loss.sh"
# shellcheck source=tests/suite/live-loss.sh
. "$root/tests/suite/live-loss.sh"
field=${SAMPLES:+$(cd "$SAMPLES" && pwd)/field}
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

# for_sources COMMAND...: run it on each of the footage and the field samples.
for_sources() {
    for settings in '0 0' '1 3' '2 3' '4 0' '12 0'; do
        # shellcheck disable=SC2086 # two arguments
        use_transport "footage-${settings% *}" "$(footage $settings)"
        "$@"
    done
    for pan in 0 3; do
        use_transport "fine-$pan" "$(fine_footage "$pan")"
        "$@"
    done
    for settings in '2 0' '5 2'; do
        # shellcheck disable=SC2086 # two arguments
        use_transport "sliced-${settings% *}" "$(sliced_footage $settings)"
        "$@"
    done
    for name in demuxer_parser_4_layer_frame_hevc.mp4 nvenc.265 two_long_term_4bit_lsb.hevc; do
        [ -f "$field/$name" ] || continue
        use_transport "$name" "$field/$name"
        "$@"
    done
}

# part_trials LABEL KIND COUNT
part_trials() {
    for _ in $(seq "$3"); do
        part_trial "$2" >trial
        sed "s/^/$1 /" trial
    done
}

seed_with "${FIRST_SEED:-100}"
{
    for kind in P B key; do
        for_sources part_trials "$kind" "$kind" 6
    done
    use_transport scenes "$(cut_scene)"
    part_trials Scene-cut key 12
} >"$tmp/scores"
printf '\n%s\n%s\n' \
    '| Picture | Losses | No repair | Stand-in | Place known | Place unknown | Worse than a stand-in | Worse than no repair |' \
    '|---|--:|--:|--:|--:|--:|--:|--:|'
sed 'p; s/^[^ ]*/All/' "$tmp/scores" | awk '
    !count[$1]++ && $1 != "All" { order[n++] = $1 }
    { for (i = 2; i <= 5; i++) sum[$1, i] += $i
      for (i = 4; i <= 5; i++) for (peer = 2; peer <= 3; peer++) worse[$1, i, peer] += $i < $peer - 1 }
    END { order[n++] = "All"
          for (k = 0; k < n; k++) {
              name = label = order[k]; c = count[name]; sub(/-/, " ", label)
              printf "| %s | %d | %.1f | %.1f | %.1f | %.1f | %d, %d | %d, %d |\n", label, c, sum[name, 3] / c,
                     sum[name, 2] / c, sum[name, 4] / c, sum[name, 5] / c,
                     worse[name, 4, 2], worse[name, 5, 2], worse[name, 4, 3], worse[name, 5, 3] } }'

# sustained_trials PER-MILLE: three copies that lose anything, measured over all pictures.
sustained_trials() {
    for _ in 1 2 3; do
        lose_steadily "$1" >/dev/null
        conceal_anew lossy.ts known.ts
        errors lossy.ts >lossy.mse
        errors known.ts >known.mse
        sed 's/.*/1/' lossy.mse >all.mse
        decibels 50 all.mse lossy.mse known.mse
    done
}

printf '\n%s\n%s\n' '| Datagrams lost | Files hit | No repair | --conceal | Worse |' '|---|--:|--:|--:|--:|'
for per_mille in 1 10 50; do
    for_sources sustained_trials "$per_mille" >"$tmp/scores"
    awk -v per_mille="$per_mille" '
        { before += $2; after += $3; worse += $3 < $2 - 1 }
        END { printf "| %g%% | %d | %.1f | %.1f | %d |\n", per_mille / 10, NR, before / NR, after / NR, worse }' \
        "$tmp/scores"
done

# h264_trial THREADS LOSS...: the PSNR of FFmpeg's H.264 decoder without and with its concealment.
h264_trial() (
    threads=$1
    shift
    if [ ! -f "$cached-h264.layout" ]; then
        stock -v error -i whole.y4m -c:v libx264 -preset veryfast -g 25 -sc_threshold 0 \
            -b:v $(($(size_of "$cached.ts") * 4)) "$cached-h264.ts"
        describe_transport "$cached-h264"
    fi
    mkdir -p h264 && cp random h264 && cd h264
    link_transport "$cached-h264"
    span=$("$@")
    [ -n "$span" ] || return 0
    live_errors patched lossy.ts -threads "$threads" -ec 0 >plain.mse
    live_errors patched lossy.ts -threads "$threads" >concealed.mse
    compare_errors "$span" plain.mse concealed.mse
)

# live_trials COUNT THREADS LOSS...
live_trials() {
    nb_trials=$1
    shift
    for _ in $(seq "$nb_trials"); do
        live_trial "$@"
        h264_trial "$@"
    done
}

# live_row LABEL COUNT THREADS LOSS...
live_row() {
    label=$1
    shift
    for_sources live_trials "$@" >"$tmp/scores"
    awk -v label="$label" '
        NF == 3 { n++; plain += $1; live += $2; repaired += $3; worse += $2 < $1 - 1 }
        NF == 2 { peers++; peer += $2 - $1 }
        END { printf "| %s | %d | %.1f | %.1f | %d | %.1f | %+.1f |\n", label, n, plain / n, live / n,
                     worse, repaired / n, peer / peers }' "$tmp/scores"
}

seed_with "${FIRST_SEED:-100}"
printf '\n%s\n%s\n' "| Lost | Cases | Unpatched $series | Patched $series | Worse | repair --conceal | H.264 gains |" \
    '|---|--:|--:|--:|--:|--:|--:|'
live_row 'One datagram, one thread' 4 1 lose_one_datagram
seed_with "${FIRST_SEED:-100}"
live_row 'One datagram, four frame threads' 4 4 lose_one_datagram
live_row '1% of datagrams, four frame threads' 2 4 lose_steadily 10
live_row '4% of datagrams, four frame threads' 2 4 lose_steadily 40
live_row 'A key picture, one thread' 1 1 lose_key_picture
