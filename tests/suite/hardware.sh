# shellcheck shell=sh disable=SC2154
# What a hardware back end gets, by a test back end that finds references by their surfaces.
# builds: unpatched

# lists_of FILE: makes the files patched.lists and unpatched.lists.
lists_of() {
    "$bin/surface_lists" "$1" >patched.lists 2>log
    "$base/unpatched/surface_lists" "$1" >unpatched.lists 2>log
    has : patched.lists
    fails grep fault patched.lists
}

same_lists() {
    lists_of "$1"
    diff unpatched.lists patched.lists
}

conforming() {
    generate "$1"
    same_lists in.hevc
}

# Each decoder leaves out other pictures, so those are compared that both decode with one POC.
after_damage() {
    damaged=$(real_damage "$1" open open closed anchored)
    filter null "$damaged" raw.hevc
    lists_of raw.hevc
    awk -F : 'NR == FNR { lists[$1] = $2; next }
              $1 in lists { compared++;
                            if (lists[$1] != $2) { print $0 ", not" lists[$1]; wrong++ } }
              END { exit wrong || !compared }' unpatched.lists patched.lists
}

# The lists follow from the description.
absent_pictures() {
    describe 'set lsb_bits=8' 'idr 0 I' 'pic 1 P st=-1' 'pic 2..3 P st=-1 lost=1' \
        'pic 4 P st=-1,-2,-3 active=3'
    lists_of in.hevc
    same "$(tail -n 1 patched.lists)" '2 4: 3 2 1 /'
}

check 'absent pictures keep their POCs, and so do the others' absent_pictures
for name in plain syntax absent-unused no-join hidden-reference; do
    check "$name" conforming "$name"
done
for seed in $(seeds 20); do
    check "real damage, seed $seed" after_damage "$seed"
done

if [ -d "$recordings" ]; then
    for file in "$recordings"/dropped-sub-layer.hevc "$recordings"/down-switch.hevc \
                "$samples"/hevc-conformance/* "$samples"/field/nvenc.265; do
        check "${file##*/}" same_lists "$file"
    done
else
    skip 'the samples' 'no SAMPLES'
fi
