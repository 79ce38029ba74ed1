# shellcheck shell=sh disable=SC2154
# The decoder after joins and losses.

# Every picture whose references arrived is shown, in order. No other comes
# without a message, and the unpatched decoder does no better.
recovers() {
    "$1" "$2"
    truth unharmed >complete
    truth . >possible
    [ -s complete ]
    checksums unpatched in.hevc >shown
    to_beat=$(score possible shown)
    for threads in 1 4; do
        checksums patched in.hevc -threads "$threads" >shown
        same "$(score complete shown | cut -d ' ' -f 1)" "$(grep -c . complete)"
        result=$(score possible shown)
        [ "${result% *}" -ge "${to_beat% *}" ]
        [ "${result#* }" = 0 ] || has 'Could not find ref' decoder.log
        case $1 in *_join) diff complete shown ;; esac
    done
}

# A decoder that conceals may show damaged pictures between the expected ones.
damage_case() {
    expected=$samples/damage-cases/expected/$1.txt
    for threads in 1 4; do
        checksums patched "$samples/damage-cases/$1" -threads "$threads" >shown
        same "$(score "$expected" shown | cut -d ' ' -f 1)" "$(grep -c . "$expected")"
        { [ "$1" = loss.hevc ] && ! since 8.1; } || diff "$expected" shown
    done
}

lost_long_term() {
    checksums patched "$samples/damage-cases/lost-long-term.hevc" >shown
    has 'Could not find ref with POC 16' decoder.log
    ! since 8.1 || fails patched -xerror -err_detect explode -i "$samples/damage-cases/lost-long-term.hevc" -f null -
}

key_pictures_only() {
    open_gops 0 in.hevc
    same "$(checksums patched in.hevc -skip_frame nokey | grep -c .)" 10
    same "$(cat decoder.log)" ''
}

need unpatched
for seed in $(seeds 6); do
    for maker in generated_join x265_join camera_loss random_loss x265_loss; do
        check "$maker, seed $seed" recovers "$maker" "$seed"
    done
done
check 'skipped pictures are not reported as joins' key_pictures_only

if [ -d "$samples/damage-cases" ]; then
    for name in join.hevc join.mkv loss.hevc bla-same-poc.hevc; do
        check "$name" damage_case "$name"
    done
    check lost-long-term.hevc lost_long_term
else
    skip 'the damage cases' 'no SAMPLES'
fi
