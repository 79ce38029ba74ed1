#!/bin/sh
# fuzz.sh SERIES_DIR: run FFmpeg's fuzzers on the decoder and each filter, and three of our own.
# FUZZ_TARGETS picks some. JOBS run at a time.
set -eu
root=$(CDPATH='' cd -- "$(dirname -- "$0")/.." && pwd)
# shellcheck source=scripts/lib.sh
. "$root/scripts/lib.sh"

base=$(cd "$1" && pwd)
seconds=${FUZZ_SECONDS:-1200}
targets=${FUZZ_TARGETS:-decoder hevc_poc_msb hevc_mend hevc_rps split cuts network}
"$root/scripts/packages.sh" fuzz test
for variant in default programs unpatched fuzz; do
    "$root/scripts/build.sh" "$base" "$variant"
done
hevcgen=$base/default/tests/hevcgen/hevcgen
driver=$base/default/bsf_driver
make_tmp

# seed FILTER STREAM NAME FLAGS: as Annex B and with an hvcC.
seed() {
    "$driver" -z "$4" - "$2" >"$base/fuzz/corpus-$1/$3-$4"
    "$driver" -z "$4" -l 4 -e -c hvc1 - "$2" >"$base/fuzz/corpus-$1/$3-$4-hvcc"
    "$driver" -z "$4" -l 4 -e -1 - "$2" >"$base/fuzz/corpus-$1/$3-$4-one-length"
}

# decoder_seed STREAM NAME: see tools/target_dec_fuzzer.c. The settings ask for a parser and no flush.
decoder_seed() {
    { cat "$1"; head -c 20 /dev/zero; printf '\1'; head -c 37 /dev/zero; printf '\377\377\377\377\377\377\377\377'
      head -c 958 /dev/zero; } >"$base/fuzz/corpus-decoder/$2"
}

# Tiny pictures, so that mutations land in headers.
add_seeds() {
    { echo 'set width=2 height=4 pcm_bits=1'; sed 's/ pcm_bits=[0-9]//; s/ width=16 height=8 tiles=4/ tiles=2/' "$1" | head -n 45; } |
        "$hevcgen" stream - >"$tmp/plain"
    [ "$(wc -c <"$tmp/plain")" -lt 30000 ] || return 0
    "$driver" hevc_rps=mode=pack "$tmp/plain" >"$tmp/packed" 2>/dev/null
    # The second byte is lsb_bits.
    for flags in 0 1 2 3 9 31 $((16 * 256 + 1)) $((5 * 256 + 3)); do
        seed hevc_poc_msb "$tmp/plain" "$2" "$flags"
    done
    for flags in 0 1 2 16 18; do
        seed hevc_mend "$tmp/plain" "$2" "$flags"
    done
    decoder_seed "$tmp/plain" "$2"
    for which in 6 w; do
        { echo "${which}0 3 30 190 77 4 2 20 0 0"; cat "$tmp/plain"; } >"$base/fuzz/corpus-cuts/$2-$which"
    done
    { printf '\1'; head -c 24 /dev/zero; cat "$tmp/plain"; } >"$base/fuzz/corpus-network/$2"
    head -c 600 "$tmp/plain" >"$base/fuzz/corpus-split/$2"
    seed hevc_rps "$tmp/plain" "$2" 0
    seed hevc_rps "$tmp/plain" "$2" 2
    seed hevc_rps "$tmp/packed" "$2" 3
}

for target in decoder hevc_poc_msb hevc_mend hevc_rps split cuts network; do
    mkdir -p "$base/fuzz/corpus-$target"
done
for description in "$root"/tests/hevcgen/streams/*.txt; do
    add_seeds "$description" "$(basename "$description" .txt)"
done
for number in 1 2 3 4 5 6 7 8 9 10 11 12; do
    "$hevcgen" random "$number" >"$tmp/random"
    add_seeds "$tmp/random" "random$number"
done

(
    cd "$tmp"
    samples=''
    # shellcheck source=tests/suite/helpers.sh
    . "$root/tests/suite/helpers.sh"
    # shellcheck source=tests/suite/cases.sh
    . "$root/tests/suite/cases.sh"
    # shellcheck source=tests/suite/real-damage.sh
    . "$root/tests/suite/real-damage.sh"
    for number in $(seq 40); do
        mkdir "$tmp/$number" && cd "$tmp/$number"
        damaged=$(real_damage "$number")
        filter null "$damaged" raw.hevc
        head -c 28000 raw.hevc >start.hevc
        decoder_seed start.hevc "real$number"
        seed hevc_mend start.hevc "real$number" $((number % 2 * 16 + 2))
    done
)

fuzz() {
    fuzzer=tools/target_bsf_$1_fuzzer
    case $1 in split|cuts|network) fuzzer=./$1_fuzzer ;; esac
    [ "$1" != decoder ] || fuzzer=tools/target_dec_hevc_fuzzer
    (cd "$base/fuzz" && "$fuzzer" -max_total_time="$seconds" -max_len=30000 \
        -timeout=25 -print_final_stats=1 -artifact_prefix="$1-" "corpus-$1" >"$1.log" 2>&1) ||
        { tail -n 60 "$base/fuzz/$1.log"; say "$1 has a finding; its input is in $base/fuzz"; return 1; }
    say "$1: $(grep '^Done' "$base/fuzz/$1.log"), no finding"
}

say "fuzzing each target for $seconds seconds"
status=0
# shellcheck disable=SC2086 # a list of names
set -- $targets
while [ $# -gt 0 ]; do
    running=''
    for _ in $(seq "$(cpu_count)"); do
        [ $# -gt 0 ] || break
        fuzz "$1" &
        running="$running $!"
        shift
    done
    for job in $running; do
        wait "$job" || status=1
    done
done
exit "$status"
