# shellcheck shell=sh disable=SC2154,SC2034
# The decoder after joins and losses.
# builds: unpatched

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
        { [ "$1" = loss.hevc ] && ! ffmpeg_that drops-damaged-pictures; } || diff "$expected" shown
    done
}

lost_long_term() {
    checksums patched "$samples/damage-cases/lost-long-term.hevc" >shown
    has 'Could not find ref with POC 16' decoder.log
    ! ffmpeg_that drops-damaged-pictures || fails patched -xerror -err_detect explode \
        -i "$samples/damage-cases/lost-long-term.hevc" -f null -
}

key_pictures_only() {
    open_gops 0 in.hevc
    same "$(checksums patched in.hevc -skip_frame nokey | grep -c .)" 10
    same "$(cat decoder.log)" ''

    filter "$stamp" in.hevc in.mp4
    same "$(checksums patched in.mp4 -discard nokey | grep -c .)" 10
    fails grep '^\[hevc' decoder.log
}

buffers_after_loss() {
    x265 0 keyint=100:bframes=8:b-adapt=0:ref=5 whole.hevc
    filter 'noise=drop=between(n\,40\,64)' whole.hevc in.hevc
    healthy=$("$bin/count_buffers" whole.hevc 0)
    for flags in 0 output_corrupt; do
        taken=$("$bin/count_buffers" in.hevc "$flags" 2>log)
        [ "$taken" -le "$healthy" ] || same "$taken" "$healthy"
        same "$(grep -v 'Could not find ref' log)" ''
    done
}

fifteen_references() {
    set=-1,-2,-3,-4,-5,-6,-7,-8,-9,-10,-11,-12,-13,-14,-15
    describe 'set lsb_bits=8' 'idr 0 I' "$(seq 15 |
        awk '{ set = set "," (-$1); print "pic", $1, "P st=" substr(set, 2) }')" \
        "pic 16..19 P st=$set" "pic 20..44 P st=$set lost=1" "pic 45..70 P st=$set"
    [ "$("$bin/count_buffers" in.hevc output_corrupt 2>log)" -le 17 ]
    fails grep 'DPB full' log
}

one_message_a_loss() {
    x265 0 keyint=30:bframes=3:ref=4:slices=2 whole.hevc 192x192
    filter 'noise=drop=between(n\,5\,9)+between(n\,65\,69)' whole.hevc in.hevc
    for threads in 1 4; do
        checksums patched in.hevc -threads "$threads" >shown
        same "$(grep -c '^\[hevc' decoder.log) $(grep -c 'Could not find ref' decoder.log)" '2 2'
    done
}

detection_off() {
    generate join
    checksums patched in.hevc -detect_joins 0 >shown
    has 'Duplicate POC' decoder.log
    fails grep 'does not continue' decoder.log
}

# The entry would find the first IDR picture. The POC steps back, or with 5 bits leaps ahead.
lost_idr() {
    describe "set width=6 height=4 pcm_bits=3 lsb_bits=$1" 'idr 0 I' 'pic 1 P lt=0' \
        'pic 2..24 P st=-1 lt=0' \
        'idr 0 I lost=1' 'pic 1 P lt=0 lost=1' 'pic 2..3 P st=-1 lt=0' 'pic 4 P lt=0' \
        'pic 5..9 P st=-1 lt=0' 'idr 0 I'
    wanted_sum=$(hevcgen intact description | sum)
    ! ffmpeg_that drops-damaged-pictures || plays "$wanted_sum" in.hevc patched
    filter hevc_mend=drop=damaged in.hevc out.hevc
    plays "$wanted_sum" out.hevc stock unpatched hm
}

for seed in $(seeds 6); do
    for maker in generated_join x265_join camera_loss random_loss x265_loss; do
        check "$maker, seed $seed" recovers "$maker" "$seed"
    done
done
check 'skipped pictures are not reported as joins' key_pictures_only
check 'a loss takes no more frame buffers than the healthy stream' buffers_after_loss
check 'nor does it fill the DPB with 15 references' fifteen_references
check 'one message for a loss' one_message_a_loss
check 'detect_joins=0' detection_off
for bits in 8 5; do
    check "nothing is predicted from before a lost IDR picture, $bits bits" lost_idr "$bits"
done

if [ -d "$samples/damage-cases" ]; then
    for name in join.hevc join.mkv loss.hevc bla-same-poc.hevc; do
        check "$name" damage_case "$name"
    done
    check lost-long-term.hevc lost_long_term
else
    skip 'the damage cases' 'no SAMPLES'
fi
