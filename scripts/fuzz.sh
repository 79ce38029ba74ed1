#!/bin/sh
# fuzz.sh SERIES_DIR: run FFmpeg's fuzzer on each filter, and ours on the splitter, two at a time.
set -eu
root=$(CDPATH='' cd -- "$(dirname -- "$0")/.." && pwd)
# shellcheck source=scripts/lib.sh
. "$root/scripts/lib.sh"

base=$1
seconds=${FUZZ_SECONDS:-1200}
"$root/scripts/packages.sh" fuzz
for variant in default programs fuzz; do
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
    for flags in 0 1 2; do
        seed hevc_mend "$tmp/plain" "$2" "$flags"
    done
    head -c 600 "$tmp/plain" >"$base/fuzz/corpus-split/$2"
    seed hevc_rps "$tmp/plain" "$2" 0
    seed hevc_rps "$tmp/plain" "$2" 2
    seed hevc_rps "$tmp/packed" "$2" 3
}

for target in hevc_poc_msb hevc_mend hevc_rps split; do
    mkdir -p "$base/fuzz/corpus-$target"
done
for description in "$root"/tests/hevcgen/streams/*.txt; do
    add_seeds "$description" "$(basename "$description" .txt)"
done
for number in 1 2 3 4 5 6 7 8 9 10 11 12; do
    "$hevcgen" random "$number" >"$tmp/random"
    add_seeds "$tmp/random" "random$number"
done

fuzz() {
    fuzzer=tools/target_bsf_$1_fuzzer
    [ "$1" != split ] || fuzzer=./split_fuzzer
    (cd "$base/fuzz" && "$fuzzer" -max_total_time="$seconds" -max_len=30000 \
        -timeout=25 -print_final_stats=1 -artifact_prefix="$1-" "corpus-$1" >"$1.log" 2>&1) ||
        { tail -n 60 "$base/fuzz/$1.log"; say "$1 has a finding; its input is in $base/fuzz"; return 1; }
    say "$1: $(grep '^Done' "$base/fuzz/$1.log"), no finding"
}

say "fuzzing twice for $seconds seconds"
status=0
for pair in hevc_poc_msb:hevc_mend hevc_rps:split; do
    fuzz "${pair%:*}" &
    fuzz "${pair#*:}" || status=1
    wait $! || status=1
done
exit "$status"
