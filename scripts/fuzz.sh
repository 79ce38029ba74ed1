#!/bin/sh
# fuzz.sh SERIES_DIR: run FFmpeg's fuzzer on both filters side by side.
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
}

# Tiny pictures, so that mutations land in headers.
add_seeds() {
    { echo 'set width=2 height=4 pcm_bits=1'; sed 's/ pcm_bits=[0-9]//' "$1" | head -n 45; } |
        "$hevcgen" stream - >"$tmp/plain"
    [ "$(wc -c <"$tmp/plain")" -lt 30000 ] || return 0
    "$driver" hevc_rps=mode=pack "$tmp/plain" >"$tmp/packed" 2>/dev/null
    for flags in 0 1 2 3 9 31; do
        seed hevc_poc_msb "$tmp/plain" "$2" "$flags"
    done
    seed hevc_rps "$tmp/plain" "$2" 0
    seed hevc_rps "$tmp/plain" "$2" 2
    seed hevc_rps "$tmp/packed" "$2" 3
}

mkdir -p "$base/fuzz/corpus-hevc_poc_msb" "$base/fuzz/corpus-hevc_rps"
for description in "$root"/tests/hevcgen/streams/*.txt; do
    add_seeds "$description" "$(basename "$description" .txt)"
done
for number in 1 2 3 4 5 6 7 8 9 10 11 12; do
    "$hevcgen" random "$number" >"$tmp/random"
    add_seeds "$tmp/random" "random$number"
done

fuzz() {
    (cd "$base/fuzz" && "tools/target_bsf_$1_fuzzer" -max_total_time="$seconds" -max_len=30000 \
        -timeout=25 -print_final_stats=1 -artifact_prefix="$1-" "corpus-$1" >"$1.log" 2>&1) ||
        { tail -n 60 "$base/fuzz/$1.log"; say "$1 has a finding; its input is in $base/fuzz"; return 1; }
    say "$1: $(grep '^Done' "$base/fuzz/$1.log"), no finding"
}

say "fuzzing for $seconds seconds"
status=0
fuzz hevc_poc_msb &
fuzz hevc_rps || status=1
wait $! || status=1
exit "$status"
