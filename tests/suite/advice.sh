# shellcheck shell=sh disable=SC2154
# Whatever hevc-refs check tells a user to run must work.
# builds: unpatched

# follows FILE [CHECK OPTION]: each repair that check offers exits 0, and leaves a clean file.
follows() {
    file=$1
    shift
    verdict=0
    refs check "$@" "$file" >told || verdict=$?
    cat told
    [ "$verdict" -le 2 ]
    advised_options told >offers
    if [ ! -s offers ]; then
        [ "$verdict" != 1 ] || has 'No repair leaves\|Merge the original parts' told
        return 0
    fi
    type=$(sed -n 's/.*OUT must be a \.\([a-z0-9]*\).*/\1/p' told)
    while read -r flags; do
        # shellcheck disable=SC2086 # the options
        refs repair --overwrite $flags "$file" "out.${type:-${file##*.}}"
        refs check "$@" "out.${type:-${file##*.}}"
    done <offers
}

seeded() {
    damaged=$("$1" "$2")
    recipe
    follows "$damaged"
    [ "$1" != inner_damage ] || follows "$damaged" --decode
}

for seed in $(seeds 40); do
    check "whole pictures, seed $seed" seeded real_damage "$seed"
    check "inside pictures, seed $seed" seeded inner_damage "$seed"
done

# No key picture follows the loss, so dropping would take all the rest.
costs() {
    x265 1 keyint=25:intra-refresh=1:bframes=0 whole.hevc
    filter 'noise=drop=eq(n\,10)' whole.hevc in.hevc
    follows in.hevc
    has 'repair --conceal loses 0 pictures and adds 1 stand-in' told
    has 'stand-in.* repair --drop-damaged loses 89 pictures' told
}
check 'each choice has its cost, and the better one comes first' costs

hopeless() {
    describe skip 'idr 0 I' start 'pic 1..5 P st=-1' skip 'idr 0 I'
    exits 1 refs check in.hevc >told
    has 'No repair leaves this file clean' told
}
check 'where nothing works, nothing is advised' hopeless

if [ -d "$recordings" ]; then
    for file in "$samples"/*/*.* "$seam_cases"/*.* "$recordings"/*.*; do
        case $file in *.md|*.md5) continue ;; esac
        check "${file##*/}" follows "$file"
    done
else
    skip 'the samples' 'no SAMPLES'
fi
